using System.Xml;
using System.Xml.Schema;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Scaffolding;
using Rewriter.Publishing.Tests.Providers;
using Rewriter.Testing;

namespace Rewriter.Publishing.Tests.Scaffolding;

/// <summary>System.Xml compiles each schema, which checks that it is unambiguous, and validates the documents.</summary>
public sealed class XsdTests(XsdTests.Parts parts) : IClassFixture<XsdTests.Parts>
{
    private const string Mapping = """
        { "version": 1, "namespaces": { NAMESPACES, "g": "urn:other" }, "root": { "element": "m:parts", "children": [
          { "attribute": "version", "constant": "1", "keep": true },
          { "element": "title", "constant": "Parts", "keep": true },
          { "element": "part", "for": "p", "key": ["id"], "query": "SELECT * FROM part WHERE whole IS NULL", "children": [
            { "attribute": "id", "value": "$p.id", "keep": true },
            { "attribute": "m:price", "value": "$p.price", "null": "empty" },
            { "attribute": "xml:lang", "constant": "en" },
            { "element": "name", "value": "$p.name", "keep": true },
            { "element": "price", "value": "$p.price", "null": "nil", "keep": true, "children": [{ "attribute": "unit", "constant": "EUR" }] },
            { "element": "g:id", "value": "$p.id" },
            { "element": "note", "value": "$p.id" },
            { "element": "made", "value": "$p.made", "null": "empty" },
            { "element": "note", "children": [{ "element": "seen", "value": "$p.seen" }] },
            { "element": "g:name", "value": "$p.name" },
            { "element": "size", "value": "$p.size" },
            { "element": "size", "value": "$p.id", "children": [{ "attribute": "of", "value": "$p.spare" }] },
            { "element": "hour", "value": "$p.hour" },
            { "element": "image", "value": "$p.image" },
            { "like": "p", "query": "SELECT * FROM part WHERE whole = $p.id" } ] } ] } }
        """;

    private static readonly string[][] Workloads =
    [
        [],
        ["/nothing"],
        ["count(//*[local-name() = 'part'])"],
        ["//@of"],
        ["//*[@id = 2]"],
        ["//g:id"],
        ["/*/*[last()]/*[4]"],
    ];

    [Theory]
    [InlineData(""" "": "urn:main", "m": "urn:main" """)]
    [InlineData(""" "m": "urn:main" """)]
    [InlineData(""" "m": "urn:main", "": "urn:third" """)]
    public void The_full_document_and_partial_ones_are_valid(string namespaces)
    {
        var bound = parts.Database.Bind(Mapping.Replace("NAMESPACES", namespaces, StringComparison.Ordinal));
        var schema = XsdWriter.Write(bound.Tree);

        Assert.All(Workloads, workload => Assert.Empty(Faults(schema, Publish.Text(bound, workload))));
    }

    [Theory]
    [InlineData("<title>Parts</title>", "")]
    [InlineData(" version=\"1\"", "")]
    [InlineData("id=\"3\"", "id=\"three\"")]
    [InlineData(">12.50<", ">12,50<")]
    [InlineData("<name>bolt</name>", "<name>bolt</name><name>bolt</name>")]
    [InlineData("<name>nut</name>", "<colour>red</colour>")]
    [InlineData("<made>2027-01-31</made>", "<made>soon</made>")]
    public void A_document_that_the_mapping_cannot_give_is_not(string part, string instead)
    {
        var bound = parts.Database.Bind(Mapping.Replace("NAMESPACES", "\"m\": \"urn:main\"", StringComparison.Ordinal));

        Assert.NotEmpty(Faults(XsdWriter.Write(bound.Tree), Publish.Text(bound).Replace(part, instead, StringComparison.Ordinal)));
    }

    [Fact]
    public void A_recursion_whose_levels_differ_in_type_has_a_type_for_each()
    {
        var bound = parts.Database.Bind(
            """
            { "version": 1, "root": { "element": "r", "children": [
              { "element": "p", "for": "p", "query": "SELECT id, id AS v FROM part WHERE whole IS NULL", "children": [
                { "attribute": "v", "value": "$p.v" }, { "like": "p", "query": "SELECT id, name AS v FROM part WHERE whole = $p.id" } ] } ] } }
            """
        );
        var schema = XsdWriter.Write(bound.Tree);

        Assert.Empty(Faults(schema, Publish.Text(bound)));
        Assert.NotEmpty(Faults(schema, """<r><p v="nut"/></r>"""));
    }

    [Fact]
    public void Beside_a_mount_any_element_may_stand()
    {
        var bound = parts.Database.Bind(
            """{ "version": 1, "root": { "element": "r", "children": [{ "element": "a" }, { "mount": "north" }] } }"""
        );

        Assert.Empty(Faults(XsdWriter.Write(bound.Tree), """<r><a/><a x="1">text</a><b xmlns="urn:far"/></r>"""));
    }

    private static List<string> Faults(string schema, string document)
    {
        var faults = new List<string>();
        var settings = new XmlReaderSettings
        {
            ValidationType = ValidationType.Schema,
            ValidationFlags = XmlSchemaValidationFlags.ReportValidationWarnings,
        };
        settings.Schemas.Add(null, XmlReader.Create(new StringReader(schema)));
        settings.Schemas.Compile();
        settings.ValidationEventHandler += (_, fault) => faults.Add(fault.Message);
        using var reader = XmlReader.Create(new StringReader(document), settings);
        new XmlDocument().Load(reader);
        return faults;
    }

    public sealed class Parts : IDisposable
    {
        internal TestDatabase Database { get; } =
            TestDatabase.Create(
                Engine.Postgres,
                """
                CREATE TABLE part (id integer, whole integer, name text, price numeric, made date, seen timestamptz, size real, spare boolean, hour time, image bytea);
                INSERT INTO part VALUES
                  (1, NULL, 'bolt', 12.50, '2027-01-31', '2027-01-31 09:30:00.25+02', 0.1, true, '09:30', '\x00ff'),
                  (2, 1, 'nut', 'NaN', 'infinity', '-infinity', '-Infinity', false, '24:00', ''),
                  (3, 2, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
                  (4, NULL, '', 1e40, '0044-03-15 BC', '12027-01-01', 'NaN', NULL, NULL, NULL)
                """
            );

        public void Dispose() => Database.Dispose();
    }
}
