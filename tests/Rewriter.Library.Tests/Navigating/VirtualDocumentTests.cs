using System.Xml;
using System.Xml.Linq;
using System.Xml.XPath;
using System.Xml.Xsl;
using Rewriter.Diagnostics;
using Rewriter.Navigation;
using Rewriter.Publishing.Lazy;
using Rewriter.Testing;
using Rewriter.Transformation;

namespace Rewriter.Library.Tests.Navigating;

public class VirtualDocumentTests
{
    public static IEnumerable<object[]> Engines => TestDatabase.Engines;

    [Fact]
    public void Holes_that_are_filled_in_any_order_make_the_full_document()
    {
        using var fleet = new Fleet(Engine.Sqlite);
        for (var seed = 0; seed < 4; seed++)
        {
            using var pass = new Pass(fleet.Publication, default);
            using var source = new DatabaseSource(pass.Bound, pass.Snapshots, KeptNode.Whole(pass.Bound.Tree.Root), new() { ChunkRows = 1 + seed });
            var (random, replies, open) = (new Random(seed), new Dictionary<Hole, IReadOnlyList<OpenNode>>(), new List<Hole> { source.Root() });
            while (open.Count > 0)
            {
                var hole = open[random.Next(2) == 0 ? ^1 : random.Next(open.Count)];
                open.Remove(hole);
                open.AddRange((replies[hole] = source.Fill(hole)).SelectMany(HolesIn));

                // A list further up is read in between, as a buffer that reads ahead would.
                source.Fill(replies.Keys.Take(2).Last());
            }

            Assert.Equal(fleet.Full().Value, TextOf(source.Root()));

            string TextOf(OpenNode node) =>
                node switch
                {
                    Hole hole => string.Concat(replies[hole].Select(TextOf)),
                    OpenElement element => string.Concat(element.Children.Select(TextOf)),
                    _ => ((OpenText)node).Value,
                };
        }

        static IEnumerable<Hole> HolesIn(OpenNode node) =>
            node is Hole hole ? [hole] : (node as OpenElement)?.Children.SelectMany(HolesIn) ?? [];
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_random_walk_under_small_chunks_and_a_small_buffer_sees_the_full_document(Engine engine)
    {
        using var fleet = new Fleet(engine);
        var full = fleet.Full();
        for (var seed = 0; seed < 24; seed++)
        {
            using var document = fleet.Publication.OpenDocument(
                new()
                {
                    ChunkRows = 1 + (seed % 12),
                    MaxBytes = 10_000 << (seed % 7),
                    Prefetch = seed % 2 == 0,
                }
            );

            RandomWalk.Compare(full.Clone(), document.CreateNavigator(), seed, steps: 120);
        }
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void The_frameworks_XPath_XSLT_and_reader_work_on_it_and_nothing_is_asked_twice(Engine engine)
    {
        const string Copy =
            "<x:transform version='1.0' xmlns:x='http://www.w3.org/1999/XSL/Transform'><x:template match='/'><x:copy-of select='.'/></x:template></x:transform>";
        using var fleet = new Fleet(engine);
        using var document = fleet.Publication.OpenDocument();
        var (stylesheet, copied, expected) = (new XslCompiledTransform(), new XDocument(), Fleet.Expected(fleet.Full(), "/*"));
        stylesheet.Load(XmlReader.Create(new StringReader(Copy)));

        Assert.Equal(expected, Fleet.Expected(document.CreateNavigator(), "/*"));
        var read = document.Statistics;
        using (var writer = copied.CreateWriter())
        {
            stylesheet.Transform(document, writer);
        }

        Assert.Equal(expected, Fleet.Expected(copied.CreateNavigator(), "/*"));
        Assert.Equal(read, document.Statistics);
        Assert.InRange(read.Statements, 5, 45);
        Assert.Equal("invalid-chars", Assert.Single(document.Warnings).Code);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void Only_the_lists_on_the_way_are_read(Engine engine)
    {
        using var fleet = new Fleet(engine);
        using var document = fleet.Publication.OpenDocument();

        Assert.Equal(0, document.Statistics.Statements);
        Assert.Equal("Flo", document.CreateNavigator().Evaluate("string(/fleet/depot[@id = 3]/driver/@name)"));
        Assert.Equal(new ReadStatistics(2, 7), document.Statistics);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_long_list_after_short_ones_is_still_held_a_chunk_at_a_time(Engine engine)
    {
        using var fleet = new Fleet(engine);
        fleet.Database.Execute("INSERT INTO trip SELECT 1000 + i, 39, i FROM n");
        using var document = fleet.Publication.OpenDocument(new() { ChunkRows = 16, Prefetch = false });
        var navigator = document.CreateNavigator();
        Assert.Equal("1001", navigator.Evaluate("string(/fleet/depot/van[trip]/self::*[@id = 39]/trip/@id)"));
        var before = document.Statistics.Statements;

        Assert.Equal(400.0, navigator.Evaluate("count(/fleet/depot/van[@id = 39]/trip)"));
        Assert.True(document.Statistics.Statements > before + 1, "The rest of the list was held from the first read.");
    }

    [Fact]
    public void It_shows_one_snapshot_whatever_is_written_meanwhile()
    {
        using var fleet = new Fleet(Engine.Postgres);
        using var document = fleet.Publication.OpenDocument();
        Assert.Equal(6.0, document.CreateNavigator().Evaluate("count(/fleet/depot)"));
        fleet.Database.Execute("DELETE FROM trip");

        Assert.Equal(400.0, document.CreateNavigator().Evaluate("count(//trip)"));
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_hole_is_filled_by_any_later_source_and_goes_on_after_its_key(Engine engine)
    {
        using var fleet = new Fleet(engine);
        var depots = (Hole)((OpenElement)Fill(null)[0]).Children[0];
        var rest = (Hole)Fill(depots)[^1];
        fleet.Database.Execute("DELETE FROM depot WHERE id = 1");

        Assert.Equal(["3", "4"], Fill(rest).OfType<OpenElement>().Select(depot => depot.Attributes[0].Value));
        foreach (var id in new[] { "", "0.9 0 ", "0.1 x", "0.1.2 0 b9:1", "0.0 0 " })
        {
            Assert.Equal("unknown-hole", Assert.Throws<RewriterException>(() => Fill(new(id))).Diagnostic.Code);
        }

        IReadOnlyList<OpenNode> Fill(Hole? hole)
        {
            using var source = fleet.Publication.OpenSource(default, chunkRows: 2);
            return source.Fill(hole ?? source.Root());
        }
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_key_that_is_not_unique_loses_no_row_between_chunks(Engine engine)
    {
        using var fleet = new Fleet(engine);
        using var publication = Fleet.Open(
            fleet.Database.Location,
            """
            { "version": 1, "root": { "element": "r", "children": [{ "element": "v", "for": "v", "key": ["depot"], "query": "SELECT depot FROM van" }] } }
            """
        );
        using var document = publication.OpenDocument(new() { ChunkRows = 3 });

        Assert.Equal(40.0, document.CreateNavigator().Evaluate("count(/r/v)"));
    }

    [Fact]
    public void Data_deeper_than_the_mapping_allows_is_an_error()
    {
        using var fleet = new Fleet(Engine.Sqlite);
        fleet.Database.Execute("INSERT INTO person VALUES ('Gus', 1, 'Di'), ('Hal', 1, 'Gus')");
        using var document = fleet.Publication.OpenDocument();

        Assert.Equal(
            "too-deep",
            Assert.Throws<RewriterException>(() => document.CreateNavigator().Evaluate("count(//driver)")).Diagnostic.Code
        );
    }
}
