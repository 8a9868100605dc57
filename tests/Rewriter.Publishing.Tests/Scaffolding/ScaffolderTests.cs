using System.Xml.Linq;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Scaffolding;
using Rewriter.Publishing.Tests.Providers;
using Rewriter.Testing;

namespace Rewriter.Publishing.Tests.Scaffolding;

public class ScaffolderTests
{
    private const string Shop = """
        CREATE TABLE customer (id integer PRIMARY KEY, name text);
        CREATE TABLE product (sku text PRIMARY KEY, "userId" integer, "2fa" text, "a b" text, a_b text, xmlns text, "select" text, "it's ""$x.y"" é" text);
        CREATE TABLE "Order" (id integer PRIMARY KEY, buyer_id integer NOT NULL REFERENCES customer);
        CREATE TABLE "Order Details" (
          sku text NOT NULL REFERENCES product, "Order Id" integer NOT NULL REFERENCES "Order", line integer NOT NULL, PRIMARY KEY ("Order Id", line));
        CREATE TABLE remark (o integer NOT NULL, l integer NOT NULL, words text, FOREIGN KEY (o, l) REFERENCES "Order Details" ("Order Id", line));
        CREATE TABLE customer_wish (customer_id integer REFERENCES customer, sku text REFERENCES product);
        CREATE VIEW totals AS SELECT count(*) AS n FROM "Order";
        INSERT INTO customer VALUES (1, 'Ada'); INSERT INTO product VALUES ('p', 1, '2', '3', '4', '5', '6', '7'); INSERT INTO "Order" VALUES (5, 1);
        INSERT INTO "Order Details" VALUES ('p', 5, 1); INSERT INTO remark VALUES (5, 1, 'x'), (5, 1, 'x'); INSERT INTO customer_wish VALUES (1, 'p')
        """;

