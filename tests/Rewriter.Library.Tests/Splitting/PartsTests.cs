using System.IO.Compression;
using System.Text;
using System.Xml.Linq;
using CsCheck;
using Rewriter.Diagnostics;
using Rewriter.Library.Tests.Navigating;
using Rewriter.Splitting;
using Rewriter.Testing;
using Rewriter.Workloads;

namespace Rewriter.Library.Tests.Splitting;

public sealed class PartsTests : IDisposable
{
    private const string Declaration = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

    private const string Groups = """
        { "root": { "element": "r", "children": [
          { "element": "g", "for": "g", "key": ["n"], "query": "SELECT n FROM g", "children": [
            { "attribute": "n", "value": "$g.n" },
            { "element": "i", "for": "i", "key": ["id"], "query": "SELECT * FROM i WHERE g = $g.n", "value": "$i.text" },
            { "element": "t", "value": "$g.n" } ] },
          { "element": "end" } ] } }
        """;

    private const string Tables = "CREATE TABLE g (n text PRIMARY KEY); CREATE TABLE i (id integer PRIMARY KEY, g text, text text);";

    private const string FewRows =
        $"{Tables} INSERT INTO g VALUES ('a'), ('b'), ('c'); INSERT INTO i VALUES (1, 'a', 'x'), (2, 'c', 'y'), (3, 'c', 'x')";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("rewriter-parts-");

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [InlineData(ReadingPlan.Fast)]
    [InlineData(ReadingPlan.Plain)]
    public void A_group_is_repeated_only_in_the_parts_that_have_its_items_with_what_follows_them(ReadingPlan plan)
    {
        using var database = TestDatabase.Create(Engine.Sqlite, FewRows);
        using var publication = Fleet.Open(database.Location, Groups);

        Assert.Equal(
            [
                """<r><g n="a"><i>x</i><t>a</t></g><g n="b"><t>b</t></g><g n="c"><i>y</i><t>c</t></g><end/></r>""",
                """<r><g n="c"><i>x</i><t>c</t></g><end/></r>""",
            ],
            Parts(publication, new("i", MaxItems: 2), options: new() { Plan = plan })
        );
    }

    [Fact]
    public void A_group_that_is_taken_back_for_want_of_a_row_is_in_no_part()
    {
        using var database = TestDatabase.Create(Engine.Sqlite, FewRows);
        using var publication = Fleet.Open(database.Location, Groups);

        Assert.Equal(
            ["<r><g><i>x</i></g></r>", "<r><g><i>x</i></g></r>"],
            Parts(publication, new("i", MaxItems: 1), Workload.FromXPath("/r/g/i[. = 'x']"))
        );
    }

    [Fact]
    public void Indentation_is_kept()
    {
        using var database = TestDatabase.Create(Engine.Sqlite, FewRows);
        using var publication = Fleet.Open(database.Location, Groups);

        Assert.Equal(
            "<r>\n  <g n=\"b\">\n    <t>b</t>\n  </g>\n  <end/>\n</r>",
            Parts(publication, new("g", MaxItems: 1), options: new() { Indent = true })[1]
        );
    }

    [Fact]
    public void Compressed_parts_of_a_large_document_each_hold_its_end_and_leave_nothing_else_behind()
    {
        using var database = TestDatabase.Create(
            Engine.Sqlite,
            $"""
            {Tables} INSERT INTO g VALUES ('a');
            WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s WHERE n < 60000) INSERT INTO i SELECT n, 'a', printf('%060d', n) FROM s
            """
        );
        using var publication = Fleet.Open(database.Location, Groups);

        var result = publication.GenerateParts(Path.Combine(folder.FullName, "all.xml.gz"), new("i", MaxItems: 7000));
        var parts = result.Parts.Select(part => Unpacked(Path.Combine(folder.FullName, part.Name))).ToList();

        Assert.Equal(Enumerable.Range(1, 60000), parts.Descendants("i").Select(item => (int)item));
        Assert.All(parts, part => Assert.Equal(["t", "end"], part.Descendants().TakeLast(2).Select(element => element.Name.LocalName)));
        Assert.Equal((9, 10), (parts.Count, folder.GetFileSystemInfos().Length));
    }

