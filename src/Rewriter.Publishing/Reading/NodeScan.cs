using Rewriter.Diagnostics;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Reading.Rows;

namespace Rewriter.Publishing.Reading;

/// <summary>Reads what one request asks for, batch after batch of parents, in the way that the planner picks. Every row comes through here.</summary>
internal sealed class NodeScan(ReadSession session, RowRequest request)
{
    private Planner? planner;
    private Task<GroupedRows>? decorrelated;
    private bool hasOverflowed;

    public Selection Selection { get; } = new(request, session.Bound, session.Options.Rules);

    /// <summary>The plan of the latest batch.</summary>
    public NodePlan? Plan { get; private set; }

    /// <summary>How many parents it has served.</summary>
    public long Visits { get; private set; }

    public Planner Planner => planner ??= Runner.First.Database.PlannerFor(Selection, Runner, session.Options);

    private StatementRunner Runner => session.RunnerOf(request.Node.Database);

    private Place? Place => Selection.Place;

    /// <summary>Starts to read.</summary>
    /// <param name="parents">For each parent, its values of the selection's inputs. The flow releases them.</param>
    /// <param name="forecast">What is expected of this scan in all.</param>
    public RowFlow Start(RowBlock parents, Forecast forecast)
    {
        Visits += parents.Count;
        if (decorrelated is null || hasOverflowed)
        {
            Plan = Planner.Choose(forecast with { MustStream = hasOverflowed });
            Planner.Prepare(forecast);
        }

        var plan = Plan!;
        return plan.Strategy switch
        {
            Strategy.Merged => new MergedFlow(Merge(plan, parents), parents),
            Strategy.Batched => new GroupedFlow(Group(plan, parents), parents, shared: null, Restart),
            _ => new GroupedFlow(decorrelated ??= Group(plan, null), parents, shared: request, Restart),
        };

        RowFlow Restart()
        {
            hasOverflowed = true;
            Visits -= parents.Count;
            return Start(parents, forecast);
        }
    }

    private RowSpool Merge(NodePlan plan, RowBlock parents)
    {
        var spool = new RowSpool(Selection.Width, session.Options.BatchRows, session.Budget, session.Spill);
        Runner.Submit(Place, snapshot => Feed(snapshot, plan, parents, spool), spool.Complete);
        return spool;
    }

    private Task<GroupedRows> Group(NodePlan plan, RowBlock? parents) => Runner.Submit(Place, snapshot =>
        {
            // Parents with equal values are asked about once.
            var keys = new KeyTable();
            for (var parent = 0; parent < parents?.Count; parent++)
            {
                keys.Add(parents[parent]);
            }

            var rows = Feed(snapshot, plan, keys.Keys, new GroupedRows(Selection.Width, plan, keys, session.Budget));
            if (rows.IsAbandoned)
            {
                rows.Release();
            }
            else
            {
                rows.Finish();
            }

            return rows;
        });

    private T Feed<T>(Snapshot snapshot, NodePlan plan, RowBlock parents, T sink)
        where T : RowSink
    {
        session.Count(planner!.Read(snapshot, plan, parents, sink, session.Cancellation), sink.Received);
        return sink;
    }
}
