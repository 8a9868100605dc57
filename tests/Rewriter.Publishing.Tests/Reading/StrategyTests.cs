using Rewriter.Mappings;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Reading;
using Rewriter.Testing;

namespace Rewriter.Publishing.Tests.Reading;

public sealed class StrategyTests(Libraries libraries) : IClassFixture<Libraries>
{
    [Theory]
    [InlineData(Engine.Postgres, true)]
    [InlineData(Engine.Postgres, false)]
    [InlineData(Engine.Sqlite, true)]
    [InlineData(Engine.Sqlite, false)]
    public void Every_way_of_reading_gives_the_same_document(Engine engine, bool indexed)
    {
        var bound = libraries.On(engine, indexed).Bind(Libraries.Mapping);
        foreach (var strategy in new Strategy?[] { null, Strategy.Merged, Strategy.Batched, Strategy.Decorrelated })
        {
            // With no memory, grouping gives up and waiting rows go to a file.
            foreach (
                var options in new ReadOptions[]
                {
                    new(),
                    new() { BatchRows = 7, Connections = 3 },
                    new()
                    {
                        BatchRows = 50,
                        MemoryBytes = 0,
                        Connections = 1,
                    },
                }
            )
            {
                Assert.Equal(Libraries.Expected, bound.Full(new() { Reading = options with { Force = strategy } }));
            }
        }
    }

    [Fact]
    public void PostgreSQL_gets_one_statement_for_all_parents()
    {
        var bound = libraries.On(Engine.Postgres).Bind(Libraries.Mapping);
        using var snapshots = new Snapshots(bound.Databases);
        var reader = new NodeReader(bound, snapshots, new());
        var (town, shelf, book) = Requests(bound);

        var shelves = reader.Read(shelf, reader.Read(town, [null])[0]).SelectMany(rows => rows).ToList();
        var books = reader.Read(book, shelves);

        Assert.Equal((Libraries.Books, 3), (books.Sum(rows => rows.Count), reader.Session.Statistics.Statements));
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void Pages_by_offset_and_by_key_add_up_to_the_whole_list(Engine engine)
    {
        var bound = libraries.On(engine).Bind(Libraries.Mapping);
        using var snapshots = new Snapshots(bound.Databases);
        var (town, shelf, _) = Requests(bound);
        var reader = new NodeReader(bound, snapshots, new());
        RowValues[] parent = [reader.Read(town, [null])[0][0]];
        var expected = Enumerable
            .Range(1, Libraries.Shelves)
            .Where(id => id % 11 == 0)
            .OrderByDescending(id => id % 7)
            .Select(id => $"{id}")
            .ToList();

        var byKey = new List<RowValues>();
        while (reader.Read(shelf with { After = byKey.LastOrDefault(), Limit = 2 }, parent)[0] is [_, ..] page)
        {
            byKey.AddRange(page);
        }

        Assert.Equal(expected, Ids(byKey));
        Assert.Equal(expected[5..9], Ids(reader.Read(shelf with { Offset = 5, Limit = 4 }, parent)[0]));
        Assert.Equal(
            expected[5..9],
            Ids(
                new NodeReader(bound, snapshots, new() { Force = Strategy.Decorrelated }).Read(
                    shelf with
                    {
                        Offset = 5,
                        Limit = 4,
                    },
                    parent
                )[0]
            )
        );

        IEnumerable<string?> Ids(IEnumerable<RowValues> rows) => rows.Select(row => row.Text(shelf.Node.Rows!.Key[0]));
    }

    [Fact]
    public void The_greatest_integer_still_sorts_before_NULL()
    {
        using var database = TestDatabase.Create(
            Engine.Postgres,
            "CREATE TABLE t AS SELECT 1 AS p, v FROM unnest(ARRAY[NULL, 9223372036854775807, -1]) AS v"
        );
        var bound = database.Bind(
            Documents.Mapping(
                """
                { 'element': 'p', 'for': 'p', 'query': 'SELECT 1 AS id', 'children': [
                  { 'element': 'v', 'for': 't', 'query': 'SELECT v FROM t WHERE p = $p.id', 'value': '$t.v', 'null': 'empty' } ] }
                """
            )
        );

        Assert.Equal(
            "<r><p><v>-1</v><v>9223372036854775807</v><v/></p></r>",
            bound.Full(new() { Reading = new() { Force = Strategy.Batched } })
        );
    }

    [Theory]
    [InlineData(Engine.Postgres, Engine.Sqlite)]
    [InlineData(Engine.Sqlite, Engine.Postgres)]
    public void A_parents_values_cross_to_another_database(Engine outer, Engine inner)
    {
        static string Table(Engine engine) =>
            $"""
                CREATE TABLE t (id integer, word text, price numeric(6,2), flag boolean, day date, bytes {(
                    engine == Engine.Postgres ? "bytea" : "blob"
                )});
                INSERT INTO t VALUES (1, 'a"b', 1.50, true, '2030-01-02', {(
                    engine == Engine.Postgres ? "'\\x00ff'" : "x'00ff'"
                )}), (2, '', 2, false, '2030-01-03', NULL)
                """;

        using var first = TestDatabase.Create(outer, Table(outer));
        using var second = TestDatabase.Create(inner, Table(inner));
        using var databases = new Databases(new Dictionary<string, string> { [""] = first.Location, ["far"] = second.Location });
        var matches = new[] { "id", "word", "price", "flag", "day", "bytes" }.Select(column =>
            $"{{ 'element': 'm', 'db': 'far', 'for': 'b', 'query': 'SELECT id FROM t WHERE {column} = $a.{column}', 'value': '$b.id' }}"
        );
        var mapping = Documents.Mapping(
            $$"""
            { 'element': 'a', 'for': 'a', 'query': 'SELECT * FROM t', 'key': ['id'], 'children': [
              { 'attribute': 'dear', 'db': 'far', 'where': '$a.price = (SELECT max(price) FROM t)', 'constant': 'yes' }, {{string.Join(
                ',',
                matches
            )}} ] }
            """
        );

        Assert.Equal(
            $"<r><a>{string.Concat(Enumerable.Repeat("<m>1</m>", 6))}</a><a dear=\"yes\">{string.Concat(Enumerable.Repeat("<m>2</m>", 5))}</a></r>",
            BoundMapping.Bind(MappingReader.Read(mapping, "m.json"), databases).Full()
        );
    }

    private static (RowRequest Town, RowRequest Shelf, RowRequest Book) Requests(BoundMapping bound)
    {
        var town = bound.Tree.Root.Children[0];
        var shelf = town.Children[2].Children[0];
        return (new(town), new(shelf), new(shelf.Children[2]));
    }
}
