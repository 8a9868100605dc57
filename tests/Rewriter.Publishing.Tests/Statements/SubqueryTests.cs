using Rewriter.Formulas;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Statements;
using Rewriter.Testing;
using static Rewriter.Publishing.Tests.Statements.XPathOracle;

namespace Rewriter.Publishing.Tests.Statements;

public abstract class SubqueryTests : IClassFixture<SubqueryTests.Shelves>
{
    private const string Books = "SELECT * FROM book WHERE shelf = $s.id";

    private readonly TestDatabase database;
    private SqlContext? context;

    private protected SubqueryTests(Shelves shelves, Engine engine) => database = shelves.On(engine);

    [Fact]
    public void Negation_takes_an_absent_value_for_false()
    {
        var (_, book) = Bind(Books);
        var isFive = Is(F(TermFunction.Number, Of(book, "pages")), Relation.Equal, 5);

        Assert.Equal("1 3", Passing(book, isFive));
        Assert.Equal("2 4 5 6 7", Passing(book, new Not(isFive)));
        Assert.Equal("4 6 7", Passing(book, isFive with { Relation = Relation.NotEqual }));
        Assert.Equal("1 3", Passing(book, new Not(new Or([new Not(isFive), new Not(new NotNull(Of(book, "pages")))]))));
    }

    [Fact]
    public void Rows_below_are_sought_and_counted()
    {
        var (shelf, book) = Bind(Books);
        var note = book.Node.Children[0].Row!;
        var (books, notes) = (new Tally([book], Formula.True), new Tally([book, note], Formula.True));

        Assert.Equal("1 2", Passing(shelf, new Exists(book, Formula.True)));
        Assert.Equal("2 3", Passing(shelf, new Not(new Exists(book, new Exists(note, new WhereHolds(note.Node, note))))));
        Assert.Equal("1", Passing(shelf, new AtLeast([books], 6)));
        Assert.Equal("", Passing(shelf, new AtLeast([books], 7)));
        Assert.Equal("1", Passing(shelf, new AtLeast([notes], 3)));
        Assert.Equal("1 2", Passing(shelf, new AtLeast([books, notes, new([], new NotNull(Of(shelf, "name")))], 3)));
        Assert.Equal("1", Passing(shelf, new AtLeast([books, notes, new([], new NotNull(Of(shelf, "name")))], 4)));
    }

    [Theory]
    [InlineData("""  "key": ["id"] """, "1 2 3 4 5 6")]
    [InlineData("""  "key": ["id"], "orderBy": ["pages desc"] """, "4 1 3 6 2 5")]
    [InlineData("""  "key": ["id"], "orderBy": ["title", "pages desc"] """, "3 2 4 1 6 5")]
    [InlineData("""  "key": ["pages"] """, "6 1,3 4 2,5")]
    public void A_row_is_preceded_as_document_order_says(string keys, string order)
    {
        var (shelf, book) = Bind(Books, keys);
        var sibling = new Row(book.Node, book.Outer, 1);
        var places = order.Split(' ').SelectMany((ties, place) => ties.Split(',').Select(id => (Id: id, Place: place))).ToList();
        var isCounted = new And([Is(Of(sibling, "id"), Relation.NotEqual, "3"), Is(Of(sibling, "id"), Relation.NotEqual, "7")]);

        foreach (var (count, fromEnd, withTies) in Enumerable.Range(0, 24).Select(i => (1 + (i / 4), i % 2 == 0, i % 4 < 2)))
        {
            var expected = places.Where(row =>
                count
                <= places.Count(other => other.Id != "3" && (other.Place == row.Place ? withTies : other.Place > row.Place == fromEnd))
            );
            var preceded = new Preceded(book, sibling, isCounted, count, fromEnd, withTies);
            var isFourth = Is(Of(book, "id"), Relation.Equal, "4");

            Assert.Equal(string.Join(' ', expected.Select(row => row.Id).Order()), Passing(book, preceded));
            Assert.Equal(
                expected.Any(row => row.Id == "4") ? "" : "1",
                Passing(shelf, new Exists(book, new And([isFourth, new Not(preceded)])))
            );
        }
    }

    [Fact]
    public void A_column_in_place_of_a_reference_brings_no_collation()
    {
        var (shelf, book) = Bind("SELECT * FROM book WHERE $s.name = 'art'");
        var (other, titled) = Bind("SELECT * FROM book WHERE title = $s.name || 'x' OR title = $s.name");

        Assert.Equal("2", Passing(shelf, new Exists(book, Formula.True)));
        Assert.Equal("1 2", Passing(other, new Exists(titled, Formula.True)));
    }

