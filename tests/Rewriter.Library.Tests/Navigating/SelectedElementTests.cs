using System.Xml;
using System.Xml.XPath;
using Rewriter.Navigation;
using Rewriter.Testing;

namespace Rewriter.Library.Tests.Navigating;

/// <summary>The elements that a query selects are written by the XML sink. .NET's own writer says what their text must be.</summary>
public sealed class SelectedElementTests
{
    private const string Sql = """
        CREATE TABLE box (id integer PRIMARY KEY, label text);
        CREATE TABLE item (id integer PRIMARY KEY, box integer, name text);
        INSERT INTO box VALUES (1, 'a<b>&"c'''), (2, NULL), (3, ''), (4, 'WHITE');
        INSERT INTO item VALUES (1, 1, ']]>'), (2, 1, NULL), (3, 2, 'é😀'), (4, 4, 'WHITE'), (5, 4, '')
        """;

    private static readonly string[] Namespaces = ["", """ "": "urn:d", """, """ "xsi": "http://www.w3.org/2001/XMLSchema-instance", """];
    private static readonly string[] Attributes = ["label", "p:label"];
    private static readonly string[] Texts = [""" "null": "nil" """, """ "null": "empty", "cdata": true """];

    public static IEnumerable<object[]> Cases =>
        from engine in Enum.GetValues<Engine>()
        from namespaces in Namespaces
        from attribute in Attributes
        from text in Texts
        select new object[] { engine, namespaces, attribute, text };

    [Theory]
    [MemberData(nameof(Cases))]
    public void They_are_what_an_XmlWriter_makes_of_the_full_document(Engine engine, string namespaces, string attribute, string text)
    {
        using var database = TestDatabase.Create(engine, Sql.Replace("WHITE", " \t\r\n.", StringComparison.Ordinal));
        using var publication = Fleet.Open(
            database.Location,
            $$"""
            { "namespaces": { {{namespaces}} "p": "urn:p", "unused": "urn:u" }, "root": { "element": "r", "children": [
              { "element": "box", "for": "b", "key": ["id"], "query": "SELECT * FROM box", "children": [
                { "attribute": "{{attribute}}", "value": "$b.label" },
                { "element": "p:items", "children": [
                  { "element": "item", "for": "i", "key": ["id"], "query": "SELECT * FROM item WHERE box = $b.id", "children": [
                    { "element": "p:name", "value": "$i.name", {{text}} },
                    { "element": "in", "value": "$b.label" } ] } ] } ] } ] } }
            """
        );
        using var xml = new MemoryStream();
        publication.Generate(xml);
        xml.Position = 0;
        var full = NavigatorSource.Load(xml, "full.xml");

        Assert.All(["/", "//*", "/*/*[position() mod 2 = 0]", "/*/*/*"], xpath =>
            Assert.Equal(full.Select(xpath).Cast<XPathNavigator>().Select(Written), publication.Query(xpath).Items.Select(item => item.Value))
        );
    }

    private static string Written(XPathNavigator node)
    {
        using var text = new StringWriter();
        using (var xml = XmlWriter.Create(text, new() { OmitXmlDeclaration = true, NewLineHandling = NewLineHandling.Entitize }))
        {
            node.WriteSubtree(xml);
        }

        return text.ToString();
    }
}
