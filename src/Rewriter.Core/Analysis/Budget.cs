using System.Runtime.CompilerServices;
using Rewriter.Formulas;

namespace Rewriter.Analysis;

/// <summary>
/// Bounds the work on one query, on the thread that created it. A query that overruns it keeps the whole document.
/// It counts steps and <see cref="Effort"/>, never time, so the same workload always gives the same document.
/// </summary>
internal sealed class Budget(long steps, CancellationToken cancellation)
{
    private const int EffortInStep = 32;

    private readonly long start = Effort.Spent;

    /// <summary>The steps spent so far.</summary>
    public long Spent => (Effort.Spent - start) / EffortInStep;

    public void Spend(long more = 1)
    {
        cancellation.ThrowIfCancellationRequested();
        Effort.Add(more * EffortInStep);
        if (Spent > steps)
        {
            throw new OverrunException();
        }

        RuntimeHelpers.EnsureSufficientExecutionStack();
    }

    internal sealed class OverrunException : Exception;
}
