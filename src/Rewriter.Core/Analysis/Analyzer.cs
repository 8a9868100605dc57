using Rewriter.Analysis.Advice;
using Rewriter.Analysis.Interpretation;
using Rewriter.Analysis.Normalization;
using Rewriter.Analysis.Selections;
using Rewriter.Diagnostics;
using Rewriter.Workloads;

namespace Rewriter.Analysis;

/// <summary>Runs one query against the tagging tree instead of the data, and collects what it demands.</summary>
internal sealed class Analyzer
{
    public const string KeepsEverything = "keeps-everything";

    private readonly Queue<Action> later = [];
    private int privateCopies;

    private Analyzer(Query query, Horizon horizon, bool pushesUp, Budget budget)
    {
        (Query, Horizon, PushesUp, Budget) = (query, horizon, pushesUp, budget);
        Axes = new(horizon, query.StripsSpace);
        Findings = new(query, horizon);
        Demands = new(query, horizon, Budget, Findings);
        Routines = new(this);
    }

    public Query Query { get; }

    public Horizon Horizon { get; }

    /// <summary>Whether a step's evidence may depend on what the steps after it find.</summary>
    public bool PushesUp { get; }

    public Budget Budget { get; }

    public DemandSet Demands { get; }

    public Axes Axes { get; }

    public Findings Findings { get; }

    public Routines Routines { get; }

    public bool IsXPath1 => Query.Language == Language.XPath1;

    public static (IReadOnlyList<Claim> Claims, Findings Findings) Normalize(
        Query query,
        Horizon horizon,
        bool pushesUp,
        WorkloadBudget workload,
        CancellationToken cancellation
    )
    {
        var analyzer = new Analyzer(query, horizon, pushesUp, workload.For(query, cancellation));
        try
        {
            analyzer.Run();
            analyzer.Budget.Spend();
        }
        catch (Exception overrun) when (overrun is Budget.OverrunException or InsufficientExecutionStackException)
        {
            workload.Charge(analyzer.Budget);
            return GiveUp(query, horizon, isWorkloadSpent: workload.IsSpent);
        }

        workload.Charge(analyzer.Budget);
        return (analyzer.Demands.Claims, analyzer.Findings);
    }

    /// <summary>A copy for rows that no scope uses.</summary>
    public int PrivateCopy() => --privateCopies;

    /// <summary>Work that stands apart from the expression in hand.</summary>
    public void Later(Action work) => later.Enqueue(work);

    public void KeepEverything(Place? place, string why, string remedy)
    {
        Demands.AddEverything(place);
        Findings.Warn(KeepsEverything, place, $"{why}, so the whole document is kept.", remedy);
    }

    // What was found before the overrun is dropped: the whole document meets every demand, and the stages would pay for each.
    private static (IReadOnlyList<Claim> Claims, Findings Findings) GiveUp(Query query, Horizon horizon, bool isWorkloadSpent)
    {
        var analyzer = new Analyzer(query, horizon, pushesUp: false, new(long.MaxValue, CancellationToken.None));
        analyzer.KeepEverything(
            query.Place,
            isWorkloadSpent
                ? "The queries up to this one take too many steps to analyse"
                : "This query has too many ways to match the mapping",
            "Name the elements in place of `*` and `//`, shorten chains of comparisons and variables, or split the "
                + (isWorkloadSpent ? "workload." : "query.")
        );
        return (analyzer.Demands.Claims, analyzer.Findings);
    }

    private void Run()
    {
        var scope = Scope.AtDocument(this);

        // Every document has its root element, even where that is a mount's.
        scope.Standing.Demand(Axes.Reach(scope.Focus, Horizon.Root, scope.Copy).At, Extent.Bare, Query.Place);
        foreach (var global in Query.Globals.Keys.Order(StringComparer.Ordinal))
        {
            Routines.Find(global, scope)!.Seen(scope);
        }

        var answer = Evaluator.Evaluate(Query.Body, scope);
        answer.Read(scope.Standing);
        while (later.TryDequeue(out var work))
        {
            work();
        }

        Findings.Answered(answer is Selection selection ? selection.Matches : null);
    }
}
