using System.Runtime.CompilerServices;
using Rewriter.Formulas;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;

namespace Rewriter.Publishing.Walking;

/// <summary>Where a column's value is found: at which level, and in which cell of its rows.</summary>
internal sealed record Slot(int Depth, int Index);

/// <summary>A row and the rows around it, one for each level.</summary>
/// <param name="reader">Evaluates what a row's own statement has not.</param>
internal sealed class RowScope(NodeReader reader)
{
    private Position[] positions = [];
    private Slot? numberSlot;
    private double number;
    private int innermost;

    public NodeReader Reader => reader;

    /// <summary>The level of the row that it was last moved to.</summary>
    public Level Level => positions[innermost].Chunk!.Level;

    public Cell this[Slot slot]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => positions[slot.Depth].Cursor[slot.Index];
    }

    /// <summary>Some of a chunk's rows as objects. Those under one parent share it.</summary>
    public RowValues?[] ValuesOf(Chunk chunk, int[] rows)
    {
        var scope = new RowScope(reader);
        return Array.ConvertAll(rows, row =>
        {
            scope.MoveTo(chunk, row);
            return scope.ValuesAt(chunk.Depth);
        });
    }

    public bool Flag(int depth, int flag) => positions[depth].Cursor.Flag(positions[depth].Chunk!.Level.Columns.Length, flag);

    public (Chunk Chunk, int Row) PlaceAt(int depth) => (positions[depth].Chunk!, positions[depth].Row);

    public RowValues? ValuesAt(int depth) =>
        positions[depth] is { Chunk.Level: { Selection: { } selection } } position
            ? position.Values ??= position.Cursor.ToValues(selection.Node, selection.Columns, ValuesAt(depth - 1))
            : null;

    public void MoveTo(Chunk chunk, int row)
    {
        if (chunk.Depth >= positions.Length)
        {
            positions = [.. positions, .. Enumerable.Range(0, chunk.Depth + 4).Select(_ => new Position())];
        }

        // A position below the last row's is left from earlier, when other rows may have stood above it.
        var current = Math.Min(innermost, chunk.Depth - 1);
        (numberSlot, innermost) = (null, chunk.Depth);
        for (var at = chunk; at is not null; at = at.Parent)
        {
            var position = positions[at.Depth];
            if (position.Chunk != at)
            {
                position.Chunk = at;
            }
            else if (position.Row == row && at.Depth <= current)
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
        if (numberSlot is null || slot.Index != numberSlot.Index || slot.Depth != numberSlot.Depth)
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
        if (text.Length > SafeNumber.ShortDigits)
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
