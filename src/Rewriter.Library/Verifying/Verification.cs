using Rewriter.Diagnostics;

namespace Rewriter.Verifying;

/// <summary>What running a workload on both documents showed.</summary>
/// <param name="Full">The full document.</param>
/// <param name="Partial">The partial document, from the same snapshot, with the workload's warnings.</param>
/// <param name="Queries">A verdict for each XPath line, stylesheet and XQuery module.</param>
public sealed record Verification(GenerationResult Full, GenerationResult Partial, IReadOnlyList<Verdict> Queries)
{
    /// <summary>Whether the full document came from the plain plan. If not, a fault that both documents share goes unseen.</summary>
    public bool IsPlanChecked { get; init; }

    /// <summary>Where the fast plan's full document first differs from the plain plan's; null if it does not, or was not compared.</summary>
    public string? PlanDifference { get; init; }

    /// <summary>Whether the plans agree, and every query was run and answered the same on both documents.</summary>
    public bool IsVerified => PlanDifference is null && Queries.Count > 0 && Queries.All(verdict => verdict.Outcome == Outcome.Same);
}

/// <summary>What one query gave.</summary>
/// <param name="Place">Where the query stands.</param>
/// <param name="Outcome">Whether its answers agree.</param>
/// <param name="Detail">The size of the answer, the first difference, or why it was not run.</param>
public sealed record Verdict(Place Place, Outcome Outcome, string Detail);

/// <summary>How a query's two answers compare.</summary>
public enum Outcome
{
    /// <summary>They are the same.</summary>
    Same,

    /// <summary>They differ, or the query fails on the partial document alone.</summary>
    Different,

    /// <summary>No engine ran it on the full document, so nothing is known.</summary>
    NotRun,
}
