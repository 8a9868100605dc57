using System.Xml.Linq;
using System.Xml.XPath;
using Rewriter.Diagnostics;
using Rewriter.Testing;
using Rewriter.Transformation;

namespace Rewriter.Publishing.Tests.Sinks;

public sealed class MarkupTests : IDisposable
{
    private const string Notes = """
        { 'element': 'n', 'for': 'n', 'query': 'SELECT * FROM note', 'key': ['id'], 'children': [
          { 'element': 'text', 'value': '$n.text' }, { 'attribute': 'id', 'value': '$n.id' } ] }
        """;

    private readonly TestDatabase database = TestDatabase.Create(
        Engine.Sqlite,
        """
        CREATE TABLE note (id integer, text text, above integer);
        INSERT INTO note VALUES (1, 'fine', NULL), (2, 'a' || char(7) || char(65535), 1), (3, NULL, 2), (4, char(1), 1)
        """
    );

    public void Dispose() => database.Dispose();

    [Theory]
    [InlineData("<a b=\"c\">&amp;'")]
    [InlineData("one\r\ntwo\tthree\r")]
    [InlineData("]]>]]]>>]\r]>")]
    [InlineData("\uFB01\uFFFD😀")]
    public void A_parser_gives_text_back_from_an_element_an_attribute_and_CDATA(string text)
    {
        var mapping = Documents.Mapping(
            "{ 'element': 'e', 'value': '$param.v' }, { 'element': 'c', 'value': '$param.v', 'cdata': true }, { 'attribute': 'a', 'value': '$param.v' }",
            "'parameters': { 'v': { 'type': 'text' } },"
        );

        var root = XElement.Parse(
            database.Bind(mapping, new Dictionary<string, string> { ["v"] = text }).Full(),
            LoadOptions.PreserveWhitespace
        );

        Assert.Equal([text, text, text], [root.Element("e")!.Value, root.Element("c")!.Value, root.Attribute("a")!.Value]);
        Assert.IsType<XCData>(root.Element("c")!.FirstNode);
    }

    [Theory]
    [InlineData("", "<r><v xmlns:xsi=\"{0}\" xsi:nil=\"true\"/></r>")]
    [InlineData("'': 'urn:a&b', 'i': '{0}'", "<r xmlns=\"urn:a&amp;b\" xmlns:i=\"{0}\"><v i:nil=\"true\"/></r>")]
    public void A_nil_element_declares_its_namespace_unless_the_root_does(string namespaces, string expected)
    {
        static string Filled(string text) => text.Replace("{0}", "http://www.w3.org/2001/XMLSchema-instance", StringComparison.Ordinal);
        var mapping = Documents.Mapping(
            "{ 'element': 'v', 'for': 'n', 'query': 'SELECT NULL AS v', 'value': '$n.v', 'null': 'nil' }",
            $"'namespaces': {{ {Filled(namespaces)} }},"
        );

        Assert.Equal(Filled(expected), database.Bind(mapping).Full());
    }

    [Fact]
    public void Forbidden_characters_get_one_warning_that_counts_those_in_that_clients_document()
    {
        var bound = database.Bind(Documents.Mapping(Notes));

        var documents = bound.Generate([bound.Kept(), bound.Kept("//n[@id > 2]"), bound.Kept("//@id")]);

        Assert.Contains("<text>a\uFFFD\uFFFD</text>", documents[0].Xml, StringComparison.Ordinal);
        Assert.Equal(
            [
                "3 characters that XML forbids were replaced with U+FFFD, the first in /r/n/text where id = 2.",
                "1 character that XML forbids was replaced with U+FFFD, in /r/n/text where id = 4.",
                null,
            ],
            documents.Select(document => document.Result.Warnings.SingleOrDefault()?.Message)
        );
    }

    [Fact]
    public void Where_forbidden_characters_are_an_error_only_a_client_that_gets_one_fails()
    {
        var bound = database.Bind(Documents.Mapping(Notes, "'invalidChars': 'fail',"));

        var documents = bound.Generate([bound.Kept(), bound.Kept("//@id")]);

        Assert.Equal(
            [("invalid-chars", ""), (null, "<r><n id=\"1\"/><n id=\"2\"/><n id=\"3\"/><n id=\"4\"/></r>")],
            documents.Select(document => (document.Result.Failure?.Diagnostic.Code, document.Xml))
        );
    }

