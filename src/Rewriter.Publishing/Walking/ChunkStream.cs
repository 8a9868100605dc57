using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;

namespace Rewriter.Publishing.Walking;

/// <summary>
/// A node's rows under one chunk of parents. It routes a few chunks ahead of the one being written, and routing a chunk starts the
/// statements below it: so the database works on the next batches while this one is tagged.
/// </summary>
internal sealed class ChunkStream(Level level, Chunk parent, RowScope scope, int[] parentRows, long[] admitted, RowFlow flow)
{
    private const int LargeBatchFactor = 64;

    private readonly Queue<Chunk> ahead = [];
    private Chunk? current;
    private int next;
    private bool isExhausted;

    /// <summary>Starts to read all that lies directly under a chunk's rows.</summary>
    /// <param name="chunk">The parents.</param>
    /// <param name="scope">A scope for routing, apart from the one that is being written.</param>
    /// <param name="inside">The element whose lists are wanted; by default the row's.</param>
    public static Chunk StartBelow(Chunk chunk, RowScope scope, PlanNode? inside = null)
    {
        bool IsWanted(Branch branch) => inside is null or { IsRow: true } || branch.Around.Contains(inside);
        chunk.Streams = Array.ConvertAll(chunk.Level.Branches, branch => IsWanted(branch) ? Start(branch, chunk, scope) : null);
        return chunk;
    }

    /// <summary>The next row, if it is under this row of the parents' chunk. It may have no clients.</summary>
    public bool TryTake(int parentRow, out Chunk chunk, out int row)
    {
        while ((current is not null && next < current.Count) || Advance())
        {
            var under = current!.ParentOf(next);
            if (under > parentRow)
            {
                break;
            }

            if (under == parentRow)
            {
                (chunk, row) = (current, next++);
                return true;
            }

            next++;
        }

        (chunk, row) = (null!, 0);
        return false;
    }

    public void Release()
    {
        // A statement that is still running keeps its memory: the garbage collector has it afterwards.
        if (isExhausted && ahead.Count == 0)
        {
            current?.Release();
            flow.Release();
        }

        Pool.Return(ref admitted);
    }

    private static ChunkStream? Start(Branch branch, Chunk parent, RowScope scope)
    {
        var (level, words, batch, rows) = (branch.List.Rows, parent.Words, new RowBlock(), new List<int>());
        var admitted = Pool.Rent<long>(parent.Count * words);
        for (var row = 0; row < parent.Count; row++)
        {
            if (parent.ClientsOf(row).IsEmpty)
            {
                continue;
            }

            scope.MoveTo(parent, row);
            if (branch.Admit(parent.ClientsOf(row), scope, new Clients(admitted.AsSpan(rows.Count * words, words))))
            {
                foreach (var input in level.Inputs)
                {
                    batch.Add(scope[input]);
                }

                batch.EndRow();
                rows.Add(row);
            }
        }

        if (rows.Count == 0)
        {
            batch.Release();
            Pool.Return(ref admitted);
            return null;
        }

        var scan = scope.Reader.ScanOf(level.Selection!);
        var flow = scan.Start(batch, new Forecast(rows.Count / parent.Share, rows.Count));
        for (var above = parent; above.Parent is not null && scan.Plan!.ScansTable; above = above.Parent)
        {
            scope.Reader.ScanOf(above.Level.Selection!).WantsLargeBatches = true;
        }

        return new(level, parent, scope, [.. rows], admitted, flow);
    }

    private bool Advance()
    {
        if (isExhausted && ahead.Count == 0 && current is null)
        {
            return false;
        }

        current?.Release();
        var (session, isLarge) = (scope.Reader.Session, scope.Reader.ScanOf(level.Selection!).WantsLargeBatches);
        var wanted = level.Branches.Length == 0 || isLarge ? 1 : 1 + session.Options.Connections;
        while (!isExhausted && ahead.Count < wanted)
        {
            session.Cancellation.ThrowIfCancellationRequested();
            if (flow.Next(session.Options.BatchRows * (isLarge ? LargeBatchFactor : 1)) is { } run)
            {
                var chunk = new Chunk(level, parent, parentRows, run) { Share = parent.Share * run.Count / Math.Max(run.Count, flow.Total) };
                ahead.Enqueue(StartBelow(chunk.Route(scope, admitted), scope));
            }
            else
            {
                isExhausted = true;
            }
        }

        next = 0;
        return ahead.TryDequeue(out current);
    }
}
