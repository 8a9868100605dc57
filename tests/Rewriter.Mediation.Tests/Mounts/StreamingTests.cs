using System.Xml.XPath;
using Rewriter.Diagnostics;
using Rewriter.Mediation.Demands;
using Rewriter.Mediation.Mounts;
using Rewriter.Mediation.Sources;
using Rewriter.Mediation.Tests.Support;
using Rewriter.Navigation;

namespace Rewriter.Mediation.Tests.Mounts;

public sealed class StreamingTests : IDisposable
{
    private const string Awkward = """
        <!DOCTYPE r [<!ENTITY e "ent<i>ity</i>"><!ATTLIST a d CDATA "default">]>
        <r xmlns:p="urn:p"> <a k="1" xml:space="preserve"> x<![CDATA[<y>]]>&e;&#13;<!--c--><?pi v?></a><b><a k="deep"/></b>
          <a k="2" xmlns:q="urn:q" p:m="&#9;"><q:b xmlns="urn:d"><c xmlns=""><p:d xmlns:p="urn:other"/></c></q:b></a><a/><p:a></p:a></r>
        """;

    private readonly Workspace workspace = new();

    [Theory]
    [InlineData("/r/a", true)]
    [InlineData("/*/a/*[b > 1][not(@k)]", true)]
    [InlineData("/r", false)]
    [InlineData("//a", false)]
    [InlineData("/r/a[2]", false)]
    [InlineData("/r/a[@k]/b", false)]
    [InlineData("/r/a[../b]", false)]
    [InlineData("/r/a[. = /r/b]", false)]
    [InlineData("/r/a[lang('en')]", false)]
    [InlineData("/r/a | /r/b", false)]
    public void A_select_streams_if_it_needs_one_element_at_a_time(string select, bool streams) =>
        Assert.Equal(streams, StreamedSelect.Of(XPathLines.ParseOne(select, [], null)) is not null);

    [Theory]
    [InlineData("/r/*")]
    [InlineData("/r/a[@k > 1 or i]")]
    [InlineData("/r/*/*")]
    [InlineData("/r/*", "/m/a[@k = 2]/*/c", "count(/m/b)")]
    public void A_large_file_gives_the_bytes_that_a_small_one_does(string select, params string[] workload) =>
        Assert.Equal(Mounted(Awkward, select).Text(workload), Mounted(Padded(Awkward), select).Text(workload));

    [Fact]
    public void A_large_file_is_read_only_as_far_as_it_is_navigated_and_a_fault_in_it_fails_a_whole_reading()
    {
        var publication = Mounted(Padded($"<r>{string.Concat(Enumerable.Repeat("<a>1</a>", 5_000))}") + "<", "/r/a");

        Assert.Equal(["<a>1</a>"], publication.Values("/m/a[1]"));
        Assert.Equal("bad-xml", Assert.Throws<RewriterException>(() => publication.Text()).Diagnostic.Code);
    }

    [Fact]
    public void A_file_that_is_overwritten_while_it_streams_fails_the_run()
    {
        var publication = Mounted(Padded($"<r>{string.Concat(Enumerable.Repeat("<a>1</a>", 5_000))}</r>"), "/r/a");
        using var pass = new Pass(publication, CancellationToken.None);
        var elements = pass.Hooks.Mounts!.Read(Transformation.KeptNode.Whole(pass.Bound.Tree.Root.Children[0]));

        var failure = Assert.Throws<RewriterException>(() =>
        {
            foreach (var _ in elements)
            {
                File.SetLastWriteTimeUtc(workspace.Sources["s"], DateTime.UnixEpoch);
            }
        });

        Assert.Equal("source-changed", failure.Diagnostic.Code);
    }

    [Fact]
    public void Streaming_selects_what_dotnets_XPath_does_also_when_it_goes_back()
    {
        foreach (var seed in Dice.Seeds(60))
        {
            var dice = new Dice(seed);
            var xml = $"<t>{string.Concat(dice.Some(100, 200, dice.Document))}</t>";
            var select = $"/t/r/{string.Join('/', dice.Some(1, 2, () => dice.Pick("a", "b", "*")))}[not(self::c) or {dice.Predicate(0)}]";
            var streamed = StreamedSelect.Of(XPathLines.ParseOne(select, [], null))!;
            using var source = new FileElements(workspace.Write("s.xml", xml), streamed.Steps, _ => { });
            using var buffer = new DocumentBuffer(source, new() { MaxBytes = 1, Prefetch = false });
            IEnumerable<string> Read() =>
                streamed
                    .Passing(buffer.CreateNavigator().Select("*").Cast<XPathNavigator>(), CancellationToken.None)
                    .Select(element => Promise.Canonical(System.Xml.Linq.XElement.Load(element.ReadSubtree())));

            var expected = Promise.Answer(Promise.Parse(xml), select);
            Assert.True(expected.SequenceEqual(Read()) && expected.SequenceEqual(Read()), $"seed {seed}: {select}");
        }
    }

    public void Dispose() => workspace.Dispose();

    private static string Padded(string xml) => xml + new string(' ', Limits.HeldFileBytes);

    private Publication Mounted(string xml, string select)
    {
        workspace.Sources["s"] = workspace.Write($"s{xml.Length}.xml", xml);
        return workspace.Open($$"""{ "root": { "element": "m", "children": [ { "mount": "s", "select": "{{select}}" } ] } }""");
    }
}
