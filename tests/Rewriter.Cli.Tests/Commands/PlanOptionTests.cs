using System.Text.Json.Nodes;
using Rewriter.Testing;

namespace Rewriter.Cli.Tests.Commands;

public sealed class PlanOptionTests : IDisposable
{
    private const string Carrier = $"{Shop.Orders} --workload ./workloads/carrier.xpath";

    private readonly Shop shop = new();

    public void Dispose() => shop.Dispose();

    [Theory]
    [InlineData(Shop.Orders, "--plan plain")]
    [InlineData(Carrier, "--plan plain")]
    [InlineData(Carrier, "--no-rule filter-in-place --no-rule indexed-copy")]
    public void The_plain_plan_and_a_plan_without_rules_write_the_same_bytes(string document, string options) =>
        Assert.Equal(shop.Run($"generate {document}").Succeeded(), shop.Run($"generate {document} {options}").Succeeded());

    [Theory]
    [InlineData("--plan slow", "Write fast or plain.")]
    [InlineData("--no-rule regrup", "regroup")]
    public void An_unknown_plan_or_rule_is_refused_with_the_known_ones(string options, string advice)
    {
        var result = shop.Run($"generate {Shop.Orders} {options}");

        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(advice, result.Messages);
    }

    [Fact]
    public void Verify_says_that_it_did_not_check_the_plans_only_when_told_not_to()
    {
        Assert.DoesNotContain("Not checked", shop.Run($"verify {Carrier}").Succeeded());
        Assert.Contains("Not checked: the fast plan against the plain plan", shop.Run($"verify {Carrier} --plan fast").Succeeded());
    }

    [Fact]
    public void Verify_exits_with_1_when_the_plans_differ_even_where_the_workload_does_not_look()
    {
        shop.Write(
            "dice.json",
            """
            { "root": { "element": "r", "children": [
              { "element": "fixed", "constant": "1" },
              { "element": "roll", "for": "x", "query": "SELECT hex(randomblob(16)) AS v", "value": "$x.v" } ] } }
            """
        );
        shop.Write("fixed.xpath", "/r/fixed");
        const string Verify = "verify --mapping ./dice.json --db ./shop.db --workload ./fixed.xpath";

        var result = shop.Run(Verify);

        Assert.Equal(1, result.ExitCode);
        Assert.Contains("the fast plan and the plain plan: DIFFERENT", result.Output);
        Assert.Contains("Not verified", result.Output);
        Assert.Equal(0, shop.Run($"{Verify} --plan fast").ExitCode);
    }

    [Theory]
    [InlineData(Engine.Postgres, "batch")]
    [InlineData(Engine.Postgres, "filter-in-place")]
    [InlineData(Engine.Sqlite, "filter-in-place")]
    public void Explain_names_a_rule_until_it_is_switched_off(Engine engine, string rule)
    {
        using var database = TestDatabase.Create(engine, Sample.Sql);
        var explain = $"explain --mapping ./shop.json --db {database.Location} --workload ./workloads/carrier.xpath";
        IEnumerable<string?> Rules(string options) =>
            JsonNode.Parse(shop.Run($"{explain} --json {options}").Succeeded())!["plan"]!
                .AsArray()
                .SelectMany(step => step!["rules"]!.AsArray().Select(name => (string?)name));

        Assert.Matches($"Rules: .*{rule}", shop.Run(explain).Succeeded());
        Assert.Contains(rule, Rules(""));
        Assert.DoesNotContain(rule, Rules($"--no-rule {rule}"));
    }
}
