using System.IO.Compression;
using System.Xml.Linq;
using Rewriter.Publishing.Providers.Postgres;
using Rewriter.Testing;

namespace Rewriter.Cli.Tests.Commands;

public sealed class GenerateCommandTests : IDisposable
{
    private const string Generate = $"generate {Shop.Orders}";
    private const string Carrier = "--workload ./workloads/carrier.xpath";

    private readonly Shop shop = new();

    public void Dispose() => shop.Dispose();

    [Fact]
    public void The_full_document_goes_to_standard_output_and_nothing_else_is_said()
    {
        var result = shop.Run(Generate);

        Assert.Equal(500, XDocument.Parse(result.Succeeded()).Root!.Elements("order").Count());
        Assert.Equal("", result.Messages);
    }

    [Fact]
    public void A_workload_keeps_its_answers_and_the_evidence_for_them()
    {
        var orders = XDocument.Parse(shop.Run($"{Generate} {Carrier}").Succeeded()).Root!.Elements().ToList();

        Assert.Equal(
            TestDatabase.Execute(shop.Sample.DatabaseFile, "SELECT count(*) FROM orders WHERE status = 'packed'"),
            (long)orders.Count
        );
        Assert.All(orders, order => Assert.Equal(["status", "address"], order.Elements().Select(child => child.Name.LocalName)));
    }

    [Fact]
    public void A_file_named_gz_is_compressed()
    {
        shop.Run($"{Generate} {Carrier} --out ./new/carrier.xml.gz").Succeeded();

        using var reader = new StreamReader(new GZipStream(File.OpenRead(shop.PathOf("new/carrier.xml.gz")), CompressionMode.Decompress));
        Assert.Equal(shop.Run($"{Generate} {Carrier}").Output, reader.ReadToEnd());
    }

    [Fact]
    public void Each_client_gets_the_bytes_that_it_would_get_alone()
    {
        shop.Run($"{Generate} --clients ./workloads --out ./out").Succeeded();

        Assert.Equal(["accountant.xml", "carrier.xml", "supplier.xml"], shop.Entries("out"));
        Assert.All(shop.Entries("workloads"), workload =>
            Assert.Equal(
                shop.Run($"{Generate} --workload ./workloads/{workload}").Succeeded(),
                shop.Read($"out/{Path.ChangeExtension(workload, "xml")}")
            )
        );
    }

    [Fact]
    public void The_closing_table_gives_each_size_and_its_share_of_the_full_document()
    {
        var table = shop.Run($"{Generate} --clients ./workloads --out ./out --share").Messages;
        shop.Run($"{Generate} --out ./full.xml").Succeeded();

        var (part, full) = (new FileInfo(shop.PathOf("out/carrier.xml")).Length, new FileInfo(shop.PathOf("full.xml")).Length);
        Assert.Matches(FormattableString.Invariant($@"(?m)^carrier +\d+ +{part:N0} +{100.0 * part / full:0.0}% +[\d.]+ s$"), table);
        Assert.Matches(FormattableString.Invariant($@"(?m)^\(full document\) +[\d,]+ +{full:N0} +100.0%"), table);
    }

    [Fact]
    public void Quiet_says_nothing_when_all_is_well() =>
        Assert.Equal("", shop.Run($"{Generate} --clients ./workloads --out ./out --quiet").Messages);

    [Fact]
    public void A_bad_workload_fails_its_own_client_alone_and_leaves_its_earlier_file()
    {
        shop.Write("workloads/broken.xpath", "/orders\n/orders/order[");
        shop.Write("out/broken.xml", "<earlier/>");
        Directory.CreateDirectory(shop.PathOf("workloads/empty"));

        var result = shop.Run($"{Generate} --clients ./workloads --out ./out");

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("workloads/broken.xpath:2:15: error:", result.Messages);
        Assert.Matches("(?m)^broken +failed$", result.Messages);
        Assert.Matches("(?m)^empty +failed$", result.Messages);
        Assert.Equal(["accountant.xml", "broken.xml", "carrier.xml", "supplier.xml"], shop.Entries("out"));
        Assert.Equal("<earlier/>", shop.Read("out/broken.xml"));
    }

    [Fact]
    public void A_bad_mapping_names_its_place_and_leaves_the_earlier_file()
    {
        shop.Write("shop.json", shop.Read("shop.json").Replace("$o.status", "$o.staus"));
        shop.Write("orders.xml", "<earlier/>");

        var result = shop.Run($"{Generate} --out ./orders.xml");

        Assert.Equal(2, result.ExitCode);
        Assert.Matches(@"(?s)^shop.json:8:\d+: error: .*staus.*status", result.Messages);
        Assert.Equal("<earlier/>", shop.Read("orders.xml"));
    }

    [Theory]
    [InlineData("shop.json")]
    [InlineData("shop.db")]
    [InlineData("workloads/carrier.xpath")]
    public void An_input_is_never_overwritten(string input)
    {
        var before = File.ReadAllBytes(shop.PathOf(input));

        Assert.Equal(2, shop.Run($"{Generate} {Carrier} --out ./{input}").ExitCode);
        Assert.Equal(2, shop.Run($"rewrite {Shop.Orders} {Carrier} --out ./{input}").ExitCode);
        Assert.Equal(before, File.ReadAllBytes(shop.PathOf(input)));
    }

    [Fact]
    public void Indenting_warns_only_with_a_workload()
    {
        var full = shop.Run($"{Generate} --indent");

        Assert.Contains("\n  <order ", full.Output);
        Assert.Equal("", full.Messages);
        Assert.Contains("warning: Indenting", shop.Run($"{Generate} {Carrier} --indent").Messages);
    }

    [Theory]
    [InlineData("--no-push-up")]
    [InlineData("--no-push-down")]
    public void Switching_a_stage_off_keeps_more(string option)
    {
        shop.Write("two.xpath", "/orders/order[status = 'new']/address\n/orders/order/line[product = 'Assam']/price");

        Assert.True(
            shop.Run($"{Generate} --workload ./two.xpath {option}").Succeeded().Length
                > shop.Run($"{Generate} --workload ./two.xpath").Succeeded().Length
        );
    }

    [Fact]
    public void A_missing_parameter_is_refused_before_a_byte_is_written()
    {
        shop.Write("site.json", shop.Read("feeds/sitemap.json").Replace(", \"default\": \"https://shop.example.com\"", ""));

        var result = shop.Run("generate --mapping ./site.json --db ./shop.db");

        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains("--param site=", result.Messages);
        Assert.Contains(
            "<loc>http://a/?b=c/products/T1</loc>",
            shop.Run("generate --mapping ./site.json --db ./shop.db --param site=http://a/?b=c").Succeeded()
        );
    }

    [Fact]
    public void An_Npgsql_string_is_told_from_a_named_database()
    {
        using var database = TestDatabase.Create(Engine.Postgres, Sample.Sql);
        var npgsql = $"\"{PostgresLocation.Parse(database.Location).ConnectionString}\"";
        shop.Write("named.json", shop.Read("shop.json").Replace("\"element\": \"orders\",", "\"element\": \"orders\", \"db\": \"sales\","));

        var expected = shop.Run($"{Generate} {Carrier}").Succeeded();

        Assert.Equal(expected, shop.Run($"generate --mapping ./shop.json --db {npgsql} {Carrier}").Succeeded());
        Assert.Equal(expected, shop.Run($"generate --mapping ./named.json --db \"sales={npgsql[1..]} {Carrier}").Succeeded());
    }
}
