using System.Data.Common;
using System.Xml;
using System.Xml.Linq;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Scaffolding;
using Rewriter.Publishing.Tests.Providers;
using Rewriter.Testing;

namespace Rewriter.Publishing.Tests.Scaffolding;

/// <summary>The judge is the database's own foreign key: a value belongs to the first parent that lets it be inserted.</summary>
public class ForeignKeyTests
{
    private const string PostgresTypes = """
        CREATE EXTENSION citext; CREATE COLLATION nocase (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
        CREATE DOMAIN code AS char(4); CREATE DOMAIN short_code AS code; CREATE DOMAIN word AS text COLLATE nocase;
        CREATE TYPE mood AS ENUM ('a', 'A', 'b')
        """;

    private const string Words = "'a'|'A'|'a '|'b'|'B '";
    private const string Anything = $"{Words}|1|'1'|'01'|' 1 '|1.0|'1.0'|1.5|'1.50'|'1e0'|'1x'|0|''|x'31'|x'61'|9007199254740993";

    private static readonly string[] SqliteTypes =
    ["INT", "REAL", "TEXT", "", "TEXT COLLATE NOCASE", "COLLATE RTRIM", "INT COLLATE NOCASE"];

    public static IEnumerable<object[]> SqlitePairs =>
        SqliteTypes.Append("INTEGER").SelectMany(parent => SqliteTypes.Select(child => new object[] { parent, child }));

    [Theory]
    [MemberData(nameof(SqlitePairs))]
    public void Joins_use_the_affinity_and_collation_of_a_sqlite_parent(string parent, string child) =>
        AssertJoins(Engine.Sqlite, "SELECT 1", parent, child, Anything);

    [Theory]
    [InlineData("text", "citext", Words)]
    [InlineData("citext", "citext", Words)]
    [InlineData("char(4)", "text", Words)]
    [InlineData("char(4)", "varchar(4)", Words)]
    [InlineData("text", "char(4)", Words)]
    [InlineData("varchar(4)", "char(4)", Words)]
    [InlineData("varchar(4)", "text", Words)]
    [InlineData("short_code", "text", Words)]
    [InlineData("varchar(4)", "short_code", Words)]
    [InlineData("text COLLATE nocase", "text", Words)]
    [InlineData("text", "text COLLATE nocase", Words)]
    [InlineData("text COLLATE nocase", "text COLLATE nocase", Words)]
    [InlineData("text COLLATE nocase", "char(4) COLLATE \"C\"", Words)]
    [InlineData("text COLLATE \"C\"", "text COLLATE \"POSIX\"", Words)]
    [InlineData("word", "text", Words)]
    [InlineData("mood", "mood", "'a'|'A'|'b'")]
    [InlineData("date", "timestamp", "'2027-01-31'|'2027-01-31 09:30'|'2027-02-01'")]
    [InlineData("timestamp", "date", "'2027-01-31'|'2027-01-31 09:30'|'2027-02-01'")]
    [InlineData("real", "integer", "1|16777216|16777217")]
    [InlineData("real", "numeric", "1|0.1|0.100000001")]
    [InlineData("double precision", "numeric", "1|0.1|0.10000000000000000001")]
    [InlineData("numeric", "integer", "1.0|2|2.4")]
    public void Joins_use_the_equality_and_collation_of_a_postgres_parent(string parent, string child, string values) =>
        AssertJoins(Engine.Postgres, PostgresTypes, parent, child, values);

    [Fact]
    public void An_equality_outside_the_search_path_is_named_with_its_schema() =>
        AssertJoins(Engine.Postgres, "CREATE SCHEMA ext; CREATE EXTENSION citext SCHEMA ext", "ext.citext", "ext.citext", Words);

    [Theory]
    [InlineData(Engine.Sqlite, "INTEGER", "BIGINT")]
    [InlineData(Engine.Sqlite, "NUMERIC", "REAL")]
    [InlineData(Engine.Sqlite, "TEXT COLLATE NOCASE", "VARCHAR(9) COLLATE nocase")]
    [InlineData(Engine.Postgres, "bigint", "integer")]
    [InlineData(Engine.Postgres, "numeric", "integer")]
    [InlineData(Engine.Postgres, "varchar(9)", "text COLLATE \"C\"")]
    [InlineData(Engine.Postgres, "date", "timestamp")]
    public void The_same_comparison_is_written_plainly(Engine engine, string parent, string child)
    {
        using var database = TestDatabase.Create(
            engine,
            $"CREATE TABLE p (k {parent} PRIMARY KEY); CREATE TABLE c (r {child} NOT NULL REFERENCES p)"
        );

        Assert.Contains("\"SELECT * FROM c WHERE r = $p.k\"", Scaffolder.Write(database.Databases[""], null, [], [], default));
    }

