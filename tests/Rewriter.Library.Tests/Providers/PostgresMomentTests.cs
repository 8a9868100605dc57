using Npgsql;
using Rewriter.Diagnostics;
using Rewriter.Library.Tests.Plans;
using Rewriter.Publishing.Statements;
using Rewriter.Testing;

namespace Rewriter.Library.Tests.Providers;

public class PostgresMomentTests
{
    private const string Partitions = """
        CREATE TABLE t (id integer, up integer) PARTITION BY RANGE (id);
        CREATE TABLE part PARTITION OF t FOR VALUES FROM (0) TO (100); INSERT INTO t SELECT id, up FROM child WHERE id < 100
        """;

    private static readonly string Pairs = Family.Each(_ => $"2");

    // Many small statements, so that further connections are wanted.
    private static readonly Plan Busy = new("busy", new() { BatchRows = 2, Connections = 4 });

    [Theory]
    [InlineData("now()")]
    [InlineData("current_timestamp")]
    [InlineData("CAST('now' AS timestamptz)")]
    [InlineData("started()")]
    [InlineData("(SELECT at FROM clock)")]
    public void The_clock_has_one_value_in_a_run(string clock)
    {
        using var database = Create(
            """
            CREATE VIEW clock AS SELECT now() AS at;
            CREATE FUNCTION started() RETURNS timestamptz STABLE LANGUAGE plpgsql AS 'BEGIN RETURN now(); END'
            """
        );
        var family = new Family($"SELECT {clock} AS v FROM child WHERE id = $p.id") { Parent = "SELECT id FROM child WHERE id <= 400" };
        using var publication = Busy.Open(database.Location, family.Mapping);

        Assert.Single(Family.Values(Plan.Text(publication, [])).Split('|').Distinct());
    }

    [Theory]
    [InlineData(Partitions, "t", "TRUNCATE part")]
    [InlineData(Partitions, "part", "TRUNCATE part")]
    [InlineData(Partitions, "t", "ALTER TABLE t DETACH PARTITION part")]
    [InlineData("CREATE MATERIALIZED VIEW t AS TABLE child", "t", "REFRESH MATERIALIZED VIEW t WITH NO DATA")]
    [InlineData("CREATE TABLE t (LIKE child)", "child", "ALTER TABLE child RENAME TO old; ALTER TABLE t RENAME TO child")]
    [InlineData("", "child", "ALTER TABLE child ALTER up TYPE bigint")]
    public async Task A_reload_or_DDL_waits_for_the_run_and_changes_nothing_in_it(string sql, string relation, string change)
    {
        using var database = Create(sql);
        var changing = Started(database, change);
        using var publication = Busy.Open(database.Location, Counting(relation), rule => _ = changing.Value);

        Assert.Equal(Pairs, Family.Values(Plan.Text(publication, [])));
        Assert.True(changing.IsValueCreated);
        await changing.Value;
    }

    [Fact]
    public async Task The_other_tables_stay_locked_after_the_table_behind_a_view_was_swapped()
    {
        using var database = Create("CREATE TABLE blue AS TABLE parent; CREATE VIEW live AS TABLE blue");
        var (changing, isSwapped) = (Started(database, "TRUNCATE child"), false);
        var family = new Family("SELECT count(*) AS v FROM child WHERE up = $p.id") { Parent = "TABLE live" };
        using var publication = Busy.Open(database.Location, family.Mapping, rule => _ = isSwapped ? changing.Value : null);
        publication.Generate(Stream.Null);
        database.Execute("CREATE OR REPLACE VIEW live AS TABLE parent; DROP TABLE blue");
        isSwapped = true;

        Assert.Equal(Pairs, Family.Values(Plan.Text(publication, [])));
        await changing.Value;
    }

    [Theory]
    [InlineData("hidden()", "TRUNCATE child")]
    [InlineData("t", "ALTER TABLE t ATTACH PARTITION late FOR VALUES FROM (100) TO (200)")]
    public void A_change_that_no_lock_can_keep_out_fails_the_run(string relation, string change)
    {
        using var database = Create(
            $"""
            {Partitions}; CREATE TABLE late AS SELECT 100 AS id, 1 AS up;
            CREATE FUNCTION hidden() RETURNS SETOF child STABLE LANGUAGE plpgsql AS 'BEGIN RETURN QUERY TABLE child; END'
            """
        );
        var changing = Started(database, change);
        using var publication = Plan.Default.Open(database.Location, Counting(relation), rule => _ = changing.Value);

        var failure = Assert.Throws<RewriterException>(() => Plan.Text(publication, []));

        Assert.Equal(("table-changed", Fault.Environment), (failure.Diagnostic.Code, failure.Fault));
    }

    [Fact]
    public void A_table_of_postgres_fdw_is_read_at_one_moment()
    {
        using var database = Create("CREATE EXTENSION postgres_fdw");
        using (var connection = (NpgsqlConnection)TestDatabase.Connect(database.Location))
        {
            var password = new Uri(database.Location).UserInfo.Split(':').ElementAtOrDefault(1) ?? "";
            database.Execute(
                $"""
                CREATE SERVER far FOREIGN DATA WRAPPER postgres_fdw
                  OPTIONS (host '{connection.Host}', port '{database.Execute("SHOW port")}', dbname '{database.Name}');
                CREATE USER MAPPING FOR CURRENT_USER SERVER far OPTIONS (password '{Uri.UnescapeDataString(password)}');
                CREATE FOREIGN TABLE remote (id integer, up integer) SERVER far OPTIONS (table_name 'child')
                """
            );
        }

        var changing = Started(database, "DELETE FROM child");
        var family = new Family("SELECT count(*) AS v FROM remote WHERE up = $p.id") { Parent = "SELECT id FROM remote WHERE id <= 12" };
        using var publication = Busy.Open(database.Location, family.Mapping, rule => _ = rule.HasFlag(Rule.Batch) ? changing.Value : null);

        Assert.Equal(Pairs, Family.Values(Plan.Text(publication, [])));
        Assert.Equal(0L, database.Execute("SELECT count(*) FROM child"));
    }

    [Fact]
    public void Another_kind_of_foreign_table_gets_a_warning()
    {
        using var database = Create(
            """
            CREATE EXTENSION file_fdw; CREATE SERVER files FOREIGN DATA WRAPPER file_fdw;
            CREATE FOREIGN TABLE sheet (v integer) SERVER files OPTIONS (filename '/dev/null')
            """
        );

        var warning = Assert.Single(new Family("SELECT v FROM sheet").Generate(database.Location).Warnings);

        Assert.Equal("no-snapshot", warning.Code);
        Assert.Contains("sheet", warning.Message);
    }

    private static TestDatabase Create(string sql) => TestDatabase.Create(Engine.Postgres, $"{Family.Tables}; {sql}");

    private static string Counting(string relation) => new Family($"SELECT count(*) AS v FROM {relation} WHERE up = $p.id").Mapping;

    // Asking for the value starts the change, and returns when it has ended or waits for a lock.
    private static Lazy<Task> Started(TestDatabase database, string change) =>
        new(() =>
        {
            const string Waits =
                "SELECT EXISTS (SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock')";
            var running = Task.Factory.StartNew(() => database.Execute(change), TaskCreationOptions.LongRunning);
            while (!running.IsCompleted && database.Execute(Waits) is false)
            {
                Thread.Sleep(20);
            }

            return running;
        });
}
