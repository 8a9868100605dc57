using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Rewriter.Trees;

namespace Rewriter.Publishing.Reading.Rows;

/// <summary>One row at a time, with its cells by number.</summary>
internal sealed class RowCursor
{
    /// <summary>A row's flags come after its columns, as the bits of integers.</summary>
    public const int FlagsInCell = 30;

    private byte[] data = [];
    private Extent[] cells = [];

    public Cell this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var extent = cells[index];
            return new(extent.Class, new ReadOnlySpan<byte>(data, extent.Start, extent.Length));
        }
    }

    /// <summary>Gives where the row ends.</summary>
    public int Open(byte[] rows, int start, int width)
    {
        if (cells.Length != width)
        {
            cells = new Extent[width];
        }

        data = rows;
        var extents = cells;
        for (var i = 0; i < extents.Length; i++)
        {
            var header = Cell.ReadHeader(rows, ref start);
            extents[i] = new((ValueClass)(header & 7), start, (int)(header >> 3));
            start += (int)(header >> 3);
        }

        return start;
    }

    public bool Flag(int columns, int index) => (this[columns + index / FlagsInCell].ToInt64() >> (index % FlagsInCell) & 1) != 0;

    /// <summary>The row's values by their columns' ordinals, given the columns that it was read with.</summary>
    public RowValues ToValues(TagNode node, IReadOnlyList<Column> columns, RowValues? outer)
    {
        var values = new Value[node.Rows!.Columns.Length];
        for (var i = 0; i < columns.Count; i++)
        {
            values[columns[i].Ordinal] = Value.Of(this[i]);
        }

        return new RowValues(node, outer, ImmutableCollectionsMarshal.AsImmutableArray(values));
    }

    private readonly record struct Extent(ValueClass Class, int Start, int Length);
}
