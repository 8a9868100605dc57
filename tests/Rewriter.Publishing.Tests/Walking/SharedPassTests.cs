using System.Xml.Linq;
using System.Xml.XPath;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Planning;
using Rewriter.Testing;
using Rewriter.Transformation;
using Rewriter.Workloads;

namespace Rewriter.Publishing.Tests.Walking;

public sealed class SharedPassTests(Libraries libraries) : IClassFixture<Libraries>
{
    private static readonly XDocument Full = XDocument.Parse(Libraries.Expected);

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void In_company_a_client_gets_its_answers_in_the_bytes_that_it_gets_alone(Engine engine)
    {
        var bound = libraries.On(engine).Bind(Libraries.Mapping);
        var queries = Enumerable
            .Range(0, 90)
            .Select(n =>
                (n % 6) switch
                {
                    0 => $"//shelf[@floor >= {n % 7}]/book[pages < {5 * n}]",
                    1 => $"//shelf[not(book/pages > {400 + n})]/@id",
                    2 => $"//town[@id != {n % 13}]//book[genre = 'g{n % 13}' or pages = {n}]/@id",
                    3 => $"//shelf[book[genre != 'g1'][pages = {n}]]/peers",
                    4 => $"//shelf[@floor = {n % 7}]/book[{1 + n % 3}]/genre",
                    _ => $"//book[not(pages > {n})][../@floor < 3 or contains(genre, '2')]",
                }
            )
            .ToList();
        var roots = queries.Select(query => bound.Kept(query)).ToArray();

        var together = bound.Generate(roots, new() { Reading = new() { BatchRows = 100 } });

        foreach (var (n, query) in queries.Index())
        {
            Assert.Equal(Answers(Full, query), Answers(XDocument.Parse(together[n].Succeeded()), query));
            Assert.True(n % 5 > 0 || together[n].Xml == bound.Generate(roots[n]).Xml, query);
        }
    }

    [Theory]
    [InlineData(Engine.Postgres, "numeric", "5, 5.00, -0.5, 12.25, 99999999999.5, 5.000000000000000000001, 4.9999999999, 'NaN', NULL")]
    [InlineData(Engine.Postgres, "bigint", "5, -5, 0, 9007199254740993, NULL")]
    [InlineData(Engine.Postgres, "text", "'5', 'a', 'A', 'a ', '', 'á', 'a' || chr(7), NULL")]
    [InlineData(Engine.Sqlite, "numeric", "5, -0.5, 0.1, 0.1 + 0.2, 1e21, 9e999, 'a', '5 apples', x'35', NULL")]
    [InlineData(Engine.Sqlite, "text COLLATE NOCASE", "'5', 'a', 'A', '', 'a' || char(0), x'69', NULL")]
    public void A_test_made_in_process_answers_as_the_databases_does(Engine engine, string type, string values)
    {
        var rows = values.Split(", ").Select((value, i) => $"({i}, {value})");
        using var database = TestDatabase.Create(
            engine,
            $"CREATE TABLE t (id integer, v {type}); INSERT INTO t VALUES {string.Join(", ", rows)}"
        );
        var bound = database.Bind(
            Documents.Mapping(
                """
                { 'element': 't', 'for': 't', 'query': 'SELECT * FROM t', 'key': ['id'], 'children': [ { 'attribute': 'id', 'value': '$t.id' }, { 'element': 'v', 'value': '$t.v' } ] }
                """
            )
        );
        string[] tests =
        [
            "v = 5",
            "v != 5",
            "v < 5",
            "v >= 5",
            "v > 0.1",
            "v <= 0.3",
            "-0.5 >= v",
            "v = 5 or v = 0.1",
            "v = 'a'",
            "v != 'a'",
            "v = '' or v = '5'",
            "v",
        ];
        var roots = tests.SelectMany(test => new[] { bound.Kept($"//t[{test}]/@id"), bound.Kept($"//t[not({test})]/@id") }).ToArray();

        // Alone, a client's condition is its statement's filter.
        Assert.Equal(
            roots.Select(root => bound.Generate(root).Succeeded()),
            bound.Generate(roots).Select(document => document.Succeeded())
        );
    }