    private const string Product =
        "<userId>1</userId><_2fa>2</_2fa><a_b>3</a_b><a_b2>4</a_b2><_xmlns>5</_xmlns><select>6</select><it_s_x.y_é>7</it_s_x.y_é>";
    private const string Remarks = "<remark><words>x</words></remark><remark><words>x</words></remark>";

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void Each_table_stands_under_its_owner_and_a_link_table_gives_its_far_side(Engine engine)
    {
        using var database = TestDatabase.Create(engine, Shop);

        Assert.Equal(
            $"""<customer id="1"><name>Ada</name><Order id="5"><Order_Details line="1"><sku>p</sku>{Remarks}</Order_Details></Order>"""
                + $"""<product sku="p">{Product}</product></customer><product sku="p">{Product}</product><totals><n>1</n></totals>""",
            Content(database)
        );
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void Under_a_root_come_the_rows_that_refer_to_it_and_those_that_they_refer_to(Engine engine)
    {
        using var database = TestDatabase.Create(engine, Shop);

        Assert.Equal(
            """<Order id="5"><buyer_id>1</buyer_id><buyer id="1"><name>Ada</name></buyer><Order_Details line="1"><sku>p</sku></Order_Details></Order>""",
            Content(database, "order", "customer", "order details")
        );
        Assert.Equal("Did you mean \"customer\"?", Assert.Throws<RewriterException>(() => Content(database, "custmer")).Diagnostic.Remedy);
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void A_table_that_refers_to_itself_nests_only_if_its_rows_form_trees(Engine engine)
    {
        using var database = TestDatabase.Create(
            engine,
            "CREATE TABLE p (id integer PRIMARY KEY, boss integer REFERENCES p); INSERT INTO p VALUES (1, NULL), (2, 1)"
        );
        Assert.Equal("""<p id="1"><p id="2" /></p>""", Content(database));

        database.Execute("UPDATE p SET boss = 2 WHERE id = 1");
        Assert.Equal("""<p id="1"><boss>2</boss></p><p id="2"><boss>1</boss></p>""", Content(database));
    }

    [Fact]
    public void Schemas_partitions_cycles_and_unsortable_types_lose_no_row()
    {
        using var database = TestDatabase.Create(
            Engine.Postgres,
            """
            CREATE SCHEMA "Old"; CREATE TYPE doc AS (body json); CREATE EXTENSION pg_buffercache;
            CREATE TABLE a (id integer PRIMARY KEY, b integer NOT NULL); CREATE TABLE b (id integer PRIMARY KEY, a integer NOT NULL REFERENCES a);
            INSERT INTO a VALUES (1, 2); INSERT INTO b VALUES (2, 1); ALTER TABLE a ADD FOREIGN KEY (b) REFERENCES b;
            CREATE TABLE log (id integer PRIMARY KEY) PARTITION BY RANGE (id); CREATE TABLE log_low PARTITION OF log DEFAULT; INSERT INTO log VALUES (3);
            CREATE TABLE "Old".log (j json, d doc, "N" integer, n integer); INSERT INTO "Old".log VALUES ('1', '(2)', 3, 4);
            CREATE MATERIALIZED VIEW unfilled AS SELECT 1 WITH NO DATA; CREATE TABLE bare ()
            """
        );

        Assert.Equal(
            """<Old_log><j>1</j><d>(2)</d><N>3</N><n>4</n></Old_log><b id="2"><a>1</a><a2 id="1" /></b><public_log id="3" />""",
            Content(database)
        );
        Assert.Equal("<log><j>1</j><d>(2)</d><N>3</N><n>4</n></log>", Content(database, null, "old.*"));
        Assert.Equal("Write Old.log or public.log.", Assert.Throws<RewriterException>(() => Content(database, "log")).Diagnostic.Remedy);
    }

    [Fact]
    public void What_is_broken_in_a_sqlite_catalog_is_passed_over()
    {
        using var database = TestDatabase.Create(
            Engine.Sqlite,
            """
            PRAGMA foreign_keys = OFF; CREATE TABLE gone (x); CREATE VIEW stale AS SELECT * FROM gone; DROP TABLE gone;
            CREATE TABLE t (id integer PRIMARY KEY AUTOINCREMENT, g NOT NULL REFERENCES gone, twice AS (id * 2)); INSERT INTO t VALUES (1, 0);
            CREATE VIRTUAL TABLE search USING fts5(words); INSERT INTO search VALUES ('x')
            """
        );
        var warnings = new List<Diagnostic>();

        Scaffolder.Write(database.Databases[""], null, [], warnings, default);

        Assert.Contains("stale", Assert.Single(warnings).Message, StringComparison.Ordinal);
        Assert.Equal("""<search><words>x</words></search><t id="1"><g>0</g><twice>2</twice></t>""", Content(database));
    }

    [Fact]
    public void A_node_takes_a_line_and_its_query_another()
    {
        using var database = TestDatabase.Create(
            Engine.Sqlite,
            "CREATE TABLE po (id integer PRIMARY KEY); CREATE TABLE line (po int NOT NULL REFERENCES PO, item)"
        );

        Assert.Equal(
            $$"""
            {
              "version": 1,
              "root": { "element": "{{database.Name}}", "children": [
                { "element": "po", "for": "p", "key": ["id"],
                  "query": "SELECT * FROM po", "children": [
                  { "attribute": "id", "value": "$p.id" },
                  { "element": "line", "for": "l",
                    "query": "SELECT * FROM line WHERE po = $p.id", "children": [
                    { "element": "item", "value": "$l.item" }
                  ] }
                ] }
              ] }
            }

            """,
            Scaffolder.Write(database.Databases[""], null, [], [], default)
        );
    }

    [Theory]
    [InlineData(Engine.Sqlite, "PRAGMA foreign_keys = OFF; CREATE TABLE line (po integer NOT NULL REFERENCES po); INSERT INTO line VALUES (9)")]
    [InlineData(
        Engine.Postgres,
        "CREATE TABLE line (po integer NOT NULL); INSERT INTO line VALUES (9); ALTER TABLE line ADD FOREIGN KEY (po) REFERENCES po NOT VALID"
    )]
    public void Rows_whose_owner_is_missing_are_not_lost(Engine engine, string lines)
    {
        using var database = TestDatabase.Create(engine, $"CREATE TABLE po (id integer PRIMARY KEY); {lines}");
        var warnings = new List<Diagnostic>();

        Scaffolder.Write(database.Databases[""], null, [], warnings, default);

        Assert.Equal(("<line><po>9</po></line>", "orphan-rows"), (Content(database), warnings.Single().Code));
    }

    private static string Content(TestDatabase database, string? root = null, params string[] tables)
    {
        var document = Publish.Text(database.Bind(Scaffolder.Write(database.Databases[""], root, tables, [], default)));
        return string.Concat(XElement.Parse(document).Elements().Select(element => element.ToString(SaveOptions.DisableFormatting)));
    }
}
