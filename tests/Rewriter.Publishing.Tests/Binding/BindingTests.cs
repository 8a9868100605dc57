using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Publishing.Statements;
using Rewriter.Testing;
using Rewriter.Trees;

namespace Rewriter.Publishing.Tests.Binding;

/// <summary>What holds on both engines.</summary>
public abstract class BindingTests : IClassFixture<BindingTests.Staff>
{
    private readonly TestDatabase database;

    private protected BindingTests(Staff staff, Engine engine) => database = staff.On(engine);

    [Fact]
    public void A_reference_finds_the_nearest_variable_in_any_letter_case()
    {
        var outer = Bind(
            """
            { "element": "a", "for": "x", "query": "SELECT * FROM person", "children": [
              { "element": "b", "for": "x", "query": "SELECT name FROM person WHERE boss = $x.ID", "value": "$x.NAME" } ] }
            """
        );

        var inner = outer.Children[0];
        Assert.Equal((outer, "id"), (inner.Rows!.Query.Arguments[0].Owner, inner.Rows.Query.Arguments[0].Column.Name));
        Assert.Equal((inner, "name"), (inner.Value!.Owner, inner.Value.Column.Name));
    }

    [Fact]
    public void Letter_case_counts_where_two_columns_differ_by_it()
    {
        const string Node = """{ "element": "a", "for": "x", "query": "SELECT 1 AS \"Name\", 2 AS \"name\"", "value": "$x.VALUE" }""";

        Assert.Equal(1, Bind(Node.Replace("VALUE", "name", StringComparison.Ordinal)).Value!.Column.Ordinal);
        Assert.Equal(0, Bind(Node.Replace("VALUE", "Name", StringComparison.Ordinal)).Value!.Column.Ordinal);
        Assert.Equal("ambiguous-column", Refusal(Node.Replace("VALUE", "NAME", StringComparison.Ordinal)).Code);
    }