    [Theory]
    [InlineData("//shelf[@floor = 3]/book[pages = 111]", "town shelf")]
    [InlineData("//book[pages = 1000]", "town shelf")]
    [InlineData("//shelf[book/pages = 111]/peers", "town")]
    public void A_start_tag_waits_for_a_row_in_place_of_a_subquery_and_the_bytes_are_the_rewritten_mappings(string query, string deferred)
    {
        var database = libraries.On(Engine.Sqlite);
        var bound = database.Bind(Libraries.Mapping);
        var rewriting = Rewriting.Of(bound.Tree, Workload.FromXPath(query));

        Assert.Equal(
            deferred.Split(' '),
            bound.Plan(rewriting.Root).Steps.Where(step => step.IsDeferred).Select(step => step.Path.Split('/')[^1])
        );
        foreach (var indent in new[] { false, true })
        {
            var bySubqueries = BoundMapping.Bind(bound.RewrittenMapping(rewriting), bound.Databases);
            var (expected, actual) = (
                bySubqueries.Generate(bySubqueries.Kept(), options: new() { Indent = indent }),
                bound.Generate(rewriting.Root, options: new() { Indent = indent })
            );
            Assert.Equal((expected.Succeeded(), expected.Result.Rows), (actual.Succeeded(), actual.Result.Rows));
        }
    }

    [Fact]
    public void Narrow_clients_have_an_earlier_pass_than_broad_ones()
    {
        var bound = libraries.On(Engine.Sqlite).Bind(Libraries.Mapping);
        string[] queries = ["/r", "/r/town[@id = 1]", "//book[pages > 9]", "/r/town[@id = 2]"];

        var passes = Passes.Divide(queries, query => bound.Kept(query), _ => null, new Deferral());

        Assert.Equal(
            [
                [queries[1], queries[3]],
                [queries[0], queries[2]],
            ],
            passes.Select(pass => pass.OrderBy(query => Array.IndexOf(queries, query)).ToArray())
        );
    }

    [Fact]
    public void Clients_share_a_pass_only_if_they_need_the_same_subqueries()
    {
        var bound = libraries.On(Engine.Sqlite).Bind(Libraries.Mapping);
        string[] queries =
        [
            "//shelf[not(book/pages > 9)][@floor > 1]",
            "//shelf[not(book/pages > 9)][@floor > 2]",
            "//shelf[not(book/pages > 8)]",
            "//shelf",
        ];

        Assert.Equal(
            [1, 1, 2],
            Passes.Divide(queries, query => bound.Kept(query), _ => null, new Deferral()).Select(pass => pass.Count).Order()
        );
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void A_statement_that_fails_for_one_client_fails_that_client_alone(Engine engine)
    {
        var bound = libraries
            .On(engine)
            .Bind(
                Documents.Mapping(
                    """
                    { 'element': 't', 'for': 't', 'query': 'SELECT id FROM town WHERE id <= 3', 'children': [
                      { 'attribute': 'id', 'value': '$t.id' },
                      { 'element': 'v', 'for': 'v', 'query': 'SELECT abs(-9223372036854775807 - $t.id % 2 * ($t.id / 3)) AS v', 'value': '$v.v' } ] }
                    """
                )
            );

        var documents = bound.Generate([.. Enumerable.Range(1, 4).Select(id => bound.Kept($"/r/t[@id = {id}]"))]);

        Assert.Equal([false, false, true, false], documents.Select(document => document.Result.Failure is not null));
        Assert.Equal("<r><t id=\"2\"><v>9223372036854775807</v></t></r>", documents[1].Xml);
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void A_row_may_have_more_conditions_than_a_statement_may_have_columns(Engine engine)
    {
        var children = Enumerable.Range(0, 2100).Select(n => $"{{ 'element': 'c{n}', 'where': '$t.id * 700 - 1 = {n}' }}");
        var mapping = Documents.Mapping(
            $"{{ 'element': 't', 'for': 't', 'query': 'SELECT id FROM town WHERE id <= 3', 'children': [{string.Join(',', children)}] }}"
        );

        Assert.Equal("<r><t><c699/></t><t><c1399/></t><t><c2099/></t></r>", libraries.On(engine).Bind(mapping).Full());
    }

    [Fact]
    public void A_where_is_not_run_under_one_that_is_false()
    {
        var bound = libraries
            .On(Engine.Postgres)
            .Bind(
                Documents.Mapping(
                    """
                    { 'element': 't', 'for': 't', 'query': 'SELECT id - 1 AS n FROM town WHERE id <= 3', 'children': [
                      { 'element': 'safe', 'where': '$t.n <> 0', 'children': [ { 'element': 'whole', 'where': '1 / $t.n = 1' } ] } ] }
                    """
                )
            );

        Assert.Equal("<r><t/><t><safe><whole/></safe></t><t><safe/></t></r>", bound.Full());
    }

    private static List<string> Answers(XDocument document, string query) =>
        [.. ((IEnumerable<object>)document.XPathEvaluate(query)).Select(node => node.ToString()!)];
}
