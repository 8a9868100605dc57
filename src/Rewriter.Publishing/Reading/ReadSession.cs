using System.Data.Common;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Reading.Rows;

namespace Rewriter.Publishing.Reading;

/// <summary>What the scans of one pass or one navigation share: connections, memory and counts.</summary>
internal sealed class ReadSession(BoundMapping bound, Snapshots snapshots, ReadOptions options, CancellationToken cancellation)
    : IDisposable
{
    private readonly Dictionary<Snapshot, StatementRunner> runners = [];
    private readonly CancellationTokenSource stop = new();
    private CancellationTokenRegistration link;
    private long statements;
    private long rows;

    public BoundMapping Bound { get; } = bound;

    public ReadOptions Options { get; } = options;

    /// <summary>Whether statements run on threads of their own. Then the session must be disposed of.</summary>
    public bool ReadsAhead { get; init; }

    /// <summary>Once disposed of, whether it left the snapshots fit for more.</summary>
    public bool HasRecovered { get; private set; }

    public MemoryBudget Budget { get; } = new(options.MemoryBytes);

    public SpillFile Spill { get; } = new();

    public CancellationToken Cancellation => ReadsAhead ? stop.Token : cancellation;

    public long Statements => Interlocked.Read(ref statements);

    public long Rows => Interlocked.Read(ref rows);

    public StatementRunner RunnerOf(string database)
    {
        var snapshot = snapshots[database];
        if (!runners.TryGetValue(snapshot, out var runner))
        {
            link = ReadsAhead && runners.Count == 0 ? cancellation.Register(stop.Cancel) : link;
            runners[snapshot] = runner = new(snapshot, ReadsAhead ? Options.Connections : 0, Cancellation);
        }

        return runner;
    }

    public void Count(int moreStatements, long moreRows)
    {
        Interlocked.Add(ref statements, moreStatements);
        Interlocked.Add(ref rows, moreRows);
    }

    /// <summary>Once all rows are in: throws if any connection may have seen another moment than the snapshot's.</summary>
    public void Confirm()
    {
        foreach (var runner in runners.Values)
        {
            runner.Confirm();
        }
    }

    public void Dispose()
    {
        link.Dispose();
        stop.Cancel();
        foreach (var runner in runners.Values)
        {
            runner.Dispose();
        }

        HasRecovered = !cancellation.IsCancellationRequested && runners.Keys.Count(snapshot => snapshot.Recover()) == runners.Count;
        Spill.Dispose();
        stop.Dispose();
    }
}
