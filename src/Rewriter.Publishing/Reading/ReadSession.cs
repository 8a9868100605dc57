using System.Data.Common;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Reading.Rows;

namespace Rewriter.Publishing.Reading;

/// <summary>What the scans of one pass or one navigation share: connections, memory and counts.</summary>
internal sealed class ReadSession(BoundMapping bound, Snapshots snapshots, ReadOptions options, CancellationToken cancellation)
    : IDisposable
{
    private const string Savepoint = "SAVEPOINT rewriter_pass";

    private readonly Dictionary<Snapshot, StatementRunner> runners = [];
    private readonly CancellationTokenSource stop = new();
    private CancellationTokenRegistration link;
    private long statements;
    private long rows;

    public BoundMapping Bound { get; } = bound;

    public ReadOptions Options { get; } = options;

    /// <summary>Whether statements run on threads of their own. Then the session must be disposed of.</summary>
    public bool ReadsAhead { get; init; }

    /// <summary>Whether the snapshots must outlive a statement that fails.</summary>
    public bool Recovers { get; init; }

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
            if (Recovers)
            {
                runner.Run(null, first => Execute(first, Savepoint));
            }
        }

        return runner;
    }

    public void Count(RowSink statement)
    {
        Interlocked.Increment(ref statements);
        Interlocked.Add(ref rows, statement.Received);
    }

    public void Dispose()
    {
        link.Dispose();
        stop.Cancel();
        foreach (var runner in runners.Values)
        {
            runner.Dispose();
        }

        HasRecovered = Recovers && !cancellation.IsCancellationRequested && runners.Keys.Count(Recover) == runners.Count;
        Spill.Dispose();
        stop.Dispose();
    }

    private static bool Recover(Snapshot snapshot)
    {
        try
        {
            Execute(snapshot, $"ROLLBACK TO {Savepoint}; RELEASE {Savepoint}");
            return true;
        }
        catch (Exception e) when (e is DbException or InvalidOperationException)
        {
            return false;
        }
    }

    private static int Execute(Snapshot snapshot, string sql)
    {
        using var command = snapshot.Command(sql);
        return command.ExecuteNonQuery();
    }
}