    [Fact]
    public void Mounted_text_that_only_looks_like_a_tag_is_not_cut() =>
        Assert.Equal(
            ["""<r><i a="/&gt;">&lt;/i&gt;<i/></i></r>""", "<r><i><!-- <i> --><?p </i>?></i></r>"],
            PartsOf("""<r><i a="/>"><![CDATA[</i>]]><i/></i><i><!-- <i> --><?p </i>?></i></r>""", new("/r/i", MaxItems: 1))
        );

    [Fact]
    public void A_document_without_items_is_one_part() => Assert.Equal(["<r/>"], PartsOf("<r/>", new("/r/i", MaxItems: 1)));

    [Fact]
    public void Bytes_are_counted_and_not_characters()
    {
        Assert.Single(PartsOf("<r><i>é</i><i>é</i></r>", new("/r/i", MaxBytes: Declaration.Length + 26)));
        Assert.Equal(2, PartsOf("<r><i>é</i><i>é</i></r>", new("/r/i", MaxBytes: Declaration.Length + 25)).Count);
    }

    [Fact]
    public void An_item_that_fits_no_part_is_refused() =>
        Assert.Contains("--max-bytes", Assert.Throws<RewriterException>(() => PartsOf("<r><i>long</i></r>", new("/r/i", MaxBytes: 57))).Message);

    [Fact]
    public void Parts_are_well_formed_keep_their_limits_and_hold_each_item_once_in_order()
    {
        var item = Gen.String[Gen.Char["a<>&é\"]"], 1, 9].Select(text => new XElement("i", new XAttribute("a", text), text));
        var group = Gen.Select(Gen.Int[0, 99], item.Array[0, 5])
            .Select((name, items) => new XElement("g", new XElement("h", name), items, new XElement("t")));

        Gen.Select(group.Array[0, 5], Gen.Int[1, 6], Gen.Int[200, 440])
            .Sample(
                (groups, maxItems, maxBytes) =>
                {
                    static IEnumerable<string> Items(XElement root) =>
                        root.Descendants("i").Select(i => $"{i.Parent!.Element("h")}{i}{i.Parent.Element("t")}");
                    var whole = new XElement("r", groups);

                    var parts = PartsOf(whole.ToString(SaveOptions.DisableFormatting), new("/r/g/i", maxItems, maxBytes));

                    Assert.Equal(Items(whole), parts.Select(XElement.Parse).SelectMany(Items));
                    Assert.All(parts, part =>
                        Assert.True(
                            Encoding.UTF8.GetByteCount($"{Declaration}{part}\n") <= maxBytes && Items(XElement.Parse(part)).Count() <= maxItems
                        )
                    );
                },
                seed: "0000000000001",
                iter: 150,
                threads: 1
            );
    }

    private static XElement Unpacked(string file)
    {
        using var stream = new GZipStream(File.OpenRead(file), CompressionMode.Decompress);
        return XElement.Load(stream);
    }

    private List<string> PartsOf(string document, SplitOptions split)
    {
        var source = Path.Combine(folder.FullName, "source.xml");
        File.WriteAllText(source, document);
        using var publication = Publication.Open(
            new()
            {
                MappingFile = "mounted.json",
                MappingText = """{ "root": { "mount": "source" } }""",
                Sources = new Dictionary<string, string> { ["source"] = source },
            }
        );
        return Parts(publication, split);
    }

    private List<string> Parts(Publication publication, SplitOptions split, Workload? workload = null, GenerationOptions? options = null) =>
        [
            .. publication
                .GenerateParts(Path.Combine(folder.FullName, "all.xml"), split, workload, options)
                .Parts.Select(part =>
                {
                    var text = File.ReadAllText(Path.Combine(folder.FullName, part.Name));
                    Assert.Equal((part.Bytes, Declaration, '\n'), (Encoding.UTF8.GetByteCount(text), text[..Declaration.Length], text[^1]));
                    return text[Declaration.Length..^1];
                }),
        ];
}
