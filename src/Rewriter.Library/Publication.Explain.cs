using System.Text.Json.Nodes;
using Rewriter.Diagnostics;
using Rewriter.Explaining;
using Rewriter.Mediation.Mounts;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Statements;
using Rewriter.Workloads;

namespace Rewriter;

public sealed partial class Publication
{
    /// <summary>Says, for people, what a workload keeps and why, the tree after each stage, and the plan with its SQL.</summary>
    /// <exception cref="RewriterException">The mapping or the workload is wrong, or a database cannot be reached.</exception>
    public string Explain(Workload workload, GenerationOptions? options = null, CancellationToken cancellation = default) =>
        ReportOn(workload, options, cancellation).ToText();

    internal Report ReportOn(
        Workload workload,
        GenerationOptions? options,
        CancellationToken cancellation,
        NavigationProfile? profile = null
    )
    {
        var rewriting = RewritingOf(workload, options, cancellation);
        using var pass = new Pass(this, cancellation);
        var reading = pass.Hooks.Reading with { VisitProbability = profile?.For(pass.Bound.Tree) };
        var plan = PlanReport.Of(pass.Bound, pass.Snapshots, rewriting.Root, reading, cancellation);
        return new Report(Explanation.Of(rewriting), plan, MountReader.Explain(Mapping, rewriting.Root, pass.Sources))
        {
            Cautions = [.. pass.Warnings],
            KeptMore = [.. Undecidable.In(rewriting.Root, Databases), .. MountReader.KeptMore(Mapping, rewriting.Root)],
        };
    }

    /// <summary>How the mapping was rewritten, and how the result would be read.</summary>
    internal sealed record Report(Explanation Explanation, PlanReport Plan, ImmutableArray<SourceReport> Sources)
    {
        /// <summary>What is kept beyond the need for reasons that the rewriting does not see.</summary>
        public ImmutableArray<Diagnostic> KeptMore { get; init; } = [];

        /// <summary>What binding warned of.</summary>
        public ImmutableArray<Diagnostic> Cautions { get; init; } = [];

        public IEnumerable<Diagnostic> Warnings => Cautions.Concat(Explanation.Warnings).Concat(Plan.Warnings);

        public string ToText()
        {
            var plan = Plan.Steps.IsEmpty ? "none" : Plan.ToText().TrimEnd();
            var sources = string.Concat(Sources.SelectMany(source => source.Lines()).Select(line => $"  {line}\n"));
            return $"{Explanation.ToText(KeptMore)}Plan and SQL\n  {plan.ReplaceLineEndings("\n  ")}\n"
                + (Sources.IsEmpty ? "" : $"\nSources\n{sources}");
        }

        public JsonObject ToJson()
        {
            var json = Explanation.ToJson(KeptMore);
            json["plan"] = Plan.ToJson();
            json["sources"] = new JsonArray([.. Sources.Select(source => source.ToJson())]);
            return json;
        }
    }
}
