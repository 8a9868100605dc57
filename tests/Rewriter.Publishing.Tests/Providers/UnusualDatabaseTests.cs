using System.Xml.Linq;
using Rewriter.Diagnostics;
using Rewriter.Testing;

namespace Rewriter.Publishing.Tests.Providers;

/// <summary>PostgreSQL databases with settings and types other than the defaults.</summary>
public class UnusualDatabaseTests
{
    [Fact]
    public void Every_type_publishes_the_same_text_and_passes_as_a_value_whatever_the_settings()
    {
        (string Type, string Value, string Text)[] samples =
        [
            ("mood", "fine", "fine"),
            ("feeling", "sad", "sad"),
            ("price", "12.5", "12.50"),
            ("mood[]", "{sad,NULL}", "{sad,NULL}"),
            ("text[]", "{\"a b\",c}", "{\"a b\",c}"),
            ("jsonb", "{\"b\":1,\"a\":[]}", "{\"a\": [], \"b\": 1}"),
            ("json", "{\"b\":1}", "{\"b\":1}"),
            ("uuid", "A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"),
            ("interval", "P1M2DT3H", "1 mon 2 days 03:00:00"),
            ("numeric", "12345678901234567890123456789012345678901234567890.10", "12345678901234567890123456789012345678901234567890.10"),
            ("date", "2027-01-02", "2027-01-02"),
            ("timestamptz", "2027-01-02 09:30+02", "2027-01-02T07:30:00Z"),
            ("date[]", "{2027-01-02}", "{2027-01-02}"),
            ("double precision", "0.30000000000000004", "0.30000000000000004"),
            ("bytea", "\\x00ff10", "AP8Q"),
            ("point", "(1,2)", "(1,2)"),
            ("xml", "<a>b</a>", "<a>b</a>"),
            ("int4range", "[1,2]", "[1,3)"),
            ("pair", "(1,)", "(1,)"),
            ("bit(3)", "101", "101"),
            ("text", "a\\b", "a\\b"),
        ];
        using var database = TestDatabase.Create(
            Engine.Postgres,
            $"""
            CREATE TYPE mood AS ENUM ('sad', 'fine'); CREATE DOMAIN feeling AS mood; CREATE DOMAIN price AS numeric(8, 2); CREATE TYPE pair AS (a int, b int);
            CREATE TABLE t AS SELECT {string.Join(", ", samples.Select((sample, i) => $"CAST('{sample.Value}' AS {sample.Type}) AS c{i}"))}
            """
        );
        string[] settings =
        [
            "DateStyle = 'German, DMY'",
            "TimeZone = 'Pacific/Chatham'",
            "IntervalStyle = iso_8601",
            "extra_float_digits = -3",
            "bytea_output = escape",
            "standard_conforming_strings = off",
            "default_transaction_isolation = serializable",
            "client_encoding = LATIN2",
        ];
        database.Execute(string.Concat(settings.Select(setting => $"ALTER DATABASE {database.Name} SET {setting};")));
        var nodes = samples.Select(
            (_, i) =>
                $$"""
                    { "element": "own", "value": "$t.c{{i}}" }, { "element": "passed", "for": "p", "query": "SELECT $t.c{{i}} AS v", "value": "$p.v" }
                    """
        );
        var mapping = $$"""
            { "version": 1, "root": { "element": "r", "children": [
              { "element": "t", "for": "t", "query": "SELECT * FROM t", "children": [ {{string.Join(',', nodes)}} ] } ] } }
            """;

        var row = XElement.Parse(Publish.Text(database.Location, mapping)).Element("t")!;

        Assert.Equal(samples.Select(sample => sample.Text), row.Elements("own").Select(element => element.Value));
        Assert.Equal(samples.Select(sample => sample.Text), row.Elements("passed").Select(element => element.Value));
        foreach (var text in new[] { "a\\b", "2027-01-02T07:30:00Z", "1 mon 2 days 03:00:00", "0.30000000000000004" })
        {
            Assert.Equal($"<r><t><own>{text}</own></t></r>", Publish.Text(database.Location, mapping, $"//own[. = '{text}']"));
        }
    }

    [Fact]
    public void A_value_of_a_hundred_megabytes_publishes()
    {
        using var database = TestDatabase.Create(Engine.Postgres, "CREATE TABLE t AS SELECT 1 AS id");
        var file = Path.GetTempFileName();
        try
        {
            var mapping = Publish
                .Values("SELECT id, repeat('123456789<', 10000000 * id) AS v FROM t")
                .Replace("\"for\"", "\"key\": [\"id\"], \"for\"", StringComparison.Ordinal);
            Publish.To(Publishing.Output.Destination.File(file), database.Bind(mapping), []);

            Assert.InRange(new FileInfo(file).Length - (10_000_000 * "123456789&lt;".Length), "<r><v></v></r>".Length, 100);
        }
        finally
        {
            File.Delete(file);
        }
    }

    [Theory]
    [InlineData("LATIN1", "Müller")]
    [InlineData("EUC_JP", "日本")]
    [InlineData("SQL_ASCII", "Müller")]
    public void A_database_in_another_encoding_publishes_utf8_and_takes_any_query(string encoding, string name)
    {
        using var database = TestDatabase.CreateOn(
            TestDatabase.Server,
            $"CREATE TABLE t (v text); INSERT INTO t VALUES ('a'), ('{name}')",
            $"ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0"
        );

        Assert.Equal(
            $"<r><v>{name}</v></r>",
            Publish.Text(database.Location, Publish.Values("SELECT v FROM t"), $"//v[. = '{name}' or contains(., '😀')]")
        );
    }

    [Theory]
    [InlineData("SELECT nextval('s') AS v")]
    [InlineData("SELECT empty() AS v")]
    [InlineData("SELECT v FROM t FOR UPDATE")]
    [InlineData("SELECT set_config('transaction_read_only', 'off', true), empty() AS v")]
    public void A_mapping_that_tries_to_write_fails_and_changes_nothing(string query)
    {
        using var database = TestDatabase.Create(
            Engine.Postgres,
            """
            CREATE TABLE t AS SELECT 1 AS v; CREATE SEQUENCE s; CREATE FUNCTION empty() RETURNS integer LANGUAGE sql AS 'DELETE FROM t RETURNING v'
            """
        );

        var error = Assert.Throws<RewriterException>(() => Publish.Text(database.Location, Publish.Values(query)));

        Assert.Equal(("not-read-only", Fault.Input, 2), (error.Diagnostic.Code, error.Fault, error.Diagnostic.Place?.Line));
        Assert.Equal("1 1", database.Execute("SELECT count(*) || ' ' || nextval('s') FROM t"));
    }
}
