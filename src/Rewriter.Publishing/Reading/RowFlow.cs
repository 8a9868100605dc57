using Rewriter.Publishing.Reading.Rows;

namespace Rewriter.Publishing.Reading;

/// <summary>The rows under a batch of parents, in document order, a run at a time.</summary>
internal abstract class RowFlow
{
    /// <summary>How many rows there are in all, as far as is known yet.</summary>
    public abstract long Total { get; }

    /// <summary>Waits for about so many more rows; null after the last.</summary>
    public abstract RowRun? Next(int rows);

    /// <summary>Frees its memory, once it has given its last run and all are done with.</summary>
    public abstract void Release();
}

/// <summary>Some rows in document order: where each starts in the data, and which of the batch's parents it is under.</summary>
internal sealed class RowRun(RowBlock block, bool ownsBlock, int capacity)
{
    private int[] starts = Pool.Rent<int>(capacity);
    private int[] parents = Pool.Rent<int>(capacity);

    public byte[] Data { get; } = block.Data;

    public int Count { get; private set; }

    /// <summary>All of a block, in which a row's group is its parent.</summary>
    public static RowRun Of(RowBlock block)
    {
        var run = new RowRun(block, ownsBlock: true, block.Count);
        for (var row = 0; row < block.Count; row++)
        {
            run.Add(block.StartOf(row), block.Groups[row]);
        }

        return run;
    }

    public RowRun Picking(IReadOnlyList<int> rows)
    {
        var picked = new RowRun(block, ownsBlock: false, rows.Count);
        foreach (var row in rows)
        {
            picked.Add(starts[row], parents[row]);
        }

        return picked;
    }

    public int StartOf(int row) => starts[row];

    public int ParentOf(int row) => parents[row];

    public void Add(int start, int parent)
    {
        (starts[Count], parents[Count]) = (start, parent);
        Count++;
    }

    public void Release()
    {
        Pool.Return(ref starts);
        Pool.Return(ref parents);
        if (ownsBlock)
        {
            block.Release();
        }
    }
}

/// <summary>Rows that the database put in order.</summary>
internal sealed class MergedFlow(RowSpool spool, RowBlock parents) : RowFlow
{
    private const int MostBytes = 8 << 20;

    public override long Total => spool.Received;

    public override RowRun? Next(int rows)
    {
        if (spool.Take() is not { } block)
        {
            return null;
        }

        // Only a run that is meant to be far longer than a block is worth the copying.
        while (rows > 8 * spool.BlockRows && block.Count < rows && block.Length < MostBytes && spool.Take() is { } more)
        {
            for (var row = 0; row < more.Count; row++)
            {
                block.AddRow(more[row], more.Groups[row]);
            }

            more.Release();
        }

        return RowRun.Of(block);
    }

    public override void Release()
    {
        spool.Block.Release();
        parents.Release();
    }
}

/// <summary>Rows that were grouped in memory.</summary>
/// <param name="reading">Gives the groups.</param>
/// <param name="parents">The key of each parent's group.</param>
/// <param name="shared">If the groups serve every batch, the request whose offset and limit have yet to be applied.</param>
/// <param name="restart">Reads the rows in order instead, if they did not fit.</param>
internal sealed class GroupedFlow(Task<GroupedRows> reading, RowBlock parents, RowRequest? shared, Func<RowFlow> restart) : RowFlow
{
    private RowFlow? instead;
    private int[]? groups;
    private long total;
    private long given;
    private int parent;
    private int taken;

    public override long Total => instead?.Total ?? total;

    public override RowRun? Next(int rows)
    {
        var grouped = reading.GetAwaiter().GetResult();
        if (grouped.IsAbandoned)
        {
            return (instead ??= restart()).Next(rows);
        }

        groups ??= FindGroups(grouped);
        rows = (int)Math.Min(rows, total - given);
        if (rows == 0)
        {
            return null;
        }

        var run = new RowRun(grouped.Block, ownsBlock: false, rows);
        while (run.Count < rows)
        {
            var starts = Slice(grouped.RowsOf(groups[parent]));
            while (taken < starts.Length && run.Count < rows)
            {
                run.Add(starts[taken++], parent);
            }

            (parent, taken) = taken == starts.Length ? (parent + 1, 0) : (parent, taken);
        }

        given += rows;
        return run;
    }

    public override void Release()
    {
        if (instead is not null)
        {
            instead.Release();
            return;
        }

        parents.Release();
        if (shared is null)
        {
            reading.Result.Release();
        }
    }

    private ReadOnlySpan<int> Slice(ReadOnlySpan<int> rows)
    {
        var rest = rows[(int)Math.Min(shared?.Offset ?? 0, rows.Length)..];
        return rest[..(int)Math.Min(shared?.Limit ?? int.MaxValue, rest.Length)];
    }

    private int[] FindGroups(GroupedRows grouped)
    {
        var found = new int[parents.Count];
        for (var i = 0; i < found.Length; i++)
        {
            found[i] = grouped.Keys.Find(parents[i]);
            total += Slice(grouped.RowsOf(found[i])).Length;
        }

        return found;
    }
}
