using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using System.Xml.XPath;
using Rewriter.Navigation;
using Rewriter.Testing;
using Rewriter.Workloads;

namespace Rewriter.Library.Tests.Navigating;

/// <summary>
/// Depots with vans, trips, notes and staff, in a database of its own. It has keyed and keyless lists, equal rows, descending and
/// text order, NULLs, a wrapper with a condition, namespaces, forbidden characters and recursion.
/// </summary>
internal sealed class Fleet : IDisposable
{
    public const string Mapping = """
        {
          "version": 1,
          "namespaces": { "f": "urn:fleet" },
          "parameters": { "least": { "type": "integer", "default": 0 } },
          "root": { "element": "fleet", "children": [
            { "attribute": "f:least", "value": "$param.least" },
            { "element": "depot", "for": "d", "key": ["id"], "query": "SELECT * FROM depot WHERE id > $param.least", "children": [
              { "attribute": "id", "value": "$d.id" },
              { "element": "city", "value": "$d.city", "null": "nil" },
              { "element": "van", "for": "v", "key": ["id"], "orderBy": ["seats desc"], "query": "SELECT * FROM van WHERE depot = $d.id", "children": [
                { "attribute": "id", "value": "$v.id" },
                { "attribute": "seats", "value": "$v.seats" },
                { "element": "colour", "value": "$v.colour" },
                { "element": "trip", "for": "t", "key": ["id"], "query": "SELECT * FROM trip WHERE van = $v.id", "children": [
                  { "attribute": "id", "value": "$t.id" },
                  { "element": "km", "value": "$t.km" },
                  { "element": "f:from", "value": "$d.city", "null": "empty" }
                ] }
              ] },
              { "element": "notes", "where": "$d.id % 2 = 1", "children": [
                { "element": "note", "for": "n", "query": "SELECT text FROM note WHERE depot = $d.id", "value": "$n.text" }
              ] },
              { "element": "driver", "for": "p", "key": ["name"], "query": "SELECT * FROM person WHERE depot = $d.id AND boss IS NULL", "children": [
                { "attribute": "name", "value": "$p.name" },
                { "like": "p", "query": "SELECT * FROM person WHERE boss = $p.name", "maxDepth": 4 }
              ] }
            ] }
          ] }
        }
        """;

    private const string Sql = """
        CREATE TABLE depot (id integer PRIMARY KEY, city text);
        CREATE TABLE van (id integer PRIMARY KEY, depot integer, seats integer, colour text);
        CREATE TABLE trip (id integer PRIMARY KEY, van integer, km integer);
        CREATE TABLE note (depot integer, text text);
        CREATE TABLE person (name text PRIMARY KEY, depot integer, boss text);
        CREATE TABLE n AS WITH RECURSIVE s(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM s WHERE i < 400) SELECT i FROM s;
        INSERT INTO depot SELECT i, CASE WHEN i <> 4 THEN 'City & ' || i END FROM n WHERE i <= 6;
        INSERT INTO van SELECT i, 1 + i % 5, CASE WHEN i % 7 > 0 THEN 2 + i % 4 END, CASE i % 3 WHEN 0 THEN 'red' WHEN 1 THEN 'blue' END FROM n WHERE i <= 40;
        INSERT INTO trip SELECT i, 1 + i % 37, i * 37 % 100 FROM n;
        INSERT INTO note VALUES (1, 'twin'), (1, 'twin'), (1, 'twin'), (1, NULL), (1, NULL), (1, ''), (2, 'hidden'), (3, 'ring BELL'), (3, ' ');
        INSERT INTO person VALUES ('Ann', 1, NULL), ('bo', 1, NULL), ('Cy', 1, 'Ann'), ('Di', 1, 'Cy'), ('Ed', 1, 'Ann'), ('Flo', 3, NULL);
        CREATE INDEX van_depot ON van (depot);
        CREATE INDEX trip_van ON trip (van)
        """;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("rewriter-fleet-");

    public Fleet(Engine engine, string mapping = Mapping)
    {
        Database = TestDatabase.Create(engine, Sql.Replace("BELL", "\a", StringComparison.Ordinal));
        Publication = Open(Database.Location, mapping);
    }

    public TestDatabase Database { get; }

    public Publication Publication { get; }

    /// <summary>The same mapping over a database that is not there.</summary>
    public Publication Unreachable => field ??= Open(PathOf("absent.db"));

    public static Publication Open(string database, string mapping = Mapping) =>
        Publication.Open(
            new()
            {
                MappingFile = "fleet.json",
                MappingText = mapping,
                Database = database,
            }
        );

    /// <summary>The answer of .NET's own engine, in the form of <see cref="Shown(QueryAnswer)"/>.</summary>
    public static List<string> Expected(XPathNavigator document, string xpath)
    {
        var prefixes = new XmlNamespaceManager(new NameTable());
        prefixes.AddNamespace("f", "urn:fleet");
        return document.Evaluate(xpath, prefixes) switch
        {
            XPathNodeIterator nodes =>
            [
                .. nodes
                    .Cast<XPathNavigator>()
                    .Select(node => node.NodeType == XPathNodeType.Element ? Shown(XElement.Load(node.ReadSubtree())) : node.Value),
            ],
            bool truth => [truth ? "true" : "false"],
            var value => [Convert.ToString(value, CultureInfo.InvariantCulture)!],
        };
    }

    public static List<string> Shown(QueryAnswer answer) =>
        [
            .. answer.Items.Select(item =>
                item.Type == "element" ? Shown(XElement.Parse(item.Value, LoadOptions.PreserveWhitespace)) : item.Value
            ),
        ];

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    /// <summary>The full document as the generator writes it now.</summary>
    public XPathNavigator Full()
    {
        using var xml = new MemoryStream();
        Publication.Generate(xml);
        xml.Position = 0;
        return NavigatorSource.Load(xml, "full.xml");
    }

    public string Fragment(params string[] workload)
    {
        var file = PathOf($"{Guid.NewGuid():N}.xml");
        Publication.GenerateFragmentFile(file, Workload.FromXPath(workload));
        return file;
    }

    public void Dispose()
    {
        Publication.Dispose();
        Unreachable.Dispose();
        Database.Dispose();
        folder.Delete(recursive: true);
    }

    private static string Shown(XElement element) =>
        $"{element.Name}[{string.Join(' ', element.Attributes().Where(one => !one.IsNamespaceDeclaration).Select(one => $"{one.Name}={one.Value}"))}]"
        + $"({(element.HasElements ? string.Concat(element.Elements().Select(Shown)) : element.Value)})";
}
