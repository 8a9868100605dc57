using System.Runtime.CompilerServices;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;

namespace Rewriter.Publishing.Routing;

/// <summary>Where a column's value is found: at which level, and in which cell of its rows.</summary>
internal readonly record struct Slot(int Depth, int Index);

/// <summary>A row and the rows around it, one for each level.</summary>
internal sealed class RowScope
{
    private Position[] positions = [];
    private Slot numberSlot = new(-1, 0);
    private double number;

    public Cell this[Slot slot]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => positions[slot.Depth].Cursor[slot.Index];
    }

    /// <summary>Some of a chunk's rows as objects. Those under one parent share it.</summary>
    public static IReadOnlyList<RowValues?> ValuesOf(Chunk chunk, int[] rows)
    {
        var scope = new RowScope();
        return Array.ConvertAll(rows, row =>
        {
            scope.MoveTo(chunk, row);
            return scope.ValuesAt(chunk.Level.Depth);
        });
    }

    public RowCursor Row(int depth) => positions[depth].Cursor;

    public (Chunk Chunk, int Row) PlaceAt(int depth) => (positions[depth].Chunk!, positions[depth].Row);

    public RowValues? ValuesAt(int depth) =>
        positions[depth] is { Chunk.Level: { Node: { } node } level } position
            ? position.Values ??= position.Cursor.ToValues(node, level.Columns, ValuesAt(depth - 1))
            : null;

    public void MoveTo(Chunk chunk, int row)
    {
        if (chunk.Level.Depth >= positions.Length)
        {
            positions = [.. positions, .. Enumerable.Range(0, chunk.Level.Depth + 4).Select(_ => new Position())];
        }

        numberSlot = new(-1, 0);
        for (var at = chunk; at is not null; at = at.Parent)
        {
            var position = positions[at.Level.Depth];
            if (position.Chunk != at)
            {
                position.Chunk = at;
            }
            else if (position.Row == row && at != chunk)
            {
                return;
            }

            (position.Row, position.Values) = (row, null);
            at.Open(position.Cursor, row);
            row = at.ParentOf(row);
        }
    }

    /// <summary>The value, if it is a number of few digits; otherwise NaN. Many clients ask for the same one in turn.</summary>
    public double ShortNumber(Slot slot)
    {
        if (slot.Index != numberSlot.Index || slot.Depth != numberSlot.Depth)
        {
            (numberSlot, number) = (
                slot,
                this[slot] is { Class: ValueClass.Literal or ValueClass.Integer or ValueClass.Real } cell ? Parse(cell.Bytes) : double.NaN
            );
        }

        return number;
    }

    // Both integers are exact as doubles, so their quotient is the double nearest to the text.
    private static double Parse(ReadOnlySpan<byte> text)
    {
        var isNegative = text[0] == '-';
        long digits = 0,
            scale = 0;
        if (text.Length > PlainTest.MostDigits)
        {
            return double.NaN;
        }

        foreach (var c in isNegative ? text[1..] : text)
        {
            if (c != '.' && !char.IsAsciiDigit((char)c))
            {
                return double.NaN;
            }

            (digits, scale) = c == '.' ? (digits, 1) : (digits * 10 + (c - '0'), scale * 10);
        }

        return (isNegative ? -digits : digits) / (double)Math.Max(scale, 1);
    }

    private sealed class Position
    {
        public RowCursor Cursor { get; } = new();

        public Chunk? Chunk { get; set; }

        public int Row { get; set; }

        public RowValues? Values { get; set; }
    }
}
