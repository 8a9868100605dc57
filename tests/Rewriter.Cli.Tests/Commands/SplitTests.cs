using System.IO.Compression;
using System.Xml.Linq;
using System.Xml.XPath;
using Rewriter.Splitting;
using Rewriter.Testing;

namespace Rewriter.Cli.Tests.Commands;

public sealed class SplitTests : IDisposable
{
    private const string Orders = $"generate {Shop.Orders} --out ./out/orders.xml";
    private const string Sitemap = "generate --mapping ./feeds/sitemap.json --db ./shop.db --split url";

    private static readonly XNamespace Sitemaps = "http://www.sitemaps.org/schemas/sitemap/0.9";

    private readonly Shop shop = new();

    public void Dispose() => shop.Dispose();

    [Fact]
    public void The_list_names_each_numbered_part_with_its_items_and_bytes()
    {
        shop.Run($"{Orders} --split order --max-items 200").Succeeded();

        long Size(int part) => new FileInfo(shop.PathOf($"out/orders-0000{part}.xml")).Length;
        Assert.Equal(["orders-00001.xml", "orders-00002.xml", "orders-00003.xml", "orders.xml"], shop.Entries("out"));
        Assert.Equal(
            $"""
            <?xml version="1.0" encoding="utf-8"?>
            <parts version="1">
              <part href="orders-00001.xml" items="200" bytes="{Size(1)}" />
              <part href="orders-00002.xml" items="200" bytes="{Size(2)}" />
              <part href="orders-00003.xml" items="100" bytes="{Size(3)}" />
            </parts>
            """,
            shop.Read("out/orders.xml")
        );
    }

    [Fact]
    public void Parts_of_a_larger_run_are_removed_and_other_files_stay()
    {
        shop.Write("out/orders-2026.xml", "<mine/>");
        shop.Write("out/.orders.xml.whole", "<left by a run that was killed");
        shop.Run($"{Orders} --split order --max-bytes 20kB").Succeeded();

        shop.Run($"{Orders} --split order --max-bytes 1MiB").Succeeded();

        Assert.Equal(["orders-00001.xml", "orders-2026.xml", "orders.xml"], shop.Entries("out"));
    }

    [Fact]
    public void A_run_that_fails_leaves_the_earlier_parts()
    {
        shop.Run($"{Orders} --split order --max-items 300").Succeeded();
        var before = shop.Entries("out").Select(name => shop.Read($"out/{name}")).ToList();

        Assert.Equal(2, shop.Run($"{Orders} --split order --max-bytes 500").ExitCode);
        Assert.Equal(before, shop.Entries("out").Select(name => shop.Read($"out/{name}")));
    }

    [Fact]
    public void A_second_run_to_the_same_files_is_turned_away()
    {
        using var first = new SplitFiles(shop.PathOf("out/orders.xml"));

        var second = shop.Run($"{Orders} --split order --max-items 300");

        Assert.Equal(3, second.ExitCode);
        Assert.Contains("Another run", second.Messages);
    }

    [Fact]
    public void A_sitemap_is_cut_at_50000_pages_and_listed_in_an_index()
    {
        TestDatabase.Execute(
            shop.Sample.DatabaseFile,
            """
            WITH RECURSIVE n (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM n WHERE n < 50000)
            INSERT INTO product SELECT 'X' || n, '', '', '', 1, 1, '2026-01-01' FROM n
            """
        );

        shop.Run($"{Sitemap} --out ./out/sitemap.xml").Succeeded();

        var index = XElement.Load(shop.PathOf("out/sitemap.xml"));
        Assert.Equal(Sitemaps + "sitemapindex", index.Name);
        Assert.Equal(
            ["https://shop.example.com/sitemap-00001.xml", "https://shop.example.com/sitemap-00002.xml"],
            index.Elements(Sitemaps + "sitemap").Elements(Sitemaps + "loc").Select(loc => loc.Value)
        );
        Assert.Equal(50_000, XElement.Load(shop.PathOf("out/sitemap-00001.xml")).Elements(Sitemaps + "url").Count());
        Assert.Equal(12, XElement.Load(shop.PathOf("out/sitemap-00002.xml")).Elements(Sitemaps + "url").Count());
    }

