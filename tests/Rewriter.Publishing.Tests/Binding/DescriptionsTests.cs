using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Publishing.Tests.Providers;
using Rewriter.Trees;

namespace Rewriter.Publishing.Tests.Binding;

public class DescriptionsTests
{
    private const string Version1 = """
        {"version":1,"queries":{"8e65ceac47ab5ceffb852d42dbff36de":{"columns":[
        {"name":"v","kind":"Decimal","type":"numeric","precision":8},{"name":"name","kind":"Text","type":"text","collation":"anycase"}]}}}
        """;

    [Fact]
    public void Version_1_still_binds_its_mapping_and_is_written_the_same()
    {
        var tree = Bind("SELECT * FROM item", Version1);

        Assert.Equal(new Column("v", 0, ValueKind.Decimal, "numeric") { Precision = 8 }, tree.Root.Children[0].Value!.Column);
        Assert.Equal(Version1.ReplaceLineEndings(""), tree.Descriptions.ToJson());
    }

    [Theory]
    [InlineData("SELECT * FROM other", Version1)]
    [InlineData("SELECT * FROM item", """{"version":2,"queries":{}}""")]
    [InlineData("SELECT * FROM item", """{"version":1,"queries":{"a":{"columns":[{"name":1}]}}}""")]
    [InlineData("SELECT * FROM item", "[")]
    public void Those_of_another_mapping_or_version_or_damaged_ones_are_refused(string query, string stored) =>
        Assert.Equal("stale-descriptions", Assert.Throws<RewriterException>(() => Bind(query, stored)).Diagnostic.Code);

    private static TaggingTree Bind(string query, string stored) =>
        TreeBinder.Bind(MappingReader.Read(Publish.Values(query), "m.json"), Descriptions.FromJson(stored));
}
