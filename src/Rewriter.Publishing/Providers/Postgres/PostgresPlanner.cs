using Npgsql;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>Reads a batch of parents with one statement. The server's own estimates decide among the ways.</summary>
internal sealed class PostgresPlanner(Selection selection, StatementRunner runner, ReadOptions options) : Planner(selection, options)
{
    private readonly PostgresStatistics statistics = new(selection, runner);

    // Statements may already be running when this is found, which only makes the later ones better.
    private volatile Regroup? regroup;

    public override double? RowsPerVisit => statistics.Lookup.Rows;

    private bool ScansTable => statistics.Lookup.TiedScans.Any();

    private Rank? IntegerOrder =>
        Selection.Source is { Order: [{ Column.Kind: ValueKind.Integer } only] }
            ? new(only, Selection.Columns.ToList().IndexOf(only.Column) is >= 0 and var cell ? cell : null)
            : null;

    private NodePlan Decorrelated => new(Strategy.Decorrelated) { IsUntied = true, SortedHere = IntegerOrder };

    // Whether a batch of parents costs one reading of a table that lacks an index, and not one for each.
    private bool IsJoined => statistics.CanJoin || statistics.Regroup is not null;

    public override NodePlan Choose(Forecast forecast)
    {
        if (Selection.Source is null || Selection.Inputs.Count == 0)
        {
            return new(
                forecast is { Batch: > 1, MustStream: false } && Options.Force != Strategy.Merged ? Strategy.Batched : Strategy.Merged
            );
        }

        if (forecast.IsSlight && Options.Force is null)
        {
            return new(Strategy.Merged);
        }

        var onDemand = OnDemand(forecast);
        return !forecast.MustStream && IsBetterDecorrelated(onDemand, forecast) ? Decorrelated : onDemand;
    }

    public override int Read(Snapshot snapshot, NodePlan plan, RowBlock parents, RowSink sink, CancellationToken cancellation)
    {
        try
        {
            // With one parent's values in sight, the server can use its statistics on them.
            if (parents.Count == 1 && !plan.IsUntied)
            {
                return base.Read(snapshot, plan, parents, sink, cancellation);
            }

            var ties = plan.IsUntied ? Selection.Inputs.Select(input => input.Column).ToList() : [];
            PostgresFeed.Run(snapshot, Sql(plan, Context, parents), Selection.Columns, ties, sink, cancellation);
            return 1;
        }
        catch (PostgresException e) when (!plan.IsUntied && (Selection.MayFail || regroup is not null) && PostgresErrors.IsOnData(e))
        {
            // The server orders a query's own conditions by cost, and may do so differently for a column than for a value.
            // So only the query as written, for each parent, may fail the run.
            if (!snapshot.Recover())
            {
                throw;
            }

            sink.Restart();
            return 1 + snapshot.ReadEach(ForEachParent(Selection.Context with { Rules = Rule.None }, plan), parents, sink, cancellation);
        }
    }

    public override string Sql(NodePlan plan, Action<Rule> fired) =>
        Selection.Node.Parent?.Row is null && !plan.IsUntied
            ? base.Sql(plan, fired)
            : Sql(plan, Selection.Context with { Fired = fired }, null);

    public override double? Milliseconds(NodePlan plan, Forecast forecast)
    {
        if (plan.Strategy == Strategy.Decorrelated)
        {
            return CostModel.Decorrelated(statistics.Whole.Cost, statistics.Whole.Rows);
        }

        var lookup = statistics.Lookup;
        var scans = (Selection.Inputs.Count == 0 ? lookup.Scans : lookup.TiedScans).Sum(scan => scan.Cost);
        var rows = Math.Min(lookup.Rows, Selection.Request.Limit ?? double.MaxValue);
        return CostModel.OnDemand(
            IsJoined ? forecast : forecast with { Batch = scans > 0 ? 1 : forecast.Batch },
            Math.Max(0, lookup.Cost - scans),
            scans,
            rows,
            Math.Max(1, runner.MostThreads)
        );
    }

    public override IEnumerable<MissingIndex> MissingIndexes() =>
        Selection.Inputs.Count == 0
            ? []
            : statistics
                .Lookup.Scans.Where(scan => (scan.IsTied || scan.Cost > TableScan.LargeCost) && !statistics.HasIndex(scan))
                .Select(scan => new MissingIndex(scan.Table, scan.Index, !IsJoined || !(scan.IsTied || statistics.CanJoin)));

    private string Sql(NodePlan plan, SqlContext context, RowBlock? parents)
    {
        var batch = new Batch(Selection, context, parents);
        return context.Dialect.Print(plan.IsUntied ? batch.Untied(plan) : batch.Lateral(plan, regroup), "\n");
    }

    private NodePlan OnDemand(Forecast forecast)
    {
        regroup = statistics.Regroup;
        var bytes = CostModel.Bytes(forecast.Batch * statistics.Lookup.Rows, statistics.Lookup.Width);
        var isBatched =
            !forecast.MustStream
            && !Selection.Request.IsSliced
            && (Options.Force is { } forced ? forced != Strategy.Merged : forecast.Batch > 1 && bytes < Options.MemoryBytes / 4);
        return new(isBatched ? Strategy.Batched : Strategy.Merged)
        {
            IsUntied = isBatched && Selection.Inputs.Count == 1 && !ScansTable && statistics.CanGroupByTies,
            SortedHere = isBatched ? IntegerOrder : null,
            ScansTable = ScansTable,
        };
    }

    // A decorrelated read also computes the rows of parents that are not published.
    private bool IsBetterDecorrelated(NodePlan onDemand, Forecast forecast) =>
        !Selection.MayFail
        && (Options.Force is { } forced ? forced == Strategy.Decorrelated : forecast.Visits > forecast.Batch)
        && statistics.CanGroupByTies
        && (
            Options.Force is not null
            || (
                CostModel.Bytes(statistics.Whole.Rows, statistics.Whole.Width) < Options.MemoryBytes * 0.75
                && Milliseconds(Decorrelated, forecast) < Milliseconds(onDemand, forecast)
            )
        );
}