    [Fact]
    public void Compressed_parts_are_listed_under_the_base_url()
    {
        shop.Run($"{Sitemap} --max-items 7 --base-url https://example.com/maps --out \"./out/site map.xml.gz\"").Succeeded();

        XElement Load(string name)
        {
            using var file = new GZipStream(File.OpenRead(shop.PathOf($"out/{name}")), CompressionMode.Decompress);
            return XElement.Load(file);
        }

        Assert.Equal("https://example.com/maps/site%20map-00002.xml.gz", Load("site map.xml.gz").Elements().Last().Value);
        Assert.Equal(5, Load("site map-00002.xml.gz").Elements().Count());
    }

    [Theory]
    [InlineData($"{Orders} --split ordr --max-items 1", "Did you mean \"order\"?")]
    [InlineData($"{Orders} --split orders --max-items 1", "is the root")]
    [InlineData($"{Orders} --split order", "--max-items or --max-bytes")]
    [InlineData($"{Orders} --split order --max-items 0", "above 0")]
    [InlineData($"{Orders} --split order --max-bytes 5parsecs", "50MiB")]
    [InlineData($"generate {Shop.Orders} --split order --max-items 1", "Add --out")]
    [InlineData($"{Sitemap} --max-items 50001 --out ./s.xml", "at most 50,000")]
    [InlineData($"{Sitemap} --param site= --out ./s.xml", "--base-url")]
    [InlineData(
        "generate --mapping ./feeds/atom.json --db ./shop.db --split link --max-items 1 --out ./a.xml",
        "/feed/link, /feed/entry/link"
    )]
    public void A_split_that_cannot_work_says_why(string commandLine, string advice)
    {
        var result = shop.Run(commandLine);

        Assert.Contains(advice, result.Messages);
        Assert.Equal(2, result.ExitCode);
    }

    [Theory]
    [InlineData("order", "/orders/order[status = 'packed']/address")]
    [InlineData("order", "//order[count(line) > 3 and not(line/product = 'Mug')]/line[last()]")]
    [InlineData("order", "//line[1]/price/text() | //@id")]
    [InlineData("line", "/orders/order[status = 'new'][address/country != 'DE']/line[quantity > 1]")]
    public void With_a_workload_the_answers_on_the_parts_add_up_to_the_answer_on_the_whole(string element, string query)
    {
        IEnumerable<string> Answer(string xml) =>
            XDocument.Parse(xml).CreateNavigator().Select(query).Cast<XPathNavigator>().Select(node => node.OuterXml);
        shop.Write("w.xpath", query);

        shop.Run($"{Orders} --workload ./w.xpath --split {element} --max-items 3").Succeeded();

        var parts = shop.Entries("out").Where(name => name != "orders.xml").ToList();
        Assert.True(parts.Count > 1);
        Assert.Equal(Answer(shop.Run($"generate {Shop.Orders}").Output), parts.SelectMany(name => Answer(shop.Read($"out/{name}"))));
    }

    [Theory]
    [InlineData("order", "count(/orders/order)")]
    [InlineData("order", "/orders")]
    [InlineData("order", "//*")]
    [InlineData("order", "/orders/order[2]")]
    [InlineData("order", "/orders/order[$n]")]
    [InlineData("order", "/orders/order[position() < 3]/placed")]
    [InlineData("order", "/descendant::line[1]")]
    [InlineData("order", "(//line)[last()]")]
    [InlineData("order", "/orders/order/following-sibling::order")]
    [InlineData("order", "/orders/order[placed = /orders/order[status = 'new']/placed]")]
    [InlineData("order", "/orders[order/status = 'new']/order")]
    [InlineData("line", "/orders/order/status")]
    [InlineData("line", "/orders/order[line/product = 'Mug']/line")]
    [InlineData("line", "/orders[order/status = 'new']/order/line")]
    [InlineData("line", "/orders/order[contains(., 'Mug')]/line")]
    public void A_workload_whose_answer_a_split_would_change_is_refused(string element, string query)
    {
        shop.Write("w.xpath", $"//line\n{query}");

        var result = shop.Run($"{Orders} --workload ./w.xpath --split {element} --max-items 3");

        Assert.StartsWith("w.xpath:2:1: error: Splitting", result.Messages);
        Assert.False(Directory.Exists(shop.PathOf("out")));
    }

    [Theory]
    [InlineData("accountant.xsl")]
    [InlineData("supplier.xq")]
    public void A_program_that_builds_one_result_is_refused(string workload) =>
        Assert.Contains("error: Splitting", shop.Run($"{Orders} --workload ./workloads/{workload} --split order --max-items 3").Messages);
}
