using System.Runtime.ExceptionServices;

namespace Rewriter.Publishing.Reading.Rows;

/// <summary>
/// Rows that arrive in document order, queued in blocks for another thread. The statement never waits for the reader, and so never
/// holds a connection that the reader needs for the next level: what does not fit in memory goes to a file.
/// </summary>
internal sealed class RowSpool(int width, int blockRows, MemoryBudget budget, SpillFile spill) : RowSink(width)
{
    private const int BlockBytes = 500_000;
    private const int MostWaitingBytes = 16 << 20;

    private readonly MemoryBudget.Share share = budget.NewShare();
    private readonly Queue<Func<RowBlock>> waiting = [];
    private ExceptionDispatchInfo? failure;
    private bool isComplete;

    public int BlockRows { get; } = blockRows;

    public void Complete(Exception? error)
    {
        lock (waiting)
        {
            if (error is null && Block.Count > 0)
            {
                Enqueue();
            }

            (failure, isComplete) = (error is null ? null : ExceptionDispatchInfo.Capture(error), true);
            Monitor.PulseAll(waiting);
        }
    }

    /// <summary>Waits for the next block; null after the last. A row's group is its parent.</summary>
    public RowBlock? Take()
    {
        lock (waiting)
        {
            while (waiting.Count == 0 && !isComplete)
            {
                Monitor.Wait(waiting);
            }

            failure?.Throw();
            return waiting.TryDequeue(out var fetch) ? fetch() : null;
        }
    }

    protected override void Accept(ReadOnlySpan<byte> place)
    {
        Block.EndRow(ParentIn(place));
        if (Block.Count >= BlockRows || Block.Length >= BlockBytes)
        {
            lock (waiting)
            {
                Enqueue();
                Monitor.PulseAll(waiting);
            }
        }
    }

    private void Enqueue()
    {
        var block = Block;
        var (footprint, count, length) = (block.Footprint, block.Count, block.Length);
        Block = new RowBlock();
        if (waiting.Count == 0)
        {
            waiting.Enqueue(() => block);
        }
        else if (share.Bytes + footprint <= MostWaitingBytes && share.Resize(share.Bytes + footprint))
        {
            waiting.Enqueue(() =>
            {
                share.Resize(share.Bytes - footprint);
                return block;
            });
        }
        else
        {
            var position = block.Save(spill);
            block.Release();
            waiting.Enqueue(() => RowBlock.Load(spill, position, count, length));
        }
    }
}
