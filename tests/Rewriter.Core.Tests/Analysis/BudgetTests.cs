using Rewriter.Analysis;
using Rewriter.Core.Tests.Workloads;
using Rewriter.Diagnostics;
using Rewriter.Explaining;
using Rewriter.Testing;
using Rewriter.Transformation;
using Rewriter.Workloads;

namespace Rewriter.Core.Tests.Analysis;

public class BudgetTests
{
    // Forty doublings would take a million times this. It counts all that is allocated, of which little is held at once.
    private const long MostBytes = 6L << 30;

    public static IEnumerable<object[]> Doublings => DoublingWorkloads.Kinds.SelectMany(kind => new object[][] { [kind, 1], [kind, 2] });

    [Theory]
    [MemberData(nameof(Doublings))]
    public void A_workload_that_doubles_at_each_step_is_explained_or_refused_within_the_budget(string kind, int seed)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        try
        {
            var text = Explanation.Of(Rewrite(DoublingWorkloads.Of(kind, seed, 40))).ToText();
            Assert.InRange(text.Length, 1, 16 << 20);
        }
        catch (RewriterException refusal)
        {
            Assert.Equal("limit", refusal.Diagnostic.Code);
        }

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, MostBytes);
    }

    [Theory]
    [MemberData(nameof(Doublings))]
    public void A_few_doublings_are_analysed_in_full(string kind, int seed) =>
        Assert.DoesNotContain(Rewrite(DoublingWorkloads.Of(kind, seed, 2)).Warnings, warning => warning.Code == Analyzer.KeepsEverything);

    [Fact]
    public void A_query_past_the_budget_keeps_the_whole_document_and_says_so()
    {
        var rewriting = Orders.Rewrite(Chain(60));

        Assert.True(rewriting.Root.IsWhole);
        Assert.Equal(Analyzer.KeepsEverything, Assert.Single(rewriting.Warnings).Code);
    }

    [Fact]
    public void Queries_that_are_each_within_the_budget_share_the_workloads()
    {
        Assert.Empty(Orders.Rewrite(Chain(7)).Warnings);

        var rewriting = Orders.Rewrite([.. Enumerable.Repeat(Chain(7), 500)]);

        Assert.True(rewriting.Root.IsWhole);
        Assert.StartsWith("The queries up to this one", Assert.Single(rewriting.Warnings).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_same_workload_is_charged_the_same_on_a_new_tree_and_on_a_used_one()
    {
        var tree = Orders.Bind(WideMapping.Json.Replace("SELECT *", "SELECT id, parent, n, s", StringComparison.Ordinal));
        var workload = Workload.FromXPath([.. WideMapping.Queries(50), "//item[i0 = ../g0 = i1][last()]/following::g1[1]"]);
        long Charged()
        {
            var before = Formulas.Effort.Spent;
            Rewriting.Of(tree, workload);
            return Formulas.Effort.Spent - before;
        }

        Assert.Equal(Charged(), Charged());
    }

    [Fact]
    public void A_constant_is_worked_out_only_up_to_its_limit()
    {
        Assert.Contains("'abababababababab'", Orders.Kept(Rewrite(DoublingWorkloads.Of("constant", 1, 3))), StringComparison.Ordinal);
        Assert.DoesNotContain("abab", Orders.Kept(Rewrite(DoublingWorkloads.Of("constant", 1, 14))), StringComparison.Ordinal);
    }

    [Fact]
    public void Short_queries_with_many_parts_do_not_add_up()
    {
        var query = $"{string.Concat(Enumerable.Repeat("doc(", 16))}1{new string(')', 16)}";
        var template = $"<xsl:template match='/'><xsl:copy-of select='{query}'/></xsl:template>";
        Lowered.XQuery(query);
        var before = GC.GetAllocatedBytesForCurrentThread();

        IsRefused(() => Lowered.Queries([.. Enumerable.Range(0, 1_000).Select(i => ($"{i}.xq", query))]));
        IsRefused(() => Lowered.Xslt(string.Concat(Enumerable.Repeat(template, 1_000)), "2.0"));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, MostBytes);
    }

    [Fact]
    public void Tunnel_parameters_times_templates_are_refused_before_they_are_built()
    {
        var templates = Enumerable
            .Range(0, 5_000)
            .Select(i => $"<xsl:template name='t{i}'><xsl:param name='p{i}' tunnel='yes'/></xsl:template>");
        var before = GC.GetAllocatedBytesForCurrentThread();

        IsRefused(() => Lowered.Xslt(string.Concat(templates), "2.0"));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100 << 20);
    }

    [Fact]
    public void Entities_that_double_at_each_step_are_refused()
    {
        var entities = string.Concat(Enumerable.Range(1, 20).Select(i => $"<!ENTITY e{i} '&e{i - 1};&e{i - 1};'>"));
        var folder = Directory.CreateTempSubdirectory("rewriter-");
        try
        {
            var path = Path.Combine(folder.FullName, "s.xsl");
            var sheet = Lowered.Stylesheet("<xsl:template match='/'>&e20;</xsl:template>");
            File.WriteAllText(path, $"<!DOCTYPE s [<!ENTITY e0 '<a/>'>{entities}]>{sheet}");
            var before = GC.GetAllocatedBytesForCurrentThread();

            IsRefused(() => Rewriting.Of(Orders.Tree, Workload.Load(path)));
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100 << 20);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static string Chain(int count) => $"/polist/po[status{string.Concat(Enumerable.Repeat(" < customer", count))}]";

    private static Rewriting Rewrite((string Name, string Text) file) =>
        Rewriting.Of(Orders.Tree, Workload.FromTexts([new(file.Name, file.Text)]));

    private static void IsRefused(Func<object> read) => Assert.Equal("limit", Assert.Throws<RewriterException>(read).Diagnostic.Code);
}
