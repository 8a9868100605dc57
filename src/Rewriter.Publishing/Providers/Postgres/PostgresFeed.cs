using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Npgsql;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>
/// Reads a statement through COPY in text form. That costs the server little more than the binary form, works for every type, and gives
/// most values just as the document shows them.
/// </summary>
internal static class PostgresFeed
{
    /// <summary>The outputs begin with <paramref name="columns"/> and end with <paramref name="last"/>. Others are integers.</summary>
    public static void Run(
        Snapshot snapshot,
        string sql,
        IReadOnlyList<Column> columns,
        IReadOnlyList<Column> last,
        RowSink sink,
        CancellationToken cancellation
    )
    {
        var connection = (NpgsqlConnection)snapshot.Connection;
        ValueKind[]? kinds = null;
        cancellation.ThrowIfCancellationRequested();
        using var registration = cancellation.Register(() => Interrupt(connection));
        using var export = (StreamReader)connection.BeginTextExport($"COPY ({sql}) TO STDOUT");
        var (stream, line, length) = (export.BaseStream, Pool.Rent<byte>(4096), 0);

        // The server sends a message for each row, and the driver never reads across two.
        while (stream.Read(line.AsSpan(length)) is > 0 and var read)
        {
            length += read;
            if (line[length - 1] == '\n')
            {
                kinds ??= Kinds(columns, last, line.AsSpan(0, length).Count((byte)'\t') + 1);
                Split(line, kinds, sink);
                length = 0;
                cancellation.ThrowIfCancellationRequested();
            }
            else if (length == line.Length)
            {
                Pool.Grow(ref line, length, length + 1L);
            }
        }

        Pool.Return(ref line);
    }

    private static ValueKind[] Kinds(IReadOnlyList<Column> columns, IReadOnlyList<Column> last, int count) =>
        [
            .. columns.Select(column => column.Kind),
            .. Enumerable.Repeat(ValueKind.Integer, count - columns.Count - last.Count),
            .. last.Select(column => column.Kind),
        ];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Cell CellOf(Span<byte> printed, ValueKind kind) =>
        kind switch
        {
            ValueKind.Integer => new(ValueClass.Integer, printed),
            ValueKind.Decimal or ValueKind.Date or ValueKind.Time => new(ValueClass.Literal, printed),
            ValueKind.Text or ValueKind.Other => new(ValueClass.Text, printed),
            _ => Converted(printed, kind),
        };

    private static Cell Converted(Span<byte> printed, ValueKind kind) =>
        kind switch
        {
            ValueKind.Real or ValueKind.Double => new(ValueClass.Real, printed),
            ValueKind.Boolean => new(ValueClass.Literal, printed[0] == 't' ? "true"u8 : "false"u8),
            ValueKind.PaddedText => new(ValueClass.PaddedText, printed),
            ValueKind.TimeWithZone => new(ValueClass.ZonedTime, printed),
            ValueKind.Bytes => new(ValueClass.Blob, Convert.FromHexString(printed[@"\x".Length..])),
            _ => new(ValueClass.Literal, Timestamp(printed)),
        };

    // In place, from "2027-01-31 09:30:00.25+00", perhaps with " BC" after it, or "infinity".
    private static Span<byte> Timestamp(Span<byte> printed)
    {
        var (space, zone) = (printed.IndexOf((byte)' '), printed.IndexOf("+00"u8));
        if (space >= 0)
        {
            printed[space] = (byte)'T';
        }

        if (zone < 0)
        {
            return printed;
        }

        printed[zone] = (byte)'Z';
        printed[(zone + 3)..].CopyTo(printed[(zone + 1)..]);
        return printed[..^2];
    }

    // The buffer goes on after the line's end, which spares the search for a short field a call.
    private static void Split(Span<byte> line, ValueKind[] kinds, RowSink sink)
    {
        foreach (var kind in kinds)
        {
            var end = NextSign(line);
            if (line[end] != '\\')
            {
                sink.Add(CellOf(line[..end], kind));
            }
            else
            {
                end += line[end..].IndexOfAny((byte)'\t', (byte)'\n');
                sink.Add(line[..end] is [(byte)'\\', (byte)'N'] ? default : CellOf(Unescape(line[..end]), kind));
            }

            line = line[(end + 1)..];
        }

        sink.EndRow();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int NextSign(ReadOnlySpan<byte> text)
    {
        if (text.Length >= Vector128<byte>.Count)
        {
            var first = Vector128.Create(text);
            var signs =
                Vector128.Equals(first, Vector128.Create((byte)'\t'))
                | Vector128.Equals(first, Vector128.Create((byte)'\n'))
                | Vector128.Equals(first, Vector128.Create((byte)'\\'));
            if (signs.ExtractMostSignificantBits() is not 0 and var found)
            {
                return BitOperations.TrailingZeroCount(found);
            }
        }

        return text.IndexOfAny((byte)'\t', (byte)'\n', (byte)'\\');
    }

    // In place, since the text only gets shorter.
    private static Span<byte> Unescape(Span<byte> field)
    {
        var length = 0;
        var rest = field;
        for (int plain; (plain = rest.IndexOf((byte)'\\')) >= 0; rest = rest[(plain + 2)..])
        {
            var letter = "btnvfr"u8.IndexOf(rest[plain + 1]);
            var escaped = letter < 0 ? rest[plain + 1] : (byte)('\b' + letter);
            rest[..plain].CopyTo(field[length..]);
            field[length + plain] = escaped;
            length += plain + 1;
        }

        rest.CopyTo(field[length..]);
        return field[..(length + rest.Length)];
    }

    // Npgsql offers no way to cancel a COPY from another thread, though it has one. Without it the statement still ends at its next row.
    private static void Interrupt(NpgsqlConnection connection)
    {
        const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.NonPublic;
        var connector = typeof(NpgsqlConnection).GetProperty("Connector", Hidden)?.GetValue(connection);
        connector?.GetType().GetMethod("PerformPostgresCancellation", Hidden, Type.EmptyTypes)?.Invoke(connector, null);
    }
}
