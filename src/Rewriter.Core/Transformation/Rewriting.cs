using Rewriter.Analysis;
using Rewriter.Analysis.Advice;
using Rewriter.Analysis.Normalization;
using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Transformation.Stages;
using Rewriter.Trees;
using Rewriter.Workloads;

namespace Rewriter.Transformation;

internal sealed record RewriteOptions(bool PushUp = true, bool PushDown = true);

/// <summary>A tagging tree rewritten for a workload, with the result of every stage on the way.</summary>
internal sealed class Rewriting
{
    private readonly List<Findings> findings = [];
    private readonly HashSet<TagNode> loosened = [];

    private Rewriting(TaggingTree tree, ImmutableArray<Query> queries, RewriteOptions options, CancellationToken cancellation)
    {
        (Tree, Queries, Horizon) = (tree, queries, Horizon.Of(tree.Root));
        T Stage<T>(T result)
        {
            cancellation.ThrowIfCancellationRequested();
            return result;
        }

        // The query that spends the last of the budget keeps everything, so those after it need no analysis.
        var budget = new WorkloadBudget(queries, Horizon);
        Claims = [.. queries.TakeWhile(_ => !budget.IsSpent).SelectMany(query => Normalize(query, options, budget, cancellation))];
        Associated = [.. Claims.DistinctBy(claim => claim.Demand).Select(claim => Stage(AssocF.Apply(claim)))];
        PushedUp = options.PushUp ? [.. Associated.Select(map => Stage(PushUp.Apply(map)))] : Associated;
        Superimposed = Stage(Superimpose.Apply(Horizon, PushedUp));
        Pruned = Stage(Prune.Apply(Superimposed));
        PushedDown = Stage(options.PushDown ? PushDown.Apply(Pruned) : Pruned);
        Root = Simplify.Apply(PushedDown, Horizon, node => loosened.Add(node.Node), cancellation);
    }

    public TaggingTree Tree { get; }

    public Horizon Horizon { get; }

    public ImmutableArray<Query> Queries { get; }

    public ImmutableArray<Claim> Claims { get; }

    public ImmutableArray<MatchingMap> Associated { get; }

    public ImmutableArray<MatchingMap> PushedUp { get; }

    public MarkedNode Superimposed { get; }

    public MarkedNode Pruned { get; }

    public MarkedNode PushedDown { get; }

    /// <summary>The rewritten tree.</summary>
    public KeptNode Root { get; }

    /// <summary>Queries that can match nothing, and queries that keep everything.</summary>
    public ImmutableArray<Diagnostic> Warnings => [.. findings.SelectMany(found => found.Warnings).Distinct()];

    /// <summary>The places in the queries that keep more than they might.</summary>
    public IEnumerable<Diagnostic> Slack => findings.SelectMany(found => found.Slack);

    /// <summary>The nodes whose conditions had too many subqueries, and lost them.</summary>
    public IReadOnlySet<TagNode> Loosened => loosened;

    public static Rewriting Of(
        TaggingTree tree,
        Workload workload,
        RewriteOptions? options = null,
        CancellationToken cancellation = default
    ) => Of(tree, workload.Parse(tree.Mapping), options, cancellation);

    public static Rewriting Of(
        TaggingTree tree,
        ImmutableArray<Query> queries,
        RewriteOptions? options = null,
        CancellationToken cancellation = default
    ) => new(tree, queries, options ?? new(), cancellation);

    /// <summary>The rewritten tree as an ordinary mapping. It still lacks the conditions, which take a dialect to write.</summary>
    public Mapping ToMapping() => Tree.Mapping with { Root = new Unbinder().NodeOf(Root) };

    private IReadOnlyList<Claim> Normalize(Query query, RewriteOptions options, WorkloadBudget budget, CancellationToken cancellation)
    {
        var (claims, found) = Analyzer.Normalize(query, Horizon, options.PushUp, budget, cancellation);
        findings.Add(found);
        return claims;
    }
}
