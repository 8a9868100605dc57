using System.Data.Common;
using Rewriter.Diagnostics;
using Rewriter.Service.State;

namespace Rewriter.Service.Tests.State;

public sealed class StateDatabaseTests
{
    private const string Version = "SELECT value FROM rewriter_settings WHERE name = 'schema_version'";
    private const string Upgrades = "SELECT count(*) FROM rewriter_runs WHERE cause = 'upgrade'";

    public static IEnumerable<object[]> Engines => TestDatabase.Engines;

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task A_state_of_version_1_opens_with_all_that_it_held(Engine engine)
    {
        using var place = SampleOfVersion1(engine);
        using var state = await StateDatabase.Open(place.Location);

        var client = await new ClientStore(state).FindByKey("rw_sample");
        Assert.Equal(
            ("carrier", "shop", "30 2 * * *", "Europe/Berlin", "7"),
            (client!.Name, client.Mapping, client.Schedule, client.TimeZone, client.ParameterValues()["partner"])
        );
        Assert.Equal(
            [("workload.xpath", "/orders/order/@id")],
            (await new ClientStore(state).Workload("carrier")).Select(file => (file.Name, file.Text))
        );
        Assert.Equal("00000000000000aa/1-carrier.xml", (await new DocumentStore(state).Find("carrier"))!.File);
        var runs = (await new RunHistory(state).Recent("carrier", 10)).ToList();
        Assert.Equal(["queued", "failed", "succeeded"], runs.Select(run => run.State));
        Assert.Equal(
            new Failure(new("bad-sql", new("shop.json", 4, 9), "No such table.", "Correct the SQL."), Fault.Input, false),
            Failure.FromJson(runs[1].Failure!)
        );
        Assert.Equal(
            ("0123456789abcdef", 3),
            (state.Id, (await new RunQueue(state, TimeProvider.System).Enqueue("carrier", RunCause.Request))!.Id)
        );
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task Upgrading_from_version_1_gives_each_client_one_run_that_goes_now(Engine engine)
    {
        using var place = SampleOfVersion1(engine);
        place.Execute(
            """
            INSERT INTO rewriter_clients (name, key_hash, mapping, parameters, secret, time_zone)
            SELECT column1, column1, 'shop', '{"partner":"7"}', '', 'UTC' FROM (VALUES ('busy'), ('new'), ('retrying')) AS names;
            INSERT INTO rewriter_runs (client, cause, state, attempts, queued_at, not_before)
            VALUES ('busy', 'request', 'running', 1, 1, 1), ('retrying', 'request', 'queued', 3, 1, 99999999999999)
            """
        );

        using var state = await StateDatabase.Open(place.Location);

        var claims = await new RunQueue(state, TimeProvider.System).Claim("node");
        Assert.Equal(["carrier", "new", "retrying"], claims.Select(claim => claim.Client.Name).Order());
        Assert.All(claims, claim => Assert.Equal((RunCause.Upgrade, 1), (claim.Run.Cause, claim.Run.Attempts)));
        Assert.Equal("busy", place.Execute("SELECT client FROM rewriter_runs WHERE state = 'queued'"));
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task The_runs_of_an_upgrade_outlast_a_failed_start_and_are_not_queued_again(Engine engine)
    {
        using var place = SampleOfVersion1(engine);
        place.Execute("ALTER TABLE rewriter_runs RENAME TO away");
        await Assert.ThrowsAsync<RewriterException>(() => StateDatabase.Open(place.Location));
        place.Execute("ALTER TABLE away RENAME TO rewriter_runs");

        (await StateDatabase.Open(place.Location)).Dispose();
        Assert.Equal(1L, place.Execute(Upgrades));

        place.Execute("UPDATE rewriter_runs SET state = 'succeeded'");
        (await StateDatabase.Open(place.Location)).Dispose();
        Assert.Equal(1L, place.Execute(Upgrades));
    }

    [Fact]
    public async Task Nodes_that_upgrade_together_queue_one_run()
    {
        using var place = SampleOfVersion1(Engine.Postgres);

        // Each takes what is queued, so that a second upgrade could not hide in the first one's run.
        await Task.WhenAll(
            Enumerable
                .Range(0, 4)
                .Select(async node =>
                {
                    using var state = await StateDatabase.Open(place.Location);
                    await new RunQueue(state, TimeProvider.System).Claim($"{node}");
                })
        );

        Assert.Equal(1L, place.Execute(Upgrades));
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task A_state_that_began_new_is_never_upgraded(Engine engine)
    {
        using var place = new TestState(engine);
        using (var state = await StateDatabase.Open(place.Location))
        {
            await new ClientStore(state).Put(new() { Name = "acme", Mapping = "shop", Parameters = "{}" });
        }

        (await StateDatabase.Open(place.Location)).Dispose();

        Assert.Equal(0L, place.Execute(Upgrades));
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task A_migration_is_applied_once_and_one_that_fails_changes_nothing(Engine engine)
    {
        using var place = SampleOfVersion1(engine);
        using var state = await StateDatabase.Open(place.Location);
        var next = Migrator.Scripts.Add("ALTER TABLE rewriter_clients ADD COLUMN note text DEFAULT 'kept'");

        await Assert.ThrowsAnyAsync<DbException>(() =>
            Migrator.Apply(state, next.Add("DELETE FROM rewriter_clients; DROP TABLE nothing_here"))
        );
        Assert.Equal($"{Migrator.Scripts.Length}", place.Execute(Version));

        await Migrator.Apply(state, next);
        await Migrator.Apply(state, next);
        Assert.Equal(($"{next.Length}", "kept"), (place.Execute(Version), place.Execute("SELECT note FROM rewriter_clients")));
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task A_state_from_a_newer_release_is_refused_and_left_alone(Engine engine)
    {
        using var place = SampleOfVersion1(engine);
        place.Execute("UPDATE rewriter_settings SET value = '99' WHERE name = 'schema_version'");

        Assert.Equal(
            "state-too-new",
            (await Assert.ThrowsAsync<RewriterException>(() => StateDatabase.Open(place.Location))).Diagnostic.Code
        );
        Assert.Equal("99", place.Execute(Version));
    }

    [Fact]
    public async Task Nodes_that_start_together_make_one_state()
    {
        using var place = new TestState(Engine.Postgres);
        var states = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => StateDatabase.Open(place.Location)));
        Array.ForEach(states, state => state.Dispose());

        Assert.Single(states.DistinctBy(state => state.Id));
    }

    [Fact]
    public async Task A_folder_serves_one_process_at_a_time()
    {
        using var place = new TestState(Engine.Sqlite);
        using (await StateDatabase.Open(place.Location))
        {
            Assert.Equal(
                "state-in-use",
                (await Assert.ThrowsAsync<RewriterException>(() => StateDatabase.Open(place.Location))).Diagnostic.Code
            );
        }

        (await StateDatabase.Open(place.Location)).Dispose();
    }

    [Fact]
    public async Task A_server_that_is_down_is_reported_without_the_password()
    {
        var failure = await Assert.ThrowsAsync<RewriterException>(() =>
            StateDatabase.Open($"postgresql://me:s3cret@127.0.0.1:{PostgresCluster.FreePort()}/state")
        );

        Assert.Equal(("state-unavailable", Fault.Environment), (failure.Diagnostic.Code, failure.Fault));
        Assert.DoesNotContain("s3cret", failure.ToString(), StringComparison.Ordinal);
    }

    private static TestState SampleOfVersion1(Engine engine)
    {
        var place = new TestState(engine);
        var identity = engine == Engine.Postgres ? "bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY" : "integer PRIMARY KEY AUTOINCREMENT";
        place.Execute(
            File.ReadAllText(Repository.PathOf("tests/Rewriter.Service.Tests/State/version-1.sql"))
                .Replace("{identity}", identity, StringComparison.Ordinal)
        );
        return place;
    }
}
