using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Tests.Providers;
using Rewriter.Testing;

namespace Rewriter.Publishing.Tests.Binding;

public class ParameterTests
{
    [Theory]
    [InlineData("integer", " +042", "42")]
    [InlineData("decimal", "-.50", "-0.50")]
    [InlineData("decimal", "-0.0", "0.0")]
    [InlineData("decimal", "0012345678901234567890123456789012345.", "12345678901234567890123456789012345")]
    [InlineData("boolean", "True", "true")]
    [InlineData("timestamp", "2027-01-31 09:30", "2027-01-31T09:30:00")]
    [InlineData("timestamp", "2027-01-31T09:30:00.250+02:00", "2027-01-31T07:30:00.25")]
    [InlineData("integer", "1.5", null)]
    [InlineData("integer", "9223372036854775808", null)]
    [InlineData("decimal", "1,5", null)]
    [InlineData("decimal", "-", null)]
    [InlineData("boolean", "maybe", null)]
    [InlineData("date", "2027-02-30", null)]
    [InlineData("text", "a\0b", null)]
    public void A_value_has_one_text_or_is_refused(string type, string given, string? text)
    {
        string Parse() =>
            ParameterValue.Of(MappingReader.Read(Mapping(type), "m.json"), new Dictionary<string, string> { ["p"] = given })["p"].Text;

        Assert.Equal(text ?? "bad-parameter", text is null ? Assert.Throws<RewriterException>(Parse).Diagnostic.Code : Parse());
    }

    [Fact]
    public void A_missing_or_misspelt_parameter_is_named()
    {
        var mapping = MappingReader.Read(Mapping("text"), "m.json");
        string Refusal(Dictionary<string, string> given) =>
            Assert.Throws<RewriterException>(() => ParameterValue.Of(mapping, given)).Diagnostic.Remedy;

        Assert.Empty(ParameterValue.Of(mapping, null));
        Assert.StartsWith("Add --param p=", Refusal([]), StringComparison.Ordinal);
        Assert.Equal("Did you mean \"p\"?", Refusal(new() { ["P"] = "x" }));
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void A_value_of_each_type_finds_its_row_is_published_and_can_be_tested(Engine engine)
    {
        using var database = TestDatabase.Create(
            engine,
            """
            CREATE TABLE t ("text" text, "integer" integer, "decimal" numeric(5, 2), "boolean" boolean, "date" date, "timestamp" timestamp);
            INSERT INTO t VALUES ('it''s \ $x.id; --', -7, 12.5, true, '2027-01-31', '2027-01-31 09:30:00'), ('', 0, 0, false, NULL, NULL)
            """
        );
        (string Type, string Value)[] samples =
        [
            ("text", "it's \\ $x.id; --"),
            ("integer", "-7"),
            ("decimal", "12.50"),
            ("boolean", "true"),
            ("date", "2027-01-31"),
            ("timestamp", "2027-01-31T09:30:00"),
        ];

        Assert.All(samples, sample =>
        {
            var bound = database.Bind(Mapping(sample.Type)).With(new Dictionary<string, string> { ["p"] = sample.Value });
            Assert.Equal($"<r><v>{sample.Value}</v></r>", Publish.Text(bound));
            Assert.Equal($"<r><v>{sample.Value}</v></r>", Publish.Text(bound, $"//v[. = \"{sample.Value}\"]"));
            Assert.Equal(sample.Type == "decimal", Publish.Text(bound, "//v[. = 12.5]").Contains("<v>", StringComparison.Ordinal));
        });
    }

    private static string Mapping(string type) =>
        $$"""
            { "version": 1, "parameters": { "p": { "type": "{{type}}" } }, "root": { "element": "r", "children": [
              { "element": "v", "for": "x", "query": "SELECT * FROM t WHERE \"{{type}}\" = $param.p", "value": "$param.p" } ] } }
            """;
}