    [Theory]
    [InlineData(Engine.Sqlite, "(a TEXT COLLATE NOCASE, b INT, PRIMARY KEY (b, a))", "(a, b)")]
    [InlineData(Engine.Sqlite, "(a TEXT, b INT, PRIMARY KEY (a COLLATE NOCASE, b)) WITHOUT ROWID", "")]
    [InlineData(Engine.Postgres, "(a text COLLATE nocase, b char(2), PRIMARY KEY (b, a))", "(a, b)")]
    public void Each_column_of_a_composite_key_has_its_own_comparison(Engine engine, string parent, string referenced)
    {
        using var database = TestDatabase.Create(
            engine,
            $"""
            {(engine == Engine.Postgres ? PostgresTypes : "PRAGMA foreign_keys = ON")};
            CREATE TABLE p {parent}; INSERT INTO p VALUES ('x', '1'), ('x', '2'), ('y', '1');
            CREATE TABLE c (n integer PRIMARY KEY, a text NOT NULL, b text NOT NULL, FOREIGN KEY (a, b) REFERENCES p {referenced});
            INSERT INTO c VALUES (1, 'X', '1 '), (2, 'x', '2');
            CREATE TABLE link (n integer NOT NULL REFERENCES c, a text, b text, FOREIGN KEY (a, b) REFERENCES p {referenced});
            INSERT INTO link VALUES (1, 'Y', '1 ')
            """
        );

        Assert.Equal(
            ["x1 1 y1", "x2 2 "],
            Document(database)
                .Descendants("c")
                .Select(c => $"{Key(c.Parent!)} {c.Attribute("n")!.Value} {string.Concat(c.Elements().Select(Key))}")
        );

        static string Key(XElement p) => p.Attribute("a")!.Value + p.Attribute("b")!.Value;
    }

