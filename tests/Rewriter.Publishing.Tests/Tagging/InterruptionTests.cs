using Rewriter.Diagnostics;
using Rewriter.Publishing.Output;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Tagging;
using Rewriter.Testing;

namespace Rewriter.Publishing.Tests.Tagging;

public sealed class InterruptionTests(Libraries libraries) : IClassFixture<Libraries>
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    [Theory]
    [InlineData(Engine.Postgres, "SELECT pg_sleep(3600)::text AS v")]
    [InlineData(Engine.Sqlite, "WITH RECURSIVE s(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM s) SELECT max(i) AS v FROM s")]
    public async Task Cancelling_stops_a_statement_that_has_sent_nothing(Engine engine, string endless)
    {
        var bound = libraries.On(engine).Bind(Documents.Mapping($"{{ 'element': 'v', 'for': 'v', 'query': '{endless}' }}"));
        using var cancellation = new CancellationTokenSource(TimeSpan.FromMilliseconds(500));

        var run = Task.Factory.StartNew(() => bound.Generate([bound.Kept()], cancellation: cancellation.Token), TaskCreationOptions.LongRunning);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => run.WaitAsync(Patience));
    }

    [Fact]
    public void A_stream_that_fails_costs_only_its_own_client()
    {
        var bound = libraries.On(Engine.Postgres).Bind(Libraries.Mapping);
        using var snapshots = new Snapshots(bound.Databases);
        var progress = new List<GenerationProgress>();

        var results = Generator.Run(
            bound,
            snapshots,
            [new(bound.Kept(), Destination.File("/dev/full")), new(bound.Kept(), Destination.Stream(Stream.Null))],
            new(),
            new() { Progress = progress.Add }
        );

        Assert.Equal(("cannot-write", Fault.Environment), (results[0].Failure?.Diagnostic.Code, results[0].Failure?.Fault));
        Assert.Equal((null, Libraries.Towns + 2 * Libraries.Shelves + Libraries.Books), (results[1].Failure, results[1].Rows));
        Assert.Equal(2, progress[^1].Documents);
    }

    [Fact]
    public void Further_connections_see_the_moment_of_the_first()
    {
        // Only a function that is declared immutable may run on a further connection.
        using var database = TestDatabase.Create(
            Engine.Postgres,
            """
            CREATE TABLE t AS SELECT 'before' AS v;
            CREATE FUNCTION slow_pid(text) RETURNS integer LANGUAGE sql IMMUTABLE AS 'SELECT pg_backend_pid() FROM pg_sleep(0.2)'
            """
        );
        var slow =
            "{ 'element': 'v', 'for': 't', 'query': 'SELECT v, slow_pid(v) AS pid FROM t', 'children': [ "
            + "{ 'attribute': 'pid', 'value': '$t.pid' }, { 'attribute': 'v', 'value': '$t.v' } ] }";
        var bound = database.Bind(Documents.Mapping(string.Join(',', Enumerable.Repeat(slow, 12))));
        using var snapshots = new Snapshots(bound.Databases);
        using var output = new MemoryStream();
        _ = snapshots[""];
        database.Execute("UPDATE t SET v = 'after'");

        Generator.Run(bound, snapshots, [new(bound.Kept(), Destination.Stream(output))], new() { Reading = new() { Connections = 4 } });

        output.Position = 0;
        var rows = System.Xml.Linq.XElement.Load(output).Elements().ToList();
        Assert.Equal(["before"], rows.Select(row => row.Attribute("v")!.Value).Distinct());
        Assert.InRange(rows.DistinctBy(row => row.Attribute("pid")!.Value).Count(), 2, 4);
    }
}
