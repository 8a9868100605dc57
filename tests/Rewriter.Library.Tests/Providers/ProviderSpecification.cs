using Rewriter.Diagnostics;
using Rewriter.Library.Tests.Plans;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Statements;
using Rewriter.Testing;

namespace Rewriter.Library.Tests.Providers;

/// <summary>What every provider must do.</summary>
public class ProviderSpecification
{
    public static IEnumerable<object[]> Engines => TestDatabase.Engines;

    [Fact]
    public void The_specification_covers_every_provider() =>
        Assert.Equal(
            Provider.All.Select(provider => provider.Form).Order(),
            Engines
                .Select(row =>
                {
                    using var database = TestDatabase.Create((Engine)row[0], "SELECT 1");
                    return Provider.All.First(provider => provider.Claims(database.Location)).Form;
                })
                .Order()
        );

    [Theory]
    [MemberData(nameof(Engines))]
    public void An_aggregate_takes_a_parent_s_value_as_its_only_argument(Engine engine)
    {
        using var database = TestDatabase.Create(engine, $"{Family.Tables}; CREATE VIEW live AS SELECT * FROM child WHERE n > 0");
        string[] queries =
        [
            "SELECT sum($p.fee) AS v FROM child WHERE up = $p.id",
            "SELECT count(*) AS n, sum($p.fee) AS v FROM live WHERE up = $p.id",
            "SELECT * FROM (SELECT count(*) AS n, sum($p.fee) AS v FROM live WHERE up = $p.id) AS totals",
            "WITH totals AS MATERIALIZED (SELECT sum($p.fee) AS v FROM child WHERE up = $p.id) SELECT * FROM totals",
        ];

        Assert.All(queries, query => new Family(query).Gives(database.Location, Family.Each(i => $"{20 * i}"), "/r/p[not(v = 40)]/@id"));
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void An_aggregate_in_a_where_takes_a_row_s_value_as_its_only_argument(Engine engine) =>
        new Family("SELECT id AS v FROM child WHERE up = $p.id") { OnChild = Where("(SELECT sum($c.v) FROM parent) > 12 * 22") }.Gives(
            engine,
            "",
            "|||||||||||23 24",
            "/r/p[v]/@id"
        );

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_limit_takes_a_parent_s_value(Engine engine) =>
        new Family("SELECT id AS v FROM child WHERE up = $p.id ORDER BY v LIMIT $p.id - 1") { OnChild = """ "key": ["v"], """ }.Gives(
            engine,
            "",
            Family.Each(i => $"{(i == 1 ? "" : i == 2 ? "3" : $"{2 * i - 1} {2 * i}")}"),
            "/r/p[count(v) = 1]/@id"
        );

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_closing_order_by_is_honoured(Engine engine) =>
        new Family("SELECT id AS v, 'ORDER BY v' AS \"it's\" FROM child WHERE up = $p.id ORDER BY v DESC NULLS LAST -- it's last").Gives(
            engine,
            "",
            Family.Each(i => $"{2 * i} {2 * i - 1}"),
            "/r/p/v[1]"
        );

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_closing_order_by_that_cannot_be_honoured_is_refused_with_the_order_to_write(Engine engine)
    {
        using var database = TestDatabase.Create(engine, Family.Tables);
        var family = new Family("(SELECT id AS v FROM child WHERE up = $p.id ORDER BY n DESC)"[engine == Engine.Sqlite ? 1..^1 : ..]);

        var refusal = Assert.Throws<RewriterException>(() => family.Generate(database.Location)).Diagnostic;

        Assert.Equal("order-by", refusal.Code);
        Assert.Contains("\"orderBy\": [\"n desc\"]", refusal.Remedy);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void Names_like_ours_mean_what_the_query_says(Engine engine) =>
        new Family("SELECT rw_v0 + rw_q.id AS v, 1 AS rw_n FROM rw_rows rw_p JOIN parent rw_q ON fee = 10 WHERE rw_tie0 = $p.id").Gives(
            engine,
            "CREATE VIEW rw_rows AS SELECT id AS rw_v0, up AS rw_tie0 FROM child",
            Family.Each(i => $"{2 * i} {2 * i + 1}"),
            "/r/p[v = 7]/v[2]"
        );

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_view_hides_its_rows_from_a_query_that_no_index_serves(Engine engine) =>
        new Family("SELECT max(id) AS v FROM odd WHERE up = $p.id").Gives(
            engine,
            "CREATE VIEW odd AS SELECT * FROM child WHERE id NOT IN (2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24)",
            Family.Each(i => $"{2 * i - 1}")
        );

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_query_s_conditions_do_not_fail_on_the_rows_of_unpublished_parents(Engine engine) =>
        new Family($"SELECT id AS v FROM child WHERE up = $p.id AND {FailsOnZero(engine, "n")}").Gives(
            engine,
            "",
            Family.Each(i => $"{2 * i - 1} {2 * i}"),
            "/r/p[v > 20]/@id"
        );

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_predicate_does_not_fail_on_rows_that_the_query_s_join_leaves_out(Engine engine) =>
        new Family(
            $"SELECT CASE WHEN {FailsOnZero(engine, "n")} THEN n END AS v FROM child JOIN parent o ON o.id = up WHERE fee = $p.fee"
        ).Gives(engine, "", Family.Each(i => $"{2 * i - 1} {2 * i}"), "/r/p/v[. > 20]", "/r/p[v = 3]/@id");

    [Theory]
    [InlineData(Engine.Postgres, "SELECT id AS v FROM child WHERE up = $p.id AND n > 12 / $p.n - 12")]
    [InlineData(Engine.Postgres, "SELECT id + 0 AS w, 24 / $p.n * 0 + 2 * $p.n AS v FROM child WHERE id = $p.id")]
    [InlineData(Engine.Postgres, "SELECT id AS v FROM child WHERE up = $p.id AND n >= (SELECT n FROM child WHERE n = $p.n)")]
    [InlineData(Engine.Postgres, "SELECT id AS v FROM child WHERE up = $p.id ORDER BY v LIMIT 2 * $p.n - 1")]
    [InlineData(Engine.Sqlite, "SELECT id AS v FROM child WHERE up = $p.id AND abs(-9223372036854775807 - 1 + $p.n) > 0")]
    public void A_query_does_not_fail_on_the_values_of_parents_that_are_ruled_out(Engine engine, string query)
    {
        using var database = TestDatabase.Create(engine, $"{Family.Tables}; CREATE INDEX child_up ON child (up)");
        Family[] families =
        [
            new(query) { Parent = "SELECT * FROM child WHERE id < 30", OnParent = Where("$p.id + $p.n = 2 * $p.id") },
            new(query) { Parent = "SELECT * FROM child WHERE id < 30 AND id NOT IN (SELECT id FROM child WHERE n = 0)" },
        ];

        Assert.All(families, family =>
        {
            using var publication = Plan.Default.Open(database.Location, family.Mapping);
            var values = Family.Values(Plan.Text(publication, [], ReadingPlan.Plain));
            family.Gives(database.Location, values, "/r/p[v > 3]/@id", "/r/p[not(v = 4)]/@id");
        });
    }

    [Theory]
    [InlineData(Engine.Postgres, "text COLLATE nocase", "'red'", "'RED'")]
    [InlineData(Engine.Postgres, "numeric", "1.0", "1.00")]
    [InlineData(Engine.Postgres, "interval", "'1 day'", "'24 hours'")]
    [InlineData(Engine.Sqlite, "text COLLATE NOCASE", "'red'", "'RED'")]
    [InlineData(Engine.Sqlite, "text COLLATE RTRIM", "'red'", "'red '")]
    public void A_predicate_does_not_split_a_group_of_equal_values_that_print_apart(Engine engine, string type, string one, string other)
    {
        var collation = engine == Engine.Postgres ? $"{RandomSchema.NoCase};" : "";
        using var database = TestDatabase.Create(
            engine,
            $"{collation} CREATE TABLE t (id {type}); INSERT INTO t VALUES ({one}), ({other}), ({other})"
        );
        var texts = new[] { one, other }.Select(literal => literal == "'24 hours'" ? "24:00:00" : literal.Trim('\''));
        string[] queries = [.. texts.Select(text => $"/r/p[@id = '{text}']")];

        new Family("SELECT $p.n AS v") { Parent = "SELECT id, count(*) AS n FROM t GROUP BY id" }.Gives(database.Location, "3", queries);
        new Family("SELECT $p.n AS v") { Parent = "SELECT CAST(t.id AS text) AS id, count(*) AS n FROM t GROUP BY t.id" }.Gives(
            database.Location,
            "3",
            queries
        );
        new Family("SELECT 1 AS v") { Parent = "SELECT DISTINCT id FROM t" }.Gives(database.Location, "1", queries);
        new Family("SELECT 1 AS v") { Parent = "SELECT id FROM t INTERSECT SELECT id FROM t" }.Gives(database.Location, "1", queries);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_predicate_on_a_plain_column_is_decided_before_the_computed_columns_beside_it(Engine engine)
    {
        using var database = TestDatabase.Create(engine, Family.Tables);
        var family = new Family("SELECT $p.id AS v") { Parent = $"SELECT id, {FailsOnZero(engine, "n")} AS x FROM child" };
        var fired = Rule.None;
        var mapping = family.Mapping.Replace("""{ "attribute":""", """{ "attribute": "x", "value": "$p.x" }, { "attribute":""");
        using var publication = Plan.Default.Open(database.Location, mapping, rule => fired |= rule);

        Assert.Equal("5", Family.Values(Plan.Text(publication, ["/r/p[@id = 5][@x != 'false']"])));
        Assert.True(fired.HasFlag(Rule.FilterInPlace));
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_run_does_not_see_what_is_committed_during_it(Engine engine)
    {
        using var database = TestDatabase.Create(engine, (engine == Engine.Sqlite ? "PRAGMA journal_mode = WAL;" : "") + Family.Tables);
        var change = new Lazy<object?>(() => database.Execute("DELETE FROM child"));
        var family = new Family("SELECT count(*) AS v FROM child WHERE up = $p.id");
        using var publication = Plan.Default.Open(database.Location, family.Mapping, rule => _ = change.Value);

        Assert.Equal(Family.Each(_ => $"2"), Family.Values(Plan.Text(publication, [])));
        Assert.Equal(Family.Each(_ => $"0"), Family.Values(Plan.Text(publication, [])));
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_query_that_fails_as_written_fails_every_plan(Engine engine)
    {
        using var database = TestDatabase.Create(engine, Family.Tables);
        var family = new Family($"SELECT id AS v FROM child WHERE up = $p.id AND {FailsOnZero(engine, "(24 - n)")}");

        Assert.All(Plan.All, plan =>
        {
            using var publication = plan.Open(database.Location, family.Mapping);
            Assert.Equal(Fault.Input, Assert.Throws<RewriterException>(() => Plan.Text(publication, [])).Fault);
        });
    }

    private static string Where(string condition) => $"\"where\": \"{condition}\",";

    // True for a positive number.
    private static string FailsOnZero(Engine engine, string number) =>
        engine == Engine.Sqlite ? $"abs(-9223372036854775807 - 1 + {number}) > 0" : $"100 / {number} > 0";
}
