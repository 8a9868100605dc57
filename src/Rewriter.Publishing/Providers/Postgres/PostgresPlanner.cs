using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>On PostgreSQL every plan is set-oriented. The server's own estimates decide among them.</summary>
internal sealed class PostgresPlanner : Planner
{
    private readonly Selection selection;
    private readonly ReadOptions options;
    private readonly int connections;
    private readonly PostgresSql sql;
    private readonly PostgresStatistics statistics;

    public PostgresPlanner(Selection selection, StatementRunner runner, ReadOptions options)
    {
        (this.selection, this.options, connections) = (selection, options, Math.Max(1, runner.MostThreads));
        sql = new(selection, runner.First.Database.Dialect);
        statistics = new(selection, sql, runner);
    }

    public override double? RowsPerVisit => statistics.Lookup.Rows;

    private bool ScansTable => statistics.Lookup.TiedScans.Any();

    private Rank? IntegerOrder =>
        selection.Source is { Order: [{ Column.Kind: ValueKind.Integer } only] }
            ? new(only, selection.Columns.ToList().IndexOf(only.Column) is >= 0 and var cell ? cell : null)
            : null;

    private NodePlan Decorrelated => new(Strategy.Decorrelated) { IsUntied = true, SortedHere = IntegerOrder };

    public override NodePlan Choose(Forecast forecast)
    {
        if (selection.Source is null || selection.Inputs.Count == 0)
        {
            return new(
                forecast is { Batch: > 1, MustStream: false } && options.Force != Strategy.Merged ? Strategy.Batched : Strategy.Merged
            );
        }

        if (forecast.IsSlight && options.Force is null)
        {
            return new(Strategy.Merged);
        }

        var onDemand = OnDemand(forecast);
        return !forecast.MustStream && IsBetterDecorrelated(onDemand, forecast) ? Decorrelated : onDemand;
    }

    public override string Sql(NodePlan plan, RowBlock? parents) => sql.Of(plan, parents);

    public override double? Milliseconds(NodePlan plan, Forecast forecast)
    {
        if (plan.Strategy == Strategy.Decorrelated)
        {
            return CostModel.Decorrelated(statistics.Whole.Cost, statistics.Whole.Rows);
        }

        var lookup = statistics.Lookup;
        var scans = (selection.Inputs.Count == 0 ? lookup.Scans : lookup.TiedScans).Sum(scan => scan.Cost);
        var rows = Math.Min(lookup.Rows, selection.Request.Limit ?? double.MaxValue);
        return CostModel.OnDemand(
            IsJoined ? forecast : forecast with { Batch = scans > 0 ? 1 : forecast.Batch },
            Math.Max(0, lookup.Cost - scans),
            scans,
            rows,
            connections
        );
    }

    public override IEnumerable<MissingIndex> MissingIndexes() =>
        selection.Inputs.Count == 0
            ? []
            : statistics
                .Lookup.Scans.Where(scan => (scan.IsTied || scan.Cost > TableScan.LargeCost) && !statistics.HasIndex(scan))
                .Select(scan => new MissingIndex(scan.Table, scan.Index, !IsJoined || !(scan.IsTied || statistics.CanJoin)));

    // Whether a batch of parents costs one reading of a table that lacks an index, and not one for each.
    private bool IsJoined => (statistics.CanJoin && !selection.IsPerParent) || statistics.Regrouping is not null;

    private NodePlan OnDemand(Forecast forecast)
    {
        // Statements may already be running, so the way to write them only ever gets better.
        sql.Improve(statistics.CanJoin, statistics.Regrouping);
        var bytes = CostModel.Bytes(forecast.Batch * statistics.Lookup.Rows, statistics.Lookup.Width);
        var isBatched =
            !forecast.MustStream
            && !selection.Request.IsSliced
            && (options.Force is { } forced ? forced != Strategy.Merged : forecast.Batch > 1 && bytes < options.MemoryBytes / 4);
        return new(isBatched ? Strategy.Batched : Strategy.Merged)
        {
            IsUntied = isBatched && statistics.CanGroupByTies && selection.Inputs.Count == 1 && !ScansTable,
            SortedHere = isBatched ? IntegerOrder : null,
            ScansTable = ScansTable,
        };
    }

    private bool IsBetterDecorrelated(NodePlan onDemand, Forecast forecast)
    {
        if (options.Force is not null || !statistics.CanGroupByTies)
        {
            return options.Force == Strategy.Decorrelated && statistics.CanGroupByTies;
        }

        // One batch reads no more than the whole would.
        return forecast.Visits > forecast.Batch
            && CostModel.Bytes(statistics.Whole.Rows, statistics.Whole.Width) < options.MemoryBytes * 0.75
            && Milliseconds(Decorrelated, forecast) < Milliseconds(onDemand, forecast);
    }
}
