using Rewriter.Mediation.Tests.Support;
using Rewriter.Testing;

namespace Rewriter.Mediation.Tests.Views;

/// <summary>Homes in a file, joined with a thousand schools in a database.</summary>
public sealed class JoinValueTests : IDisposable
{
    private const string Join = "homes homes.home $H AND $H @zip $A AND schools schools.school $S AND $S zip._ $B AND $A = $B";

    private readonly Workspace workspace = new();

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void A_few_homes_read_only_the_schools_of_their_zip_codes(Engine engine)
    {
        var answer = View(engine, Join, "7", "it's", "Oslo", "7", "none").Query("/r/school/@id");

        Assert.Equal(["7", "1001", "1002"], answer.Items.Select(item => item.Value));
        Assert.Equal(3, answer.Statistics.Rows);
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void Homes_past_the_limit_find_their_schools_too(Engine engine)
    {
        string[] zips = [.. Enumerable.Range(1, Limits.JoinValues + 1).Select(zip => $"{zip}")];

        Assert.Equal(zips, View(engine, Join, zips).Values("/r/school/@id"));
    }

    [Fact]
    public void A_source_that_another_clause_reads_is_not_narrowed()
    {
        var view = View(Engine.Sqlite, $"{Join} AND NOT (schools schools.school.@id $I AND $I = 1000)", "7");

        Assert.Empty(view.Values("/r/school/@id"));
    }

    public void Dispose() => workspace.Dispose();

    private Publication View(Engine engine, string body, params string[] zips)
    {
        const string Sql = """
            CREATE TABLE school (id integer PRIMARY KEY, zip text);
            WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1000) INSERT INTO school SELECT i, i FROM n;
            INSERT INTO school VALUES (1001, 'it''s'), (1002, 'Oslo'), (1003, 'oslo'), (1004, '7 '), (1005, '07'), (1006, NULL)
            """;
        workspace.Databases[""] = workspace.Own(TestDatabase.Create(engine, Sql)).Location;
        workspace.Source("homes.xml", $"<homes>{string.Concat(zips.Select(zip => $"<home zip=\"{zip}\"/>"))}</homes>");
        workspace.Source(
            "schools.json",
            """
            { "root": { "element": "schools", "children": [
              { "element": "school", "for": "s", "key": ["id"], "query": "SELECT * FROM school", "children": [
                { "attribute": "id", "value": "$s.id" }, { "element": "zip", "value": "$s.zip" } ] } ] } }
            """
        );
        return workspace.Open($"CONSTRUCT <r> $S {{$S}} </r> WHERE {body}");
    }
}
