using Rewriter.Library.Tests.Plans;
using Rewriter.Publishing.Statements;
using Rewriter.Testing;

namespace Rewriter.Library.Tests.Providers;

public class PostgresSqlTests
{
    private const string Typed = """
        CREATE TYPE site AS (floor integer, spot point);
        ALTER TABLE parent ADD tags integer[], ADD site site;
        UPDATE parent SET tags = ARRAY[id, id + 50], site = ROW(id + 50, point(id, 0))
        """;

    [Theory]
    [InlineData("SELECT id AS v FROM child WHERE id = ANY($p.tags) AND id > 12", "")]
    [InlineData("SELECT $p.tags[2] AS v", "")]
    [InlineData("SELECT (ARRAY(SELECT generate_series(51, 62)))[$p.id] AS v", "")]
    [InlineData("SELECT v FROM unnest($p.tags[2:$p.id + 1]) AS v", "")]
    [InlineData("SELECT ($p.site).floor AS v", "")]
    [InlineData("SELECT id AS v FROM child WHERE id BETWEEN 13 AND 70", "$c.v = ANY($p.tags)")]
    [InlineData("SELECT id AS v FROM child WHERE id BETWEEN 50 AND 70", "$c.v = $p.tags[2] AND $c.v = ($p.site).floor")]
    public void A_reference_stands_wherever_a_value_of_its_type_can(string query, string where) =>
        new Family(query) { OnChild = where == "" ? "" : $"\"where\": \"{where}\"," }.Gives(
            Engine.Postgres,
            Typed,
            Family.Each(i => $"{i + 50}"),
            "/r/p[v = 53]/@id"
        );

    [Fact]
    public void An_integer_parameter_works_in_date_arithmetic() =>
        new Family("SELECT DATE '2027-01-20' - $param.days + $p.id AS v")
        {
            OnChild = """ "where": "$c.v + $param.days > DATE '2027-01-20'", """,
        }.Gives(Engine.Postgres, "", Family.Each(i => $"2027-01-{17 + i}"), "/r/p[v = '2027-01-20']/@id");

    [Theory]
    [InlineData("p")]
    [InlineData("fee")]
    [InlineData("rw_q")]
    public void An_alias_stands_for_its_whole_row(string alias) =>
        new Family($"SELECT to_jsonb({alias}) ->> 'up' AS v FROM child {alias} WHERE id = 2 * $p.id").Gives(
            Engine.Postgres,
            "",
            Family.Each(i => $"{i}"),
            "/r/p[v = 3]/@id"
        );

    [Theory]
    [InlineData("lower(n, 0)")]
    [InlineData("n @> 0")]
    public void A_user_s_function_under_a_built_in_name_does_not_meet_the_rows_of_unpublished_parents(string condition) =>
        new Family($"SELECT id AS v FROM child WHERE up = $p.id AND {condition}").Gives(
            Engine.Postgres,
            """
            CREATE FUNCTION public.lower(integer, integer) RETURNS boolean IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN 99 / $1 > $2; END';
            CREATE OPERATOR @> (LEFTARG = integer, RIGHTARG = integer, FUNCTION = public.lower)
            """,
            Family.Each(i => $"{2 * i - 1} {2 * i}"),
            "/r/p[not(v = 3)]/@id"
        );

    [Fact]
    public void Rows_without_a_key_sort_by_the_text_of_a_composite_that_has_no_order() =>
        new Family("SELECT site, id AS v FROM parent WHERE id BETWEEN $p.id AND 3").Gives(
            Engine.Postgres,
            $"{Typed}; UPDATE parent SET site.floor = 9 - id",
            "3 2 1|3 2|3|||||||||",
            "/r/p/v[2]"
        );

    [Fact]
    public void A_view_that_is_named_as_its_table_hides_its_rows_when_they_are_regrouped()
    {
        var fired = new Family("SELECT id AS v FROM child WHERE up = $p.id ORDER BY v DESC NULLS LAST LIMIT 1").Gives(
            Engine.Postgres,
            "CREATE SCHEMA stored; ALTER TABLE child SET SCHEMA stored; CREATE VIEW child AS SELECT * FROM stored.child WHERE id <> 4",
            Family.Each(i => $"{(i == 2 ? 3 : 2 * i)}")
        );

        Assert.True(fired.HasFlag(Rule.Regroup));
    }

    [Fact]
    public void An_aggregate_under_a_padded_key_counts_padded_and_unpadded_values_together() =>
        new Family("SELECT count(*) AS v FROM child WHERE code = $p.code")
        {
            Parent = "SELECT id, CAST(id AS char(5)) AS code FROM parent",
        }.Gives(
            Engine.Postgres,
            "ALTER TABLE child ADD code varchar(9); UPDATE child SET code = up || repeat(' ', id % 2); ANALYZE",
            Family.Each(_ => $"2")
        );

    [Fact]
    public void A_type_in_a_schema_that_the_role_may_not_use_is_passed_to_children_and_paged_by()
    {
        using var database = TestDatabase.Create(
            Engine.Postgres,
            """
            CREATE SCHEMA closed; CREATE TYPE closed.size AS ENUM ('small', 'large');
            CREATE TABLE closed.box AS SELECT id, CAST(CASE WHEN id < 3 THEN 'large' ELSE 'small' END AS closed.size) AS size
            FROM generate_series(1, 5) AS id;
            CREATE VIEW box AS SELECT * FROM closed.box; GRANT SELECT ON box TO PUBLIC
            """
        );
        var family = new Family("SELECT id AS v FROM box WHERE size = $p.size")
        {
            Parent = "SELECT * FROM box",
            OnParent = """ "orderBy": ["size"], """,
        };

        // A role that every server has, and that has no privilege on any schema.
        var reader = $"{database.Location}{(database.Location.Contains('?') ? '&' : '?')}options=-c%20role%3Dpg_read_all_settings";
        family.Gives(reader, "3 4 5|3 4 5|3 4 5|1 2|1 2", "/r/p/@id", "/r/p[4]", "/r/p[v = 2]/@id");
    }

    [Fact]
    public void A_plain_column_reaches_its_index_beside_a_computed_one()
    {
        using var database = TestDatabase.Create(Engine.Postgres, Family.Tables);
        var family = new Family("SELECT pg_stat_get_xact_tuples_returned(CAST('child' AS regclass)) + $p.x AS v")
        {
            Parent = "SELECT id, 0 / id AS x FROM child",
        };
        using var publication = Plan.Default.Open(database.Location, family.Mapping);

        // The value counts the rows that scans of the table have read.
        Assert.Equal("0", Family.Values(Plan.Text(publication, ["/r/p[@id = 5]"])));
    }
}