    [Theory]
    [InlineData(3, "<r>\n  <n top=\"1\">\n    <n top=\"1\">\n      <n top=\"1\"/>\n    </n>\n    <n top=\"1\"/>\n  </n>\n</r>", null)]
    [InlineData(2, "", "too-deep")]
    public void Recursion_is_indented_and_goes_as_deep_as_it_may(int maxDepth, string expected, string? code)
    {
        var bound = database.Bind(
            Documents.Mapping(
                $$"""
                { 'element': 'n', 'for': 'n', 'query': 'SELECT * FROM note WHERE above IS NULL', 'key': ['id'], 'children': [
                  { 'attribute': 'top', 'constant': '1' }, { 'like': 'n', 'query': 'SELECT * FROM note WHERE above = $n.id', 'maxDepth': {{maxDepth}} } ] }
                """
            )
        );

        var document = bound.Generate(bound.Kept(), options: new() { Indent = true });

        Assert.Equal((expected, code), (document.Xml, document.Result.Failure?.Diagnostic.Code));
    }

    [Fact]
    public void Recursion_sees_a_row_outside_it_that_only_its_own_query_mentions()
    {
        var bound = database.Bind(
            Documents.Mapping(
                """
                { 'element': 'o', 'for': 'o', 'query': 'SELECT 3 AS most', 'children': [
                  { 'element': 'n', 'for': 'n', 'query': 'SELECT 1 AS id', 'children': [ { 'like': 'n', 'query': 'SELECT $n.id + 1 AS id WHERE $n.id < $o.most' } ] } ] }
                """
            )
        );

        Assert.Equal("<r><o><n><n><n/></n></n></o></r>", bound.Full());
    }

    [Fact]
    public void A_mark_is_resolved_once_for_all_clients_and_only_where_it_is_written()
    {
        var bound = database.Bind(
            Documents.Mapping(
                """
                { 'element': 'n', 'for': 'n', 'query': 'SELECT * FROM note', 'key': ['id'], 'children': [
                  { 'attribute': 'id', 'value': '$n.id' }, { 'element': 'm', 'mark': { 'doc': '$n.above', 'page': '$n.id' } } ] }
                """
            )
        );
        var asked = new List<string>();
        var options = new Hooks
        {
            Marks = (_, fields) =>
            {
                asked.Add(fields[1]!);
                return fields[1] == "3" ? throw new RewriterException("broken", null, "Broken.", "Mend it.") : $"<{fields[0]}>";
            },
        };

        var documents = bound.Generate(
            [bound.Kept("//n[@id < 3]"), bound.Kept("//n[@id < 4]"), bound.Kept("//n[@id < 3] | //@id")],
            options
        );

        Assert.Equal(["2", "3"], asked);
        Assert.Equal("<r><n id=\"1\"/><n id=\"2\"><m>&lt;1&gt;</m></n></r>", documents[0].Xml);
        Assert.Equal([null, "broken", null], documents.Select(document => document.Result.Failure?.Diagnostic.Code));
    }

    [Fact]
    public void A_mounted_element_keeps_its_namespaces_under_a_default_one()
    {
        const string Source = "<s xmlns:p='urn:p'><a p:x='&lt;'>t<!--c--><?i d?><b xmlns='urn:b'><c xmlns=''/></b></a></s>";
        var bound = database.Bind(Documents.Mapping("{ 'mount': 's', 'select': '/s/a' }", "'namespaces': { '': 'urn:r' },"));

        Assert.Equal(
            "<r xmlns=\"urn:r\"><a xmlns=\"\" xmlns:p=\"urn:p\" p:x=\"&lt;\">t<!--c--><?i d?><b xmlns=\"urn:b\"><c xmlns=\"\"/></b></a></r>",
            bound.Full(new() { Mounts = new Mounted(XElement.Parse(Source)) })
        );
    }

    private sealed class Mounted(XElement source) : IMountReader
    {
        public void Prepare(IReadOnlyList<KeptNode> mounts) => Assert.Single(mounts);

        public IEnumerable<XPathNavigator> Read(KeptNode mount) => source.Elements().Select(element => element.CreateNavigator());
    }
}
