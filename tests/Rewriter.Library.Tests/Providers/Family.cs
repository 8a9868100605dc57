using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Xml.Linq;
using Rewriter.Library.Tests.Navigating;
using Rewriter.Library.Tests.Plans;
using Rewriter.Navigation;
using Rewriter.Publishing.Statements;
using Rewriter.Testing;

namespace Rewriter.Library.Tests.Providers;

/// <summary>A mapping of two levels: <c>p</c> with its <c>@id</c> for each parent row, and in it <c>v</c> for each child row.</summary>
/// <param name="Child">The query under <c>$p</c>. Its column <c>v</c> is the text.</param>
internal sealed record Family(string Child)
{
    /// <summary>Twelve parents, and 3,000 children of which the first 24 have one. No index serves <c>up</c>.</summary>
    public const string Tables = """
        CREATE TABLE parent (id integer PRIMARY KEY, fee integer);
        CREATE TABLE child (id integer PRIMARY KEY, up integer, n integer);
        WITH RECURSIVE s(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM s WHERE i < 3000)
        INSERT INTO child SELECT i, (i + 1) / 2, CASE WHEN i <= 24 THEN i ELSE 0 END FROM s;
        INSERT INTO parent SELECT id, 10 * id FROM child WHERE id <= 12;
        ANALYZE
        """;

    public string Parent { get; init; } = "SELECT * FROM parent";

    /// <summary>Further keys of the parent's node, as JSON with a comma after each.</summary>
    public string OnParent { get; init; } = "";

    /// <summary>The same for the child's node.</summary>
    public string OnChild { get; init; } = "";

    public string Mapping =>
        $$"""
        { "parameters": { "days": { "type": "integer", "default": 3 } }, "root": { "element": "r", "children": [
          { "element": "p", "for": "p", "key": ["id"], {{OnParent}} "query": {{JsonSerializer.Serialize(Parent)}}, "children": [
            { "attribute": "id", "value": "$p.id" },
            { "element": "v", "for": "c", {{OnChild}} "query": {{JsonSerializer.Serialize(Child)}}, "value": "$c.v" } ] } ] } }
        """;

    /// <summary>What <see cref="Values"/> gives if parent <c>i</c> of the twelve has these values.</summary>
    public static string Each(Func<int, FormattableString> values) =>
        string.Join('|', Enumerable.Range(1, 12).Select(i => values(i).ToString(CultureInfo.InvariantCulture)));

    /// <summary>The children's values with spaces between them, and a bar between parents.</summary>
    public static string Values(string xml) =>
        string.Join('|', XElement.Parse(xml).Elements().Select(parent => string.Join(' ', parent.Elements().Select(v => v.Value))));

    /// <summary>
    /// Asserts that every plan gives these values, and answers each query as .NET does on them. Returns the rules that fired.
    /// </summary>
    public Rule Gives(string database, string expected, params string[] queries)
    {
        var (fired, gate) = (Rule.None, new Lock());
        using var plain = Plan.Default.Open(database, Mapping);
        var full = Plan.Text(plain, [], ReadingPlan.Plain);
        Assert.Equal(expected, Values(full));
        var parts = Array.ConvertAll(queries, xpath => Plan.Text(plain, [xpath], ReadingPlan.Plain));
        Assert.All(queries, (xpath, i) => Assert.Equal(Answer(full, xpath), Answer(parts[i], xpath)));
        Assert.All(Plan.All, plan =>
        {
            using var fast = plan.Open(database, Mapping, Note);
            Assert.Equal(full, Plan.Text(fast, []));
            Assert.Equal(parts, queries.Select(xpath => Plan.Text(fast, [xpath])));
            Assert.All(queries, xpath =>
                Assert.Equal(Answer(full, xpath), Fleet.Shown(fast.Query(xpath, new() { Navigation = new() { ChunkRows = 2 } })))
            );
        });
        return fired;

        void Note(Rule rule)
        {
            lock (gate)
            {
                fired |= rule;
            }
        }
    }

    /// <summary>The same over a new database, which has <see cref="Tables"/> and then what <paramref name="sql"/> makes.</summary>
    public Rule Gives(Engine engine, string sql, string expected, params string[] queries)
    {
        using var database = TestDatabase.Create(engine, $"{Tables}; {sql}");
        return Gives(database.Location, expected, queries);
    }

    public GenerationResult Generate(string database)
    {
        using var publication = Plan.Default.Open(database, Mapping);
        return publication.Generate(Stream.Null);
    }

    private static List<string> Answer(string xml, string xpath) =>
        Fleet.Expected(NavigatorSource.Load(new MemoryStream(Encoding.UTF8.GetBytes(xml)), "document.xml"), xpath);
}
