using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Rewriter.Publishing.Output;

/// <summary>Compresses and writes full buffers on a thread of its own, while the next ones are filled.</summary>
internal sealed class BackgroundWriter(int bufferBytes) : IDisposable
{
    private const int MostWaitingBytes = 4 << 20;

    private readonly BlockingCollection<Parcel> waiting = new(1 + (MostWaitingBytes / bufferBytes));
    private volatile ExceptionDispatchInfo? surprise;
    private Task? serving;

    /// <summary>Takes over the pooled array. Waits if the outlets are behind.</summary>
    public void Write(Outlet outlet, byte[] bytes, int length)
    {
        surprise?.Throw();
        serving ??= Task.Factory.StartNew(Serve, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        waiting.Add(new(outlet, bytes, length));
    }

    /// <summary>Waits until all is written, and throws what a caller's own stream may have thrown.</summary>
    public void Finish()
    {
        Dispose();
        surprise?.Throw();
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref serving, null) is { } begun)
        {
            waiting.CompleteAdding();
            begun.Wait();
        }

        waiting.Dispose();
    }

    private void Serve()
    {
        foreach (var parcel in waiting.GetConsumingEnumerable())
        {
            var (outlet, bytes, length) = parcel;
            try
            {
                outlet.Write(bytes, surprise is null ? length : 0);
            }
            catch (Exception e)
            {
                surprise ??= ExceptionDispatchInfo.Capture(e);
            }

            Pool.Return(ref bytes);
        }
    }

    private sealed record Parcel(Outlet Outlet, byte[] Bytes, int Length);
}
