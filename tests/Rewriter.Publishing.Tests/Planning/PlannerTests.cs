using System.Globalization;
using Microsoft.Data.Sqlite;
using Rewriter.Publishing.Output;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Tests.Exactness;
using Rewriter.Publishing.Walking;
using Rewriter.Testing;
using Rewriter.Transformation;
using Rewriter.Workloads;

namespace Rewriter.Publishing.Tests.Planning;

public sealed class PlannerTests(Libraries libraries) : IClassFixture<Libraries>
{
    private const string Plain = "SELECT pages AS v FROM book WHERE shelf = $s.id";
    private const string Sum = "SELECT sum(b.pages) AS v FROM book AS b WHERE b.shelf = $s.id";
    private const string Top = "SELECT id AS v FROM book WHERE shelf = $s.id AND pages > $s.floor ORDER BY id DESC LIMIT 2";

    [Theory]
    [InlineData(Plain)]
    [InlineData(Sum)]
    [InlineData(Top)]
    public void Without_an_index_PostgreSQL_reads_the_table_once(string query)
    {
        var (xml, read) = CountBooksRead(libraries.On(Engine.Postgres, indexed: false), UnderShelves(query));

        Assert.Equal(libraries.On(Engine.Sqlite).Bind(UnderShelves(query)).Full(), xml);
        Assert.Equal(Libraries.Books, read);
    }

    [Fact]
    public void A_selective_client_touches_few_rows()
    {
        var (xml, read) = CountBooksRead(libraries.On(Engine.Postgres), Libraries.Mapping, "//shelf[@id = 5]/book");

        Assert.Equal(23, xml.Split("<book").Length - 1);
        Assert.InRange(read, 23, 50);
    }

    [Fact]
    public void A_row_that_is_picked_by_its_key_is_found_from_below()
    {
        var bound = libraries.On(Engine.Postgres).Bind(Libraries.Mapping);

        Assert.Contains("EXISTS", bound.Plan(bound.Kept("//book[@id = 5]")).Steps[1].Sql, StringComparison.Ordinal);
        Assert.DoesNotContain("EXISTS", bound.Plan(bound.Kept("//book[pages > 5]")).Steps[1].Sql, StringComparison.Ordinal);
        Assert.Equal(
            "<r><town><shelves><shelf><book id=\"5\"><pages>315</pages><genre>g2</genre></book></shelf></shelves></town></r>",
            bound.Generate(bound.Kept("//book[@id = 5]")).Succeeded()
        );
    }

    [Theory]
    [InlineData(Plain)]
    [InlineData(Sum)]
    public void Without_an_index_SQLite_does_not_scan_for_each_parent(string query)
    {
        var bound = libraries.On(Engine.Sqlite, indexed: false).Bind(UnderShelves(query));
        using var snapshots = new Snapshots(bound.Databases);
        var thousandsOfSteps = 0;
        SQLitePCL.raw.sqlite3_progress_handler(
            ((SqliteConnection)snapshots[""].Connection).Handle,
            1000,
            _ => 0 * thousandsOfSteps++,
            null
        );

        var result = Generator.Run(bound, snapshots, [new(KeptNode.Whole(bound.Tree.Root), Destination.Stream(Stream.Null))], new())[0];

        // A scan for each shelf would take several steps for each of 1,800,000 rows.
        Assert.Null(result.Failure);
        Assert.InRange(thousandsOfSteps, 1, 500);
    }

    [Fact]
    public void SQLites_copy_of_a_table_keeps_its_collations_affinities_and_row_ids()
    {
        using var database = TestDatabase.Create(
            Engine.Sqlite,
            """
            CREATE TABLE p AS WITH RECURSIVE s(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM s WHERE i < 300) SELECT i FROM s;
            CREATE TABLE c (word text COLLATE NOCASE, n varchar(5), twice AS (n * 2));
            INSERT INTO c (rowid, word, n) SELECT i + 1000, 'W' || i, i FROM p
            """
        );
        var bound = database.Bind(
            Documents.Mapping(
                """
                { 'element': 'p', 'for': 'p', 'query': 'SELECT i, `w` || i AS word FROM p WHERE i <= 20', 'children': [
                  { 'element': 'c', 'for': 'c', 'query': 'SELECT rowid + twice AS v FROM c WHERE word = $p.word AND n = $p.i', 'value': '$c.v' } ] }
                """
            )
        );

        Assert.Equal($"<r>{string.Concat(Enumerable.Range(1, 20).Select(i => $"<p><c>{1000 + 3 * i}</c></p>"))}</r>", bound.Full());
    }

