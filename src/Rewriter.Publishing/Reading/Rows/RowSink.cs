using System.Runtime.CompilerServices;

namespace Rewriter.Publishing.Reading.Rows;

/// <summary>Takes a statement's rows, cell by cell. The cells after the first <paramref name="width"/> only say where a row belongs.</summary>
internal abstract class RowSink(int width)
{
    private int cells;
    private int tail;
    private long repeated;

    public long Received { get; private set; }

    /// <summary>What to add to the number of a row's parent, for a statement that serves only some of the batch.</summary>
    public int ParentsBefore { get; set; }

    public RowBlock Block { get; protected set; } = new();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Cell cell)
    {
        if (cells++ == width)
        {
            tail = Block.Length;
        }

        Block.Add(cell);
    }

    public void EndRow()
    {
        var place = Block.Data.AsSpan(tail, Block.Length - tail);
        Block.Truncate(tail);
        cells = 0;
        if (repeated-- > 0)
        {
            Block.Truncate(Block.StartOf(Block.Count));
            return;
        }

        Received++;
        Accept(place);
    }

    /// <summary>All the rows will come again, in document order, after a statement that failed part of the way.</summary>
    public virtual void Restart() => repeated = Received;

    protected int ParentIn(ReadOnlySpan<byte> place) => ParentsBefore + (int)Cell.Take(ref place).ToInt64() - 1;

    /// <summary>Ends the row in <see cref="Block"/>, or drops it.</summary>
    protected abstract void Accept(ReadOnlySpan<byte> place);
}
