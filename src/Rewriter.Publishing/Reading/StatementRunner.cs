using System.Collections.Concurrent;
using System.Data.Common;
using System.Diagnostics;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Providers;

namespace Rewriter.Publishing.Reading;

/// <summary>Runs work on one database's snapshot: in the order given, on a thread for each connection, or with no threads at once.</summary>
internal sealed class StatementRunner(Snapshot first, int mostThreads, CancellationToken cancellation) : IDisposable
{
    // A further connection costs about this much, so a short run never opens one.
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(25);

    private readonly Queue<(long Since, Action<Snapshot> Run)> waiting = [];
    private readonly List<Thread> threads = [];
    private readonly ConcurrentQueue<Snapshot> helpers = [];
    private RewriterException? failure;
    private int idle;
    private bool isClosed;

    public Snapshot First { get; } = first;

    public int MostThreads { get; } = mostThreads;

    /// <summary>Does the work now, unless the first connection is busy and it must queue.</summary>
    public T Run<T>(Place? place, Func<Snapshot, T> work)
    {
        if (!Monitor.TryEnter(First))
        {
            return Submit(place, work).GetAwaiter().GetResult();
        }

        try
        {
            return Attempt(First, place, work);
        }
        finally
        {
            Monitor.Exit(First);
        }
    }

    public Task<T> Submit<T>(Place? place, Func<Snapshot, T> work, Action<Exception?>? ended = null)
    {
        var outcome = new TaskCompletionSource<T>();
        Enqueue(snapshot =>
        {
            try
            {
                var result = Attempt(snapshot, place, work);
                ended?.Invoke(null);
                outcome.SetResult(result);
            }
            catch (Exception e)
            {
                ended?.Invoke(e);
                outcome.SetException(e);
            }
        });
        return outcome.Task;
    }

    /// <inheritdoc cref="Snapshot.Confirm"/>
    public void Confirm()
    {
        foreach (var snapshot in helpers.Append(First))
        {
            RunOn(snapshot, free => free.Confirm());
        }
    }

    /// <summary>Waits for what is queued; cancel the token first to make that quick.</summary>
    public void Dispose()
    {
        lock (waiting)
        {
            isClosed = true;
            Monitor.PulseAll(waiting);
        }

        threads.ForEach(thread => thread.Join());
    }

    private T Attempt<T>(Snapshot snapshot, Place? place, Func<Snapshot, T> work)
    {
        try
        {
            cancellation.ThrowIfCancellationRequested();
            return failure is null ? work(snapshot) : throw failure;
        }
        catch (Exception e) when (e is DbException or IOException)
        {
            cancellation.ThrowIfCancellationRequested();

            // After the first error the transaction refuses all else, which says nothing about the cause.
            Interlocked.CompareExchange(ref failure, First.Database.Translate(e, place), null);
            throw failure;
        }
    }

    private void Enqueue(Action<Snapshot> run)
    {
        if (MostThreads == 0)
        {
            RunOn(First, run);
            return;
        }

        lock (waiting)
        {
            waiting.Enqueue((Stopwatch.GetTimestamp(), run));
            if (waiting.Count > idle && threads.Count < MostThreads)
            {
                var isFirst = threads.Count == 0;
                threads.Add(new Thread(isFirst ? () => Serve(First) : Help) { IsBackground = true, Name = "Rewriter reader" });
                threads[^1].Start();
            }

            Monitor.PulseAll(waiting);
        }
    }

    private static void RunOn(Snapshot snapshot, Action<Snapshot> run)
    {
        lock (snapshot)
        {
            run(snapshot);
        }
    }

    private void Help()
    {
        lock (waiting)
        {
            while (!isClosed && !(waiting.TryPeek(out var next) && Stopwatch.GetElapsedTime(next.Since) >= Patience))
            {
                Monitor.Wait(waiting, waiting.Count == 0 ? Timeout.InfiniteTimeSpan : Patience / 4);
            }

            if (isClosed)
            {
                return;
            }
        }

        using var joined = TryJoin();
        if (joined is not null)
        {
            helpers.Enqueue(joined);
            Serve(joined);
        }
    }

    // Whatever keeps a further connection from opening, the first one does the work or meets the fault itself.
    private Snapshot? TryJoin()
    {
        try
        {
            return First.Join();
        }
        catch (Exception e) when (e is RewriterException or OperationCanceledException or DbException)
        {
            return null;
        }
    }

    private void Serve(Snapshot snapshot)
    {
        while (Next() is { } run)
        {
            RunOn(snapshot, run);
        }
    }

    private Action<Snapshot>? Next()
    {
        lock (waiting)
        {
            idle++;
            while (waiting.Count == 0 && !isClosed)
            {
                Monitor.Wait(waiting);
            }

            idle--;
            return waiting.TryDequeue(out var next) ? next.Run : null;
        }
    }
}
