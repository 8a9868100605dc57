using System.Text;
using Rewriter.Publishing.Lazy;
using Rewriter.Testing;
using Rewriter.Workloads;

namespace Rewriter.Library.Tests.Navigating;

public class QueryTests
{
    public static IEnumerable<object[]> Engines => TestDatabase.Engines;

    [Theory]
    [InlineData(Engine.Sqlite, false)]
    [InlineData(Engine.Sqlite, true)]
    [InlineData(Engine.Postgres, false)]
    [InlineData(Engine.Postgres, true)]
    public void Random_queries_answer_as_on_the_full_document(Engine engine, bool isPushed)
    {
        // Where the data decides what an element declares, it is pulled.
        var mapping = Fleet.Mapping.Replace("f:least", "least", StringComparison.Ordinal).Replace("nil", "empty", StringComparison.Ordinal);
        using var fleet = new Fleet(engine, isPushed ? mapping : Fleet.Mapping);
        Assert.Equal(isPushed, Subtrees.Suits(fleet.Publication.Mapping));
        var (full, queries) = (fleet.Full(), new RandomQueries(1));
        for (var i = 0; i < 150; i++)
        {
            var xpath = queries.Next();
            var answer = fleet.Publication.Query(xpath, new() { Navigation = new() { ChunkRows = i % 2 == 0 ? 3 : 256 } });

            Assert.Equal(string.Join('\n', [xpath, .. Fleet.Expected(full, xpath)]), string.Join('\n', [xpath, .. Fleet.Shown(answer)]));
        }
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void The_database_filters_and_a_first_node_stops_the_reading(Engine engine)
    {
        using var fleet = new Fleet(engine);
        var (all, first) = (fleet.Publication.Query("//trip[km < 50]/@id"), fleet.Publication.Query("(//trip[km < 50])[1]/@id"));

        Assert.Equal(200, all.Items.Count);
        Assert.InRange(all.Statistics.Rows, 200, 350);
        Assert.Equal(all.Items[0], Assert.Single(first.Items));
        Assert.InRange(first.Statistics.Rows, 1, 40);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_first_node_that_lies_far_off_is_left_to_the_database_to_find(Engine engine)
    {
        using var fleet = new Fleet(engine);
        fleet.Database.Execute(
            "INSERT INTO van SELECT 100 + a.i * 400 + b.i, 1, 9, NULL FROM n a, n b WHERE a.i <= 25; INSERT INTO trip VALUES (999, 4, 500)"
        );
        var answer = fleet.Publication.Query("string(//trip[km = 500]/@id)");

        Assert.Equal("999", answer.Items[0].Value);
        Assert.InRange(answer.Statistics.Rows, 1, 5000);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_stylesheet_reads_only_what_it_demands_and_may_strip_space(Engine engine)
    {
        const string Notes = """
            <transform version="1.0" xmlns="http://www.w3.org/1999/XSL/Transform">
              <output method="text"/><strip-space elements="note"/><param name="depot"/>
              <template match="/"><for-each select="fleet/depot[@id = $depot]/notes/note">[<value-of select="."/>]</for-each></template>
            </transform>
            """;
        using var fleet = new Fleet(engine);
        using var output = new MemoryStream();
        var result = fleet.Publication.Transform(
            Workload.FromTexts([new("notes.xsl", Notes)]),
            output,
            new() { Parameters = new Dictionary<string, string> { ["depot"] = "3" } }
        );

        Assert.Equal("[][ring \uFFFD]", Encoding.UTF8.GetString(output.ToArray()));
        Assert.Equal(3, result.Statistics.Rows);
    }
}
