using Rewriter.Publishing.Statements;
using Rewriter.Testing;

namespace Rewriter.Publishing.Tests.Statements;

public sealed class DecorrelateTests : IDisposable
{
    private readonly TestDatabase database = TestDatabase.Create(
        Engine.Postgres,
        """
        CREATE TABLE t (a integer, b integer, p integer, q integer, "P q" integer, s text, yes boolean);
        CREATE FUNCTION second_of(integer, integer, integer) RETURNS integer LANGUAGE sql IMMUTABLE AS 'SELECT $2';
        CREATE AGGREGATE abs (integer, integer) (SFUNC = second_of, STYPE = integer)
        """
    );

    [Theory]
    [InlineData("SELECT * FROM t WHERE p = $x.id", "SELECT * , p AS rw_tie0 FROM t")]
    [InlineData("select a from t where $x.id=t.\"P q\" order by a", "SELECT a , t.\"P q\" AS rw_tie0 FROM t")]
    [InlineData(
        "SELECT a FROM t WHERE (p = $x.id AND q = $x.n) AND (yes OR b = 1) AND a = 2",
        "SELECT a , p AS rw_tie0, q AS rw_tie1 FROM t WHERE (yes OR b = 1) AND ( a = 2)"
    )]
    [InlineData("SELECT a FROM t WHERE a BETWEEN 1 AND 2 AND p = $x.id", "SELECT a , p AS rw_tie0 FROM t WHERE ( a BETWEEN 1 AND 2)")]
    [InlineData("SELECT a IS DISTINCT FROM b FROM t WHERE p = $x.id", "SELECT a IS DISTINCT FROM b , p AS rw_tie0 FROM t")]
    [InlineData(
        "SELECT md5(s) FROM t WHERE s <> E'\\' OR ' AND s <> $$ OR $$ AND p = $x.id",
        "SELECT md5(s) , p AS rw_tie0 FROM t WHERE ( s <> E'\\' OR ') AND ( s <> $$ OR $$)"
    )]
    [InlineData("SELECT a FROM t WHERE p = $x.id AND a < $x.n", "SELECT a , p AS rw_tie0 FROM t WHERE ( a < ?)")]
    [InlineData("SELECT a AS rw_tie0 FROM t WHERE p = $x.id", "SELECT a AS rw_tie0 , p AS rw1_tie0 FROM t")]
    public void Plain_equalities_come_out(string query, string untied) => Assert.Equal(untied, Untie(query)?.Query.Render(_ => "?"));

    [Theory]
    [InlineData("SELECT * FROM t WHERE p = $x.id OR yes")]
    [InlineData("SELECT * FROM t WHERE yes OR b = 1 AND p = $x.id")]
    [InlineData("SELECT * FROM t WHERE NOT p = $x.id")]
    [InlineData("SELECT * FROM t WHERE p >= $x.id")]
    [InlineData("SELECT * FROM t WHERE p = $x.id + 1")]
    [InlineData("SELECT * FROM t WHERE CASE WHEN yes AND p = $x.id AND b = 1 THEN true END")]
    [InlineData("SELECT * FROM t WHERE (SELECT yes AND p = $x.id)")]
    [InlineData("SELECT sum(a) FROM t WHERE p = $x.id")]
    [InlineData("SELECT min(a) FROM t WHERE p = $x.id")]
    [InlineData("SELECT abs(a, b) FROM t WHERE p = $x.id")]
    [InlineData("SELECT t.count FROM t WHERE p = $x.id")]
    [InlineData("SELECT unnest(array_agg(a)) FROM t WHERE p = $x.id")]
    [InlineData("SELECT rank() OVER (ORDER BY a) FROM t WHERE p = $x.id")]
    [InlineData("SELECT DISTINCT a FROM t WHERE p = $x.id")]
    [InlineData("SELECT a FROM t WHERE p = $x.id GROUP BY a")]
    [InlineData("SELECT a FROM t WHERE p = $x.id ORDER BY a LIMIT 3")]
    [InlineData("SELECT a FROM t WHERE p = $x.id UNION ALL SELECT 1")]
    public void What_would_change_its_rows_is_left_alone(string query) => Assert.Null(Untie(query));

    [Theory]
    [InlineData("SELECT a FROM t WHERE p = $x.id AND a / b > 1")]
    [InlineData("SELECT a FROM t WHERE p = $x.id AND CAST(s AS integer) > 1")]
    [InlineData("SELECT a FROM t WHERE p = $x.id AND random() < 0.5")]
    public void What_could_fail_on_another_parents_rows_is_left_alone(string query) => Assert.Null(Untie(query));

    public void Dispose() => database.Dispose();

    private Decorrelate? Untie(string query)
    {
        var bound = database.Bind(
            $$"""
            { "root": { "element": "r", "children": [{ "element": "x", "for": "x", "query": "SELECT 1 AS id, 2 AS n", "children": [
              { "element": "y", "for": "y", "query": {{System.Text.Json.JsonSerializer.Serialize(query)}} } ] }] } }
            """
        );
        var node = bound.Tree.Root.Children[0].Children[0];
        return Decorrelate.Of(node.Rows!.Query, bound.ContextOf(node, Rule.All));
    }
}
