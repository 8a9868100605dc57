using System.Data.Common;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Scaffolding;
using Rewriter.Testing;

namespace Rewriter.Publishing.Tests.Providers;

public class SnapshotTests
{
    private const string Table = "CREATE TABLE t (v integer); INSERT INTO t VALUES (1)";

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void A_snapshot_sees_the_moment_at_which_it_began_and_cannot_write(Engine engine)
    {
        using var database = TestDatabase.Create(engine, engine == Engine.Sqlite ? $"PRAGMA journal_mode = WAL; {Table}" : Table);
        using var snapshot = database.Databases[""].BeginSnapshot();
        database.Execute("INSERT INTO t VALUES (2)");
        using var joined = snapshot.Join();

        Assert.Equal(1L, Scalar(snapshot, "SELECT count(*) FROM t"));
        Assert.Equal(engine == Engine.Postgres ? 1L : null, joined is null ? null : Scalar(joined, "SELECT count(*) FROM t"));
        Assert.ThrowsAny<DbException>(() => Scalar(snapshot, "DELETE FROM t"));
        Assert.Equal(2L, database.Execute("SELECT count(*) FROM t"));
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public async Task Cancelling_stops_a_statement_that_would_never_end(Engine engine)
    {
        using var database = TestDatabase.Create(engine, Table);
        using var cancellation = new CancellationTokenSource();
        using var snapshot = database.Databases[""].BeginSnapshot(cancellation.Token);
        using var command = snapshot.Command(
            engine == Engine.Postgres ? "SELECT pg_sleep(3600)" : "WITH n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n"
        );
        var running =
            engine == Engine.Postgres ? Publish.UntilBlocked(database.Location, command.ExecuteScalar) : Task.Run(command.ExecuteScalar);

        await cancellation.CancelAsync();

        var error = await Assert.ThrowsAnyAsync<Exception>(() => running.WaitAsync(TimeSpan.FromMinutes(3)));
        Assert.True(error is OperationCanceledException or DbException, $"{error}");
    }

    [Fact]
    public void A_snapshot_whose_session_the_server_has_ended_closes_quietly_and_the_next_one_begins()
    {
        using var database = TestDatabase.Create(Engine.Postgres, Table);
        var snapshot = database.Databases[""].BeginSnapshot();
        Assert.Equal(true, database.Execute($"SELECT pg_terminate_backend({Scalar(snapshot, "SELECT pg_backend_pid()")}, 60000)"));

        snapshot.Dispose();

        using var next = database.Databases[""].BeginSnapshot();
        Assert.Equal(1L, Scalar(next, "SELECT count(*) FROM t"));
    }

    [Fact]
    public void Two_names_for_one_location_share_a_snapshot_and_an_unused_database_is_not_opened()
    {
        using var database = TestDatabase.Create(Engine.Sqlite, Table);
        using var databases = Databases.Parse([$"a={database.Location}", $"b={database.Location}", "c=absent.db"]);
        using var snapshots = new Snapshots(databases);

        Assert.Same(snapshots["a"], snapshots["b"]);
        Assert.Same(databases["a"], databases.WithDefault("b")[""]);
    }

    [Fact]
    public void A_file_in_wal_mode_publishes_what_is_committed_while_a_writer_is_at_work()
    {
        using var database = TestDatabase.Create(Engine.Sqlite, $"PRAGMA journal_mode = WAL; {Table}");
        using var writer = TestDatabase.Connect(database.Location);
        using var write = writer.CreateCommand();
        write.CommandText = "INSERT INTO t VALUES (2); BEGIN EXCLUSIVE; INSERT INTO t VALUES (3)";
        write.ExecuteNonQuery();

        Assert.Equal("<r><v>1</v><v>2</v></r>", Publish.Text(database.Location, Publish.Values("SELECT v FROM t")));
    }

    [Fact]
    public void A_file_that_is_no_database_is_named_as_such()
    {
        using var database = TestDatabase.Create(Engine.Sqlite, Table);
        File.WriteAllText(
            database.Location,
            "id,name\n1,These are no pages of a database, though the file is long enough to have a header of one hundred bytes."
        );

        Assert.Equal("not-a-database", Assert.Throws<RewriterException>(() => database.Databases[""].BeginSnapshot()).Diagnostic.Code);
    }

    [Fact]
    public async Task Under_concurrent_writes_a_document_shows_one_moment()
    {
        using var database = TestDatabase.Create(Engine.Postgres, $"{Table}; CREATE TABLE u (v integer); INSERT INTO u VALUES (1)");
        using var gate = TestDatabase.Connect(database.Location);
        using var hold = gate.CreateCommand();
        hold.CommandText = "SELECT pg_advisory_lock(1)";
        hold.ExecuteNonQuery();
        var running = Publish.UntilBlocked(database.Location, () => Publish.Text(
                database.Location,
                """
                { "version": 1, "root": { "element": "r", "children": [
                  { "element": "t", "for": "t", "query": "SELECT v FROM t WHERE CAST(pg_advisory_xact_lock_shared(1) AS text) = ''", "children": [
                    { "element": "u", "for": "u", "query": "SELECT v FROM u WHERE v >= $t.v", "value": "$u.v" } ] } ] } }
                """
            ));

        database.Execute("INSERT INTO t VALUES (2); INSERT INTO u VALUES (2)");
        await gate.CloseAsync();

        Assert.Equal("<r><t><u>1</u></t></r>", await running);
    }

    [Fact]
    public async Task A_table_that_is_being_truncated_and_reloaded_does_not_look_empty()
    {
        using var database = TestDatabase.Create(Engine.Postgres, $"{Table}; CREATE VIEW w AS SELECT v FROM t");
        var bound = database.Bind(Publish.Values("SELECT v FROM w"));
        using var loader = TestDatabase.Connect(database.Location);
        using var load = loader.CreateCommand();
        load.CommandText = "BEGIN; TRUNCATE t; INSERT INTO t VALUES (2)";
        load.ExecuteNonQuery();
        var running = Publish.UntilBlocked(database.Location, () => Publish.Text(bound));

        load.CommandText = "COMMIT";
        load.ExecuteNonQuery();

        Assert.Equal("<r><v>2</v></r>", await running);
    }

    [Fact]
    public void A_table_that_is_dropped_fails_only_the_mappings_that_read_it()
    {
        using var database = TestDatabase.Create(Engine.Postgres, $"{Table}; CREATE TABLE u (v integer)");
        var (staying, going) = (database.Bind(Publish.Values("SELECT v FROM t")), database.Bind(Publish.Values("SELECT v FROM u")));
        database.Execute("DROP TABLE u");

        Assert.Equal("<r><v>1</v></r>", Publish.Text(staying));
        Assert.Equal("bad-sql", Assert.Throws<RewriterException>(() => Publish.Text(going)).Diagnostic.Code);
    }

    private static object? Scalar(Snapshot snapshot, string sql)
    {
        using var command = snapshot.Command(sql);
        return command.ExecuteScalar();
    }
}