    [Fact]
    public void A_users_alias_captures_nothing()
    {
        var (shelf, book) = Bind(Books, noteQuery: "SELECT rw_1.* FROM note AS rw_1 WHERE rw_1.book = $b.id + 0 AND rw_1.id > 2");

        Assert.Equal("1 2", Passing(shelf, new Exists(book, new Exists(book.Node.Children[0].Row!, Formula.True))));
    }

    [Fact]
    public void Thousands_of_operands_stay_within_the_databases_limits()
    {
        var (_, book) = Bind(Books);
        var tests = Enumerable.Range(0, 3000).Select(n => Is(Of(book, "id"), Relation.Equal, $"{(2 * n) + 1}")).ToList();
        var numbers = new OneOf(
            F(TermFunction.Number, Of(book, "id")),
            [.. Enumerable.Range(1, 40_000).Select(n => TermOf(3 * n))],
            Bound.May
        );

        Assert.Equal("1 3 5 7", Passing(book, new Or([.. tests])));
        Assert.Equal("2 4 6", Passing(book, new And([.. tests.Select(test => new Not(test))])));
        Assert.Equal("3 6", Passing(book, numbers));
    }

    [Fact]
    public void A_query_limited_by_its_parent_loses_no_row()
    {
        var (shelf, book) = Bind($"{Books} LIMIT $s.id - 1");
        var any = new Exists(book, Formula.True);

        Assert.Equal(database.Engine == Engine.Sqlite, Undecidable.In(new(shelf.Node, any), database.Databases).Any());
        Assert.Equal(
            database.Engine == Engine.Postgres ? ("2", "1 3") : ("1 2 3", "1 2 3"),
            (Passing(shelf, any), Passing(shelf, new Not(any)))
        );
    }

    private static ColumnText Of(Row row, string name) => new(row, row.Node.Rows!.Columns.Single(column => column.Name == name));

    private (Row Shelf, Row Book) Bind(
        string bookQuery,
        string keys = "\"key\": [\"id\"]",
        string noteQuery = "SELECT * FROM note WHERE book = $b.id"
    )
    {
        var bound = database
            .Bind(
                $$"""
                { "version": 1, "root": { "element": "r", "children": [
                  { "element": "shelf", "for": "s", "query": "SELECT * FROM shelf", "children": [
                    { "element": "book", "for": "b", "query": "{{bookQuery}}", {{keys}}, "children": [
                      { "element": "note", "for": "n", "query": "{{noteQuery}}", "where": "$n.id = $s.id OR NULL" } ] } ] } ] } }
                """
            );
        var shelf = bound.Tree.Root.Children[0];
        context = bound.ContextOf(shelf, Rule.All);
        return (shelf.Row!, shelf.Children[0].Row!);
    }

    // The ids of the rows that pass.
    private string Passing(Row row, Formula formula)
    {
        using var snapshot = database.Databases[""].BeginSnapshot();
        var printer = new FormulaPrinter(context!, text => $"{text.Row!.Node.Name}0.{Dialect.Name(text.Column.Name)}");
        var from = row.Outer is null ? "shelf AS shelf0" : "shelf AS shelf0 JOIN (SELECT * FROM book) AS book0 ON book0.shelf = shelf0.id";
        using var command = snapshot.Command($"SELECT {row.Node.Name}0.id FROM {from} WHERE {printer.Print(formula)} ORDER BY 1");
        using var reader = command.ExecuteReader();
        return string.Join(' ', reader.Cast<System.Data.IDataRecord>().Select(record => record.GetValue(0)));
    }

    public sealed class Shelves : IDisposable
    {
        private TestDatabase? database;

        public void Dispose() => database?.Dispose();

        internal TestDatabase On(Engine engine) =>
            database ??= TestDatabase.Create(
                engine,
                $"""
                {(
                    engine == Engine.Postgres
                        ? "CREATE COLLATION nocase (provider = icu, locale = 'und-u-ks-level2', deterministic = false);"
                        : ""
                )}
                CREATE TABLE shelf (id integer, name text COLLATE nocase);
                CREATE TABLE book (id integer, shelf integer, title text COLLATE nocase, pages integer);
                CREATE TABLE note (id integer, book integer);
                INSERT INTO shelf VALUES (1, 'ART'), (2, 'art'), (3, NULL);
                INSERT INTO book VALUES (1, 1, 'b', 5), (2, 1, 'A', NULL), (3, 1, 'a', 5), (4, 1, 'B', 9), (5, 1, NULL, NULL), (6, 1, NULL, 2), (7, 2, 'Art', 1);
                INSERT INTO note VALUES (1, 1), (2, 1), (3, 2), (4, 7)
                """
            );
    }

    public sealed class OnPostgres(Shelves shelves) : SubqueryTests(shelves, Engine.Postgres);

    public sealed class OnSqlite(Shelves shelves) : SubqueryTests(shelves, Engine.Sqlite);
}