    [Theory]
    [InlineData(Engine.Postgres, Plain, "CREATE INDEX ON \"public\".\"book\" (shelf)", false)]
    [InlineData(Engine.Postgres, Sum, "CREATE INDEX ON \"public\".\"book\" (shelf)", false)]
    [InlineData(Engine.Postgres, "SELECT count(*) AS v FROM book WHERE pages < $s.id", "CREATE INDEX ON \"public\".\"book\" (pages)", true)]
    [InlineData(Engine.Sqlite, Sum, "CREATE INDEX \"book_by_shelf\" ON \"book\" (\"shelf\")", false)]
    [InlineData(
        Engine.Sqlite,
        "SELECT count(*) AS v FROM book WHERE pages < $s.id",
        "CREATE INDEX \"book_by_pages\" ON \"book\" (\"pages\")",
        true
    )]
    public void The_plan_names_a_missing_index_and_warns_where_the_work_is_quadratic(Engine engine, string query, string index, bool warns)
    {
        var plan = libraries.On(engine, indexed: false).Bind(UnderShelves(query)).Plan();

        Assert.Equal([index], plan.Steps.SelectMany(step => step.IndexAdvice));
        Assert.Equal(warns ? ["missing-index"] : [], plan.Warnings.Select(warning => warning.Code));
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void With_its_indexes_a_plan_has_no_advice(Engine engine)
    {
        var plan = libraries.On(engine).Bind(Libraries.Mapping).Plan();

        Assert.Equal(["town", "shelf", "book", "peers"], plan.Steps.Select(step => step.Path.Split('/')[^1]));
        Assert.Empty(plan.Steps.SelectMany(step => step.IndexAdvice));
    }

    [Theory]
    [InlineData(0.01, false)]
    [InlineData(1, true)]
    public void A_navigation_decorrelates_only_what_it_will_often_visit(double probability, bool decorrelates)
    {
        var plan = libraries
            .On(Engine.Postgres)
            .Bind(UnderShelves(Plain))
            .Plan(options: new() { VisitProbability = node => node.Depth == 2 ? probability : 1 });

        Assert.Equal(
            (Libraries.Shelves * probability, decorrelates),
            (plan.Steps[1].Visits, plan.Steps[1].Strategy == Strategy.Decorrelated)
        );
    }

    [Fact]
    public void A_query_that_the_server_will_not_have_reshaped_runs_as_it_was_written()
    {
        // Only on the table itself does the key determine the other columns.
        var mapping = UnderShelves("SELECT pages + count(*) AS v FROM book WHERE shelf = $s.id AND $s.id < 20 GROUP BY id");
        var bound = libraries.On(Engine.Postgres, indexed: false).Bind(mapping);

        Assert.Equal(libraries.On(Engine.Sqlite).Bind(mapping).Full(), bound.Full());
        Assert.Single(bound.Plan().Warnings);
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void A_subquery_about_a_town_runs_for_each_town_however_large_the_condition_on_its_books(Engine engine)
    {
        string[] queries =
        [
            .. Enumerable.Range(1, 30).Select(i => $"//town[not(shelves/shelf[@id = {i}])]//book[pages = {i}]"),
            "//book[contains(genre, '12')]",
        ];
        var bound = libraries.On(engine).Bind(Libraries.Mapping);

        var books = bound.Plan(bound.Kept(queries)).Steps.Single(step => step.Path.EndsWith("/book", StringComparison.Ordinal));

        Assert.DoesNotContain("EXISTS", books.Sql, StringComparison.Ordinal);
        new Judge(bound).Exact(Workload.FromXPath(queries));
    }

    [Theory]
    [InlineData("//shelf[peers > ../shelf/peers]/@id", true)]
    [InlineData("//shelf[@floor > ../shelf/@floor]/@id", false)]
    [InlineData("//shelf[peers > 42][1]/@id", false)]
    public void An_aggregate_is_not_run_again_for_each_pair_of_siblings(string query, bool isLeftToClient)
    {
        var (bound, workload) = (libraries.On(Engine.Postgres).Bind(Libraries.Mapping), Workload.FromXPath(query));

        var notes = Rewriting.Of(bound.Tree, workload).Slack;

        Assert.Equal(isLeftToClient, notes.Any(note => note.Message.Contains("aggregates", StringComparison.Ordinal)));
        new Judge(bound).Exact(workload);
    }

    private static string UnderShelves(string query) =>
        Documents.Mapping(
            $$"""
            { 'element': 's', 'for': 's', 'query': 'SELECT * FROM shelf', 'key': ['id'], 'children': [
              { 'element': 'v', 'for': 'b', 'query': '{{query}}', 'orderBy': ['v desc'], 'value': '$b.v' } ] }
            """
        );

    private static (string Xml, long Read) CountBooksRead(TestDatabase database, string mapping, params string[] queries)
    {
        var bound = database.Bind(mapping);
        using var snapshots = new Snapshots(bound.Databases);
        using var count = snapshots[""].Command("SELECT seq_tup_read + idx_tup_fetch FROM pg_stat_xact_user_tables WHERE relname = 'book'");
        using var output = new MemoryStream();
        var before = Convert.ToInt64(count.ExecuteScalar(), CultureInfo.InvariantCulture);

        Generator.Run(
            bound,
            snapshots,
            [new(bound.Kept(queries), Destination.Stream(output))],
            new() { Reading = new() { Connections = 1 } }
        );

        return (
            System.Text.Encoding.UTF8.GetString(output.ToArray()).Split('\n')[1],
            Convert.ToInt64(count.ExecuteScalar(), CultureInfo.InvariantCulture) - before
        );
    }
}
