using Rewriter.Publishing.Planning;

namespace Rewriter.Publishing.Reading.Rows;

/// <summary>Rows that arrive in any order of parents, grouped by parent in memory. Within a group they keep their order, or are sorted.</summary>
/// <param name="width">The cells to keep of each row.</param>
/// <param name="plan">Says what the other cells are.</param>
/// <param name="keys">The groups. A decorrelated read adds to them.</param>
/// <param name="budget">Where its memory is counted.</param>
internal sealed class GroupedRows(int width, NodePlan plan, KeyTable keys, MemoryBudget budget) : RowSink(width)
{
    private readonly MemoryBudget.Share share = budget.NewShare();
    private long[] ranks = [];
    private int[] starts = [];
    private int[] firsts = [];

    public KeyTable Keys { get; } = keys;

    /// <summary>Whether it has given up, and the rows must be read in order instead.</summary>
    public bool IsAbandoned { get; private set; }

    /// <summary>Where the rows of a group start in the block, in document order.</summary>
    public ReadOnlySpan<int> RowsOf(int group) => group < 0 ? [] : starts.AsSpan(firsts[group], firsts[group + 1] - firsts[group]);

    /// <summary>A counting sort by group, and then a sort of each group that needs one.</summary>
    public void Finish()
    {
        var groups = Block.Groups;
        firsts = new int[Keys.Keys.Count + 2];
        foreach (var group in groups)
        {
            firsts[group + 2]++;
        }

        for (var i = 2; i < firsts.Length; i++)
        {
            firsts[i] += firsts[i - 1];
        }

        starts = Pool.Rent<int>(groups.Length);
        for (var row = 0; row < groups.Length; row++)
        {
            starts[firsts[groups[row] + 1]++] = row;
        }

        for (var group = 0; plan.SortedHere is not null && group < Keys.Keys.Count; group++)
        {
            Sort(firsts[group], firsts[group + 1]);
        }

        for (var i = 0; i < groups.Length; i++)
        {
            starts[i] = Block.StartOf(starts[i]);
        }

        Pool.Return(ref ranks);
    }

    public override void Restart()
    {
        Block.Release();
        Block = new();
    }

    public void Release()
    {
        Block.Release();
        Keys.Keys.Release();
        Pool.Return(ref starts);
        share.Resize(0);
    }

    protected override void Accept(ReadOnlySpan<byte> place)
    {
        var rank = plan.SortedHere is not { } sort ? 0 : RankOf(sort.Cell is { } cell ? Cell.At(Block.Unfinished, cell) : Cell.Take(ref place));
        var group =
            IsAbandoned ? -1
            : !plan.IsUntied ? ParentIn(place)
            : plan.Strategy == Strategy.Decorrelated ? Keys.Add(place)
            : Keys.Find(place);
        if (group < 0)
        {
            Block.Truncate(Block.StartOf(Block.Count));
            return;
        }

        if (Block.Count == ranks.Length)
        {
            Pool.Grow(ref ranks, Block.Count, Block.Count + 64);
        }

        ranks[Block.Count] = rank;
        Block.EndRow(group);
        IsAbandoned = !share.Resize(Block.Footprint + Keys.Keys.Footprint + (sizeof(long) + sizeof(int)) * (long)ranks.Length);
    }

    // NULL sorts last, as the greatest integer. So that one integer cannot be told from it.
    private long RankOf(Cell cell)
    {
        var rank =
            cell.IsNull ? long.MaxValue
            : plan.SortedHere!.Term.Descending ? ~cell.ToInt64()
            : cell.ToInt64();
        IsAbandoned |= rank == long.MaxValue && !cell.IsNull;
        return rank;
    }

    private void Sort(int from, int to)
    {
        for (var i = from + 1; i < to; i++)
        {
            if (ranks[starts[i - 1]] > ranks[starts[i]])
            {
                var order = Pool.Rent<long>(to - from);
                for (var j = from; j < to; j++)
                {
                    order[j - from] = ranks[starts[j]];
                }

                order.AsSpan(0, to - from).Sort(starts.AsSpan(from, to - from));
                Pool.Return(ref order);
                return;
            }
        }
    }
}
