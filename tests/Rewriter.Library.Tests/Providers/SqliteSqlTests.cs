using Rewriter.Diagnostics;
using Rewriter.Publishing.Statements;
using Rewriter.Testing;

namespace Rewriter.Library.Tests.Providers;

public class SqliteSqlTests
{
    private const string ForeignCollation = """
        ALTER TABLE child ADD note text COLLATE NOCASE; UPDATE child SET note = 'note ' || id;
        PRAGMA writable_schema = ON; UPDATE sqlite_master SET sql = replace(sql, 'NOCASE', 'LOCALIZED')
        """;

    [Fact]
    public void A_column_with_the_collation_of_another_application_is_published_and_copied()
    {
        var family = new Family("SELECT id, note AS v FROM child WHERE up = $p.id") { OnChild = """ "key": ["id"], """ };

        var fired = family.Gives(Engine.Sqlite, ForeignCollation, Family.Each(i => $"note {2 * i - 1} note {2 * i}"), "//v[. = 'note 4']");

        Assert.True(fired.HasFlag(Rule.IndexedCopy));
    }

    [Fact]
    public void Sorting_by_such_a_collation_is_an_error()
    {
        using var database = TestDatabase.Create(Engine.Sqlite, $"{Family.Tables}; {ForeignCollation}");
        var family = new Family("SELECT note AS v FROM child WHERE up = $p.id");

        Assert.Contains("LOCALIZED", Assert.Throws<RewriterException>(() => family.Generate(database.Location)).Message);
    }

    [Fact]
    public void A_view_may_write_a_string_in_double_quotes() =>
        new Family("SELECT v FROM coded WHERE id = $p.id").Gives(
            Engine.Sqlite,
            """
            CREATE VIEW coded AS SELECT id, 'No. ' || id AS v FROM parent;
            PRAGMA writable_schema = ON; UPDATE sqlite_master SET sql = replace(sql, '''', '"')
            """,
            Family.Each(i => $"No. {i}")
        );

    [Fact]
    public void A_misspelt_name_in_double_quotes_is_refused_in_the_mapping()
    {
        using var database = TestDatabase.Create(Engine.Sqlite, Family.Tables);
        var family = new Family("SELECT \"fees\" AS v FROM parent");

        var refusal = Assert.Throws<RewriterException>(() => family.Generate(database.Location)).Diagnostic;

        Assert.Equal("bad-sql", refusal.Code);
        Assert.Contains("fees", refusal.Message);
    }

    [Fact]
    public void A_quote_in_a_bracketed_name_does_not_hide_a_closing_order_by() =>
        new Family("SELECT id AS v, n AS [buyer's] FROM child WHERE up = $p.id ORDER BY v DESC").Gives(
            Engine.Sqlite,
            "",
            Family.Each(i => $"{2 * i} {2 * i - 1}")
        );

    [Theory]
    [InlineData("current_timestamp", true)]
    [InlineData("date()", true)]
    [InlineData("strftime('%s')", true)]
    [InlineData("strftime('%s', '2027-01-31')", false)]
    [InlineData("julianday('NOW')", true)]
    [InlineData("date('2027-01-31', '+1 day')", false)]
    [InlineData("'now'", false)]
    public void Only_SQL_that_reads_the_clock_gets_a_warning(string value, bool warns)
    {
        using var database = TestDatabase.Create(Engine.Sqlite, Family.Tables);

        var warnings = new Family($"SELECT {value} AS v").Generate(database.Location).Warnings;

        Assert.Equal(warns ? ["no-snapshot"] : [], warnings.Select(warning => warning.Code));
    }

    [Theory]
    [InlineData("SELECT group_concat(n, ' ') AS v FROM child WHERE up = $p.id", true)]
    [InlineData("SELECT n AS v, count(*) FROM child WHERE up = $p.id", false)]
    [InlineData("SELECT n AS v FROM child WHERE up = $p.id LIMIT 1", false)]
    [InlineData("SELECT * FROM (SELECT 1), (SELECT n AS v FROM child WHERE up = $p.id ORDER BY up + 0 LIMIT 1)", false)]
    [InlineData("SELECT n AS v, up * 0 AS w FROM child WHERE up = $p.id ORDER BY w NULLS LAST LIMIT 1", false)]
    public void A_result_that_shows_the_order_of_a_covering_index_keeps_it(string query, bool hasBoth) =>
        new Family(query).Gives(
            Engine.Sqlite,
            "ALTER TABLE child ADD filler text; CREATE INDEX covering ON child (n DESC, up)",
            Family.Each(i => $"{2 * i}{(hasBoth ? $" {2 * i - 1}" : "")}"),
            "/r/p[@id = 5]/v"
        );

    [Fact]
    public void A_query_keeps_its_named_index_while_another_reads_a_copy_of_the_table()
    {
        var family = new Family("SELECT sum(n) AS v FROM child WHERE up = $p.id")
        {
            Parent = "SELECT id FROM child INDEXED BY doubled WHERE n * 2 BETWEEN 2 AND 24",
        };

        var fired = family.Gives(Engine.Sqlite, "CREATE INDEX doubled ON child (n * 2)", Family.Each(i => $"{4 * i - 1}"));

        Assert.True(fired.HasFlag(Rule.IndexedCopy));
    }

    [Fact]
    public void A_query_may_name_an_index_that_does_not_serve_its_tie() =>
        new Family("SELECT id AS v FROM child INDEXED BY by_n WHERE n > 0 AND up = $p.id").Gives(
            Engine.Sqlite,
            "CREATE INDEX by_n ON child (n)",
            Family.Each(i => $"{2 * i - 1} {2 * i}"),
            "/r/p[v = 4]/@id"
        );
}