    [Theory]
    [InlineData(
        """{ "element": "a", "for": "x", "query": "SELECT * FROM person", "value": "$x.nmae" }""",
        "unknown-column",
        "Did you mean \"name\"?"
    )]
    [InlineData(
        """{ "element": "a", "for": "x", "query": "SELECT * FROM person", "key": ["idd"] }""",
        "unknown-column",
        "Did you mean \"id\"?"
    )]
    [InlineData(
        """{ "element": "a", "for": "row", "query": "SELECT * FROM person", "value": "$rwo.id" }""",
        "unknown-variable",
        "Did you mean \"row\"?"
    )]
    [InlineData(
        """{ "element": "a", "for": "x", "query": "SELECT * FROM person WHERE id = $x.id" }""",
        "unknown-variable",
        "nodes around it"
    )]
    [InlineData("""{ "element": "a", "value": "$param.who" }""", "unknown-parameter", "Declare it")]
    [InlineData("""{ "like": "x", "query": "SELECT * FROM person" }""", "unknown-variable", "like")]
    [InlineData("""{ "element": "a", "for": "x", "query": "SELECT * FROM persons" }""", "bad-sql", "persons")]
    [InlineData("""{ "element": "a", "for": "x", "query": "SELECT * FROM person", "where": "nonsense($x.id)" }""", "bad-sql", "nonsense")]
    [InlineData("""{ "element": "a", "for": "x", "query": "DELETE FROM person RETURNING *" }""", "not-a-select", "only read")]
    [InlineData("""{ "element": "a", "for": "x", "query": "SELECT 1", "db": "other" }""", "no-database", "--db other=")]
    [InlineData(
        """{ "element": "a", "for": "x", "query": "SELECT * FROM person a, person b", "value": "$x.id" }""",
        "ambiguous-column",
        "AS"
    )]
    [InlineData(
        """{ "element": "a", "for": "x", "query": "SELECT * FROM person p ORDER BY p.name DESC, 1 LIMIT 2" }""",
        "order-by",
        """["name desc", "id"]"""
    )]
    [InlineData("""{ "element": "a", "for": "x", "query": "SELECT id FROM person ORDER BY lower(name)" }""", "order-by", "select each")]
    public void A_mistake_is_named_with_its_place_and_remedy(string node, string code, string text)
    {
        var refusal = Refusal(node);

        Assert.Equal((code, "mapping.json", 2), (refusal.Code, refusal.Place?.File, refusal.Place?.Line));
        Assert.Contains(text, refusal.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void Of_queries_described_together_the_wrong_one_is_named()
    {
        var refusal = Refusal(
            """
            { "element": "a", "for": "x", "query": "SELECT * FROM person" },
            { "element": "b", "for": "x", "query": "SELECT wrong FROM person" },
            { "element": "c", "for": "x", "query": "SELECT id FROM person" }
            """
        );

        Assert.Equal(3, refusal.Place!.Line);
    }

    [Theory]
    [InlineData("""  "query": "SELECT * FROM person" """, "id name boss")]
    [InlineData("""  "query": "SELECT * FROM person", "key": ["id"], "orderBy": ["name desc"] """, "name- id")]
    [InlineData("""  "query": "SELECT * FROM person ORDER BY id", "key": ["id"] """, "id")]
    [InlineData("""  "query": "SELECT * FROM person order by 2 desc nulls last", "key": ["id"] """, "name- id")]
    [InlineData("""  "query": "SELECT * FROM (SELECT * FROM person ORDER BY name) p WHERE name <> ' ORDER BY x'", "key": ["id"] """, "id")]
    public void Rows_sort_by_order_then_key_or_else_every_column(string keys, string order)
    {
        var rows = Bind($$"""{ "element": "a", "for": "x", {{keys}} }""").Rows!;

        Assert.Equal(order, string.Join(' ', rows.Order.Select(term => term.Column.Name + (term.Descending ? "-" : ""))));
    }

    [Fact]
    public void Twin_and_unnamed_columns_can_be_selected_by_name()
    {
        var rows = Bind(
            """
            { "element": "a", "for": "x", "query": "SELECT * FROM person", "children": [
              { "element": "b", "for": "y", "query": "SELECT $x.boss, a.id, b.id FROM person a, person b WHERE a.id = 1 AND b.id = 2", "value": "$y.boss" } ] }
            """
        )
            .Children[0]
            .Rows!;

        var sum = string.Join(" * 10 + ", rows.Columns.Select(column => $"q.\"{column.Name}\""));
        var context = new SqlContext(database.Databases[""].Dialect, Aliases.Avoiding([]), Rule.All);
        Assert.Equal("82", $"{database.Execute($"SELECT {sum} FROM ({context.Dialect.Print(context.Leaf(rows.Query, _ => "7"))}) AS q")}");
    }

    [Fact]
    public void Recursion_unrolls_without_the_database_on_any_thread()
    {
        var mapping = Mapping(
            """
            { "element": "p", "for": "p", "query": "SELECT * FROM person WHERE boss IS NULL", "where": "$p.id > 0", "key": ["id"], "children": [
              { "attribute": "name", "value": "$p.name" },
              { "like": "p", "query": "SELECT * FROM person WHERE boss = $p.id", "maxDepth": 9 } ] }
            """
        );
        var stored = database.Bind(mapping).Tree.Descriptions.ToJson();
        var top = TreeBinder.Bind(MappingReader.Read(mapping, "mapping.json"), Descriptions.FromJson(stored)).Root.Children[0];

        var deep = Enumerable
            .Range(0, 8)
            .AsParallel()
            .Select(_ => Enumerable.Range(0, 9).Aggregate(top, (node, _) => node.Children[1]))
            .Distinct()
            .Single();

        Assert.Equal((10, true, false), (deep.Level, deep.IsTooDeep, deep.Parent!.IsTooDeep));
        Assert.Equal((deep.Parent, deep), (deep.Rows!.Query.Arguments[0].Owner, deep.Children[0].Value!.Owner));
        Assert.Null(deep.Where);
        Assert.DoesNotContain("SELECT", stored, StringComparison.Ordinal);
    }

    [Fact]
    public void A_column_that_only_a_deeper_level_lacks_is_found_at_once()
    {
        var refusal = Refusal(
            """
            { "element": "p", "for": "p", "query": "SELECT * FROM person", "children": [
              { "like": "p", "query": "SELECT name FROM person WHERE boss = $p.id" } ] }
            """
        );

        Assert.Equal("unknown-column", refusal.Code);
    }

    private static string Mapping(string nodes) =>
        $$"""
            { "version": 1, "root": { "element": "r", "children": [
            {{nodes}} ] } }
            """;

    private TagNode Bind(string nodes) => database.Bind(Mapping(nodes)).Tree.Root.Children[0];

    private Diagnostic Refusal(string nodes)
    {
        var error = Assert.Throws<RewriterException>(() => Bind(nodes));
        Assert.Equal(Fault.Input, error.Fault);
        return error.Diagnostic;
    }

    public sealed class Staff : IDisposable
    {
        private TestDatabase? database;

        public void Dispose() => database?.Dispose();

        internal TestDatabase On(Engine engine) =>
            database ??= TestDatabase.Create(
                engine,
                """
                CREATE TABLE person (id integer PRIMARY KEY, name text, boss integer);
                INSERT INTO person VALUES (1, 'Ada', NULL), (2, 'Bo', 1)
                """
            );
    }

    public sealed class OnSqlite(Staff staff) : BindingTests(staff, Engine.Sqlite)
    {
        [Fact]
        public void A_reference_in_a_limit_needs_a_value()
        {
            var outer = Bind(
                """
                { "element": "a", "for": "x", "query": "SELECT * FROM person", "children": [
                  { "element": "b", "for": "y", "query": "SELECT * FROM person LIMIT $x.id" },
                  { "element": "c", "for": "y", "query": "SELECT * FROM person WHERE boss = $x.id LIMIT 1" } ] }
                """
            );

            Assert.Equal([true, false], outer.Children.Select(child => child.Rows!.Query.Facts.NeedsValues));
        }
    }

    public sealed class OnPostgres(Staff staff) : BindingTests(staff, Engine.Postgres)
    {
        [Fact]
        public void Columns_know_their_kind_type_precision_and_collation()
        {
            database.Execute(
                """
                CREATE TYPE mood AS ENUM ('sad'); CREATE DOMAIN price AS numeric(8, 2);
                CREATE TABLE typed (a smallint, b price, c numeric, d char(3), e varchar(9) COLLATE "C", f mood, g mood[], h timestamptz, i name, j numeric(4), k numeric(2, -3))
                """
            );

            var columns = Bind("""{ "element": "a", "for": "x", "query": "SELECT * FROM typed" }""").Rows!.Columns;

            Assert.Equal(
                [
                    "Integer smallint 5",
                    "Decimal numeric 8",
                    "Decimal numeric",
                    "PaddedText bpchar",
                    "Text character varying \"C\"",
                    "Other mood",
                    "Other mood[]",
                    "TimestampWithZone timestamp with time zone",
                    "Other name \"C\"",
                    "Decimal numeric 4",
                    "Decimal numeric",
                ],
                columns.Select(column => $"{column.Kind} {column.TypeName} {column.Precision}{column.Collation}".Trim())
            );
        }

        [Theory]
        [InlineData("WITH gone AS (DELETE FROM person RETURNING *) SELECT * FROM gone")]
        [InlineData("WITH one AS (SELECT 1) DELETE FROM person")]
        [InlineData("SELECT * INTO copy FROM person")]
        public void A_query_that_writes_is_refused_and_changes_nothing(string query)
        {
            Refusal($$"""{ "element": "a", "for": "x", "query": "{{query}}" }""");

            Assert.Equal("2 true", database.Execute("SELECT count(*) || ' ' || (to_regclass('copy') IS NULL) FROM person"));
        }

        [Fact]
        public void Describing_computes_nothing_with_an_argument()
        {
            var outer = Bind(
                """
                { "element": "a", "for": "x", "query": "SELECT * FROM person", "children": [
                  { "element": "b", "for": "y", "query": "SELECT 1 / coalesce($x.id, 0) AS share, pg_sleep(1000) LIMIT $x.id" } ] }
                """
            );

            Assert.Equal(ValueKind.Integer, outer.Children[0].Rows!.Columns[0].Kind);
        }
    }
}