    [Theory]
    [InlineData(Engine.Sqlite, "CREATE TABLE p (k INT); INSERT INTO p VALUES (1), (1)", "r INT NOT NULL REFERENCES p (k)", "1")]
    [InlineData(
        Engine.Sqlite,
        "CREATE TABLE p (k TEXT COLLATE NOCASE, UNIQUE (k COLLATE BINARY)); INSERT INTO p VALUES ('a'), ('A')",
        "r TEXT NOT NULL REFERENCES p (k)",
        "'a'"
    )]
    [InlineData(
        Engine.Sqlite,
        "CREATE TABLE p (k ANY PRIMARY KEY) STRICT; INSERT INTO p VALUES (1), ('1')",
        "r INT NOT NULL REFERENCES p",
        "1"
    )]
    [InlineData(Engine.Sqlite, "CREATE TABLE p (k TEXT PRIMARY KEY)", "r TEXT PRIMARY KEY REFERENCES p", "NULL")]
    [InlineData(
        Engine.Postgres,
        "CREATE TABLE p (k integer PRIMARY KEY); CREATE TABLE heir () INHERITS (p); INSERT INTO p VALUES (1); INSERT INTO heir VALUES (1)",
        "r integer NOT NULL REFERENCES p",
        "1"
    )]
    [InlineData(Engine.Postgres, "CREATE TABLE p (k integer PRIMARY KEY)", "r integer REFERENCES p, s integer REFERENCES p", "NULL")]
    public void A_row_appears_once_though_its_key_names_no_row_or_two(Engine engine, string parent, string columns, string value)
    {
        var unenforced = engine == Engine.Sqlite ? "PRAGMA foreign_keys = OFF;" : "";
        using var database = TestDatabase.Create(
            engine,
            $"{unenforced} {parent}; CREATE TABLE c ({columns}); INSERT INTO c (r) VALUES ({value})"
        );

        Assert.Single(Document(database).Descendants("c"));
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void No_name_in_the_survey_captures_a_table_or_column(Engine engine)
    {
        string[] names = ["c", "climb", "climb2", "p"];
        using var database = TestDatabase.Create(
            engine,
            string.Join(
                ';',
                names.Select(name =>
                    $"CREATE TABLE {name} (above integer PRIMARY KEY, depth integer REFERENCES {name}, c integer, p integer);"
                    + $"INSERT INTO {name} (above, depth) VALUES (1, NULL), (20, 1)"
                )
            )
        );

        Assert.Equal(
            names.Select(name => $"""<{name} above="1"><{name} above="20" /></{name}>"""),
            Document(database).Elements().Select(element => element.ToString(SaveOptions.DisableFormatting))
        );
    }

    // Every kind of join that is written: nesting, a link table, a referenced row and recursion.
    private static void AssertJoins(Engine engine, string types, string parent, string child, string literals)
    {
        using var database = TestDatabase.Create(
            engine,
            $"""
            {types};
            CREATE TABLE p (k {parent} PRIMARY KEY, n integer);
            CREATE TABLE c (n integer PRIMARY KEY, r {child} NOT NULL REFERENCES p); CREATE INDEX c_r ON c (r);
            CREATE TABLE c_link (n integer NOT NULL REFERENCES c, far {child} NOT NULL REFERENCES p);
            CREATE TABLE tree (k {parent} PRIMARY KEY, up {child} REFERENCES tree, n integer)
            """
        );
        var owners = Fill(database, literals.Split('|'));
        var expected = owners.Select(owner => $"{owner.Key} in {owner.Value}").Order().ToList();
        var warnings = new List<Diagnostic>();

        var all = Document(database, warnings, null, "p", "c", "c_link", "tree");
        Assert.Empty(warnings);
        Assert.Equal(expected, all.Elements("p").Elements("c").Select(c => $"{Number(c)} in {Number(c.Parent!)}").Order());
        Assert.Equal(expected, all.Elements("p").Elements("c").Elements("p").Select(p => $"{Number(p.Parent!)} in {Number(p)}").Order());
        Assert.Equal(
            expected,
            Document(database, warnings, "c", "p").Elements("c").Elements("p").Select(p => $"{Number(p.Parent!)} in {Number(p)}").Order()
        );
        Assert.Equal(database.Execute("SELECT count(*) FROM tree"), all.Descendants("tree").LongCount());
        Assert.All(all.Elements("tree").Elements("tree"), leaf =>
            Assert.Equal($"{owners[XmlConvert.ToInt32(Number(leaf)) - 100]}", Number(leaf.Parent!))
        );
    }

    // Gives the number of each child that the key accepts, and of its parent.
    private static Dictionary<int, int> Fill(TestDatabase database, string[] values)
    {
        using var connection = TestDatabase.Connect(database.Location);
        bool Try(string sql)
        {
            try
            {
                using var command = connection.CreateCommand();
                command.CommandText = sql;
                command.ExecuteNonQuery();
                return true;
            }
            catch (DbException)
            {
                return false;
            }
        }

        Try("PRAGMA foreign_keys = ON; PRAGMA synchronous = OFF; PRAGMA journal_mode = MEMORY");
        var owners = new Dictionary<int, int>();
        for (var p = 0; p < values.Length; p++)
        {
            if (Try($"INSERT INTO p VALUES ({values[p]}, {p})"))
            {
                Assert.True(Try($"INSERT INTO tree VALUES ({values[p]}, NULL, {p})"));
                for (var c = 0; c < values.Length; c++)
                {
                    if (Try($"INSERT INTO c VALUES ({c}, {values[c]})"))
                    {
                        owners[c] = p;
                    }
                }
            }
        }

        Assert.NotEmpty(owners);
        Assert.True(Try("INSERT INTO c_link SELECT n, r FROM c"));
        foreach (var c in owners.Keys)
        {
            // A key of its own, in whichever spelling the type takes. An enum has none left.
            _ = Try($"INSERT INTO tree VALUES ('{100 + c}', {values[c]}, {100 + c})")
                || Try($"INSERT INTO tree VALUES ('{2100 + c}-01-01', {values[c]}, {100 + c})");
        }

        return owners;
    }

    private static string Number(XElement row) => row.Attribute("n")?.Value ?? row.Element("n")!.Value;

    private static XElement Document(TestDatabase database, List<Diagnostic>? warnings = null, string? root = null, params string[] only) =>
        XElement.Parse(Publish.Text(database.Bind(Scaffolder.Write(database.Databases[""], root, only, warnings ?? [], default))));
}
