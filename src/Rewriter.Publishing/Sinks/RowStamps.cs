using System.Buffers;
using System.Buffers.Text;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Rewriter.Navigation.Fragments;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Sinks.Xml;
using Rewriter.Publishing.Statements;
using Rewriter.Publishing.Walking;
using Rewriter.Transformation;
using Rewriter.Trees;

namespace Rewriter.Publishing.Sinks;

/// <summary>
/// Stamps rows for a fragment. As a sink it spools the stamps of a document's rows, each under the number of its element. With
/// <paramref name="showsOrder"/> a stamp shows sort values, which the mapping may not publish.
/// </summary>
internal sealed class RowStamps(bool showsOrder) : IOutlineSink, IDisposable
{
    private const int DigestBytes = 9;

    // System.Decimal would round a longer number.
    private const int LongestNumber = 27;

    private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private readonly Dictionary<Level, Layout> layouts = [];
    private readonly ArrayBufferWriter<byte> cells = new();
    private readonly XmlBuffer text = new(128 << 10);
    private readonly Stack<(long Elements, long Length)> open = [];
    private readonly SpillFile spool = new();
    private long elements;

    /// <summary>Negative if the first row comes first. NULLs come last in either direction.</summary>
    public static int Compare(RowStamp a, RowStamp b, ImmutableArray<SortTerm> order) =>
        order
            .Select(
                (term, i) =>
                    (a.Order[i], b.Order[i]) switch
                    {
                        ({ } x, { } y) => term.Descending ? y.CompareTo(x) : x.CompareTo(y),
                        var (x, y) => y.HasValue.CompareTo(x.HasValue),
                    }
            )
            .FirstOrDefault(difference => difference != 0);

    /// <summary>All of a row that the mapping uses: enough to stamp it, and for any condition below it.</summary>
    public IEnumerable<Column> ColumnsOf(TagNode node) =>
        KeptNode
            .Whole(node)
            .Children.SelectMany(Dependencies.Columns)
            .Concat(node.Value is { } value ? [value] : node.MarkColumns.Values)
            .Where(used => used.Owner == node)
            .Select(used => used.Column)
            .Union(node.Rows!.Order.Select(term => term.Column))
            .OrderBy(column => column.Ordinal);

    public RowStamp Of(RowScope row)
    {
        text.Length = 0;
        Write(row);
        return RowStamp.Parse(Encoding.ASCII.GetString(text.From(0)));
    }

    public void Start(string name, long position, RowScope? row)
    {
        open.Push((elements++, spool.Length + text.Length));
        if (row is not null)
        {
            Span<byte> digits = stackalloc byte[20];
            elements.TryFormat(digits, out var length, provider: CultureInfo.InvariantCulture);
            text.Write(spool.Length + text.Length == 0 ? "\""u8 : ",\""u8);
            text.Write(digits[..length]);
            text.Write("\":\""u8);
            Write(row);
            text.Write("\""u8);
        }
    }

    public void End(long position)
    {
        open.Pop();
        if (text.Length > 100_000)
        {
            spool.Append(text.From(0), [], []);
            text.Length = 0;
        }
    }

    public void TakeBack()
    {
        (elements, var length) = open.Pop();
        (text.Length, spool.Length) = ((int)Math.Max(0, length - spool.Length), Math.Min(spool.Length, length));
    }

    /// <summary>Writes what it has spooled: the members of a JSON object.</summary>
    public void CopyTo(Stream output)
    {
        var piece = new byte[1 << 16];
        for (var position = 0L; position < spool.Length;)
        {
            var span = piece.AsSpan(0, (int)Math.Min(piece.Length, spool.Length - position));
            spool.Read(ref position, span);
            output.Write(span);
        }

        output.Write(text.From(0));
    }

    public void Dispose()
    {
        hash.Dispose();
        spool.Dispose();
    }

    // Text sorts by a collation that only the database knows.
    private static ReadOnlySpan<byte> Rank(Cell cell, ValueKind kind) =>
        (cell.Class, kind) switch
        {
            (ValueClass.Null, _) => "-"u8,
            (ValueClass.Integer, _) => cell.Bytes,
            (ValueClass.Real, _) or (ValueClass.Literal, ValueKind.Decimal)
                when cell.Bytes.Length <= LongestNumber && decimal.TryParse(cell.Bytes, CultureInfo.InvariantCulture, out _) => cell.Bytes,
            (ValueClass.Literal, ValueKind.Date or ValueKind.Timestamp or ValueKind.TimestampWithZone)
                when DateTime.TryParseExact(
                    ValueText.AsString(cell),
                    ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFK"],
                    CultureInfo.InvariantCulture,
                    DateTimeStyles.AdjustToUniversal,
                    out var moment
                ) => Encoding.ASCII.GetBytes(moment.Ticks.ToString(CultureInfo.InvariantCulture)),
            _ => [],
        };

    // As RowStamp.Parse reads it.
    private void Write(RowScope row)
    {
        if (!layouts.TryGetValue(row.Level, out var layout))
        {
            var (level, node) = (row.Level, row.Level.Top.Node);
            Slot[] Slots(IEnumerable<Column> columns) => [.. columns.Select(column => new Slot(level.Top.Depth, level.Columns.IndexOf(column)))];
            var order = showsOrder && !node.Rows!.Key.IsEmpty ? node.Rows.Order.Select(term => term.Column) : [];
            layouts[level] = layout = new(Encoding.ASCII.GetBytes(node.Id), Slots(node.Rows!.Key), Slots(ColumnsOf(node)), Slots(order));
        }

        text.Write(layout.Id);
        WriteDigest(row, layout.Key, isWanted: layout.Key.Length > 0);
        WriteDigest(row, layout.Version, isWanted: true);
        var unranked = text.Length;
        foreach (var slot in layout.Order)
        {
            if (Rank(row[slot], row.Level.Columns[slot.Index].Kind) is not [_, ..] rank)
            {
                text.Length = unranked;
                return;
            }

            text.Write(" "u8);
            text.Write(rank);
        }
    }

    private void WriteDigest(RowScope row, Slot[] slots, bool isWanted)
    {
        Span<byte> digest = stackalloc byte[SHA256.HashSizeInBytes];
        cells.ResetWrittenCount();
        foreach (var slot in slots)
        {
            cells.Advance(row[slot].WriteTo(cells.GetSpan(Cell.LongestHeader + row[slot].Bytes.Length)));
        }

        hash.AppendData(cells.WrittenSpan);
        hash.GetHashAndReset(digest);
        Base64Url.TryEncodeToUtf8InPlace(digest, DigestBytes, out var length);
        text.Write(" "u8);
        text.Write(digest[..(isWanted ? length : 0)]);
    }

    private sealed record Layout(byte[] Id, Slot[] Key, Slot[] Version, Slot[] Order);
}
