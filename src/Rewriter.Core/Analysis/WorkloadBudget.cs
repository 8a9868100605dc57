using Rewriter.Analysis.Normalization;
using Rewriter.Workloads;

namespace Rewriter.Analysis;

/// <summary>The steps that the queries of one workload share. They grow in proportion to its size.</summary>
internal sealed class WorkloadBudget(IEnumerable<Query> queries, Horizon horizon)
{
    private long left =
        Limits.WorkloadSteps
        + (
            queries.Sum(query => (long)query.Parts)
            * (Limits.WorkloadStepsForPart + (Limits.WorkloadStepsForPartAndElement * horizon.Elements.Count))
        );

    public bool IsSpent => left < 0;

    // A query holds all that it has built until its analysis ends, so its share has a ceiling that bounds memory.
    public Budget For(Query query, CancellationToken cancellation)
    {
        var own = Math.Min(Limits.WorkloadSteps, Limits.QuerySteps + ((long)Limits.QueryStepsForPart * query.Parts));
        return new(Math.Min(left, own), cancellation);
    }

    public void Charge(Budget query) => left -= query.Spent;
}
