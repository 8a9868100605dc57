using Rewriter.Mappings;
using Rewriter.Publishing.Tests.Providers;
using Rewriter.Testing;
using Rewriter.Transformation;
using Rewriter.Workloads;

namespace Rewriter.Publishing.Tests.Binding;

public class RewrittenMappingTests
{
    private const string Mapping = """
        { "version": 1, "root": { "element": "staff", "children": [
          { "element": "p", "for": "p", "key": ["id"], "query": "SELECT * FROM person WHERE boss IS NULL", "where": "$p.id < 9 -- not the last", "children": [
            { "attribute": "name", "value": "$p.name" },
            { "element": "pet", "for": "p", "query": "SELECT a.*, b.name FROM pet a JOIN person b ON b.id = a.owner WHERE owner = $p.id", "value": "$p.kind" },
            { "like": "p", "query": "SELECT * FROM person WHERE boss = $p.id", "maxDepth": 4 } ] } ] } }
        """;

    private static readonly string[][] Workloads =
    [
        ["/staff/p[@name = 'Ada']/pet", "/staff/p/@name"],
        ["/staff/p[@name = 'Ada']/p/p/@name", "/staff/p/p/@name"],
        ["//p[p/pet = 'cat']/@name"],
        ["//p[@name = 'Bo']", "//p[not(pet)]/@name"],
        ["//pet[2]"],
        ["//p[count(p) >= 2]/p[last()]/@name"],
        ["//p[@name = ../@name]/pet"],
        ["//pet[. = \"it's $p.id -- \\\"]"],
    ];

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void Its_full_document_is_the_partial_one_even_where_variables_hide_each_other_and_after_a_second_rewriting(Engine engine)
    {
        using var database = TestDatabase.Create(
            engine,
            """
            CREATE TABLE person (id integer, name text, boss integer); CREATE TABLE pet (owner integer, kind text, name text);
            INSERT INTO person VALUES (1, 'Ada', NULL), (2, 'Bo', 1), (3, 'Ada', 1), (4, 'Di', 2), (5, 'Ed', NULL), (6, 'Flo', 5), (7, 'Gus', 6), (9, 'Hal', NULL);
            INSERT INTO pet VALUES (1, 'cat', 'b'), (1, 'cat', 'a'), (1, 'dog', NULL), (3, 'cat', 'c'), (5, 'it''s $p.id -- \', 'd'), (7, 'cat', 'e')
            """
        );
        var bound = database.Bind(Mapping);

        Assert.All(Workloads, workload =>
        {
            var (partial, current) = (Publish.Text(bound, workload), bound);
            Assert.NotEqual(Publish.Text(bound), partial);
            for (var round = 0; round < 2; round++)
            {
                current = database.Bind(
                    MappingWriter.Write(current.RewrittenMapping(Rewriting.Of(current.Tree, Workload.FromXPath(workload))))
                );
                Assert.Equal(partial, Publish.Text(current));
            }
        });
    }
}
