using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Npgsql;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>
/// Reads a statement through COPY in text form. That costs the server little more than the binary form, works for every type, and gives
/// most values just as the document shows them.
/// </summary>
internal static class PostgresFeed
{
    public static void Run(NpgsqlConnection connection, string sql, RowSink sink, CancellationToken cancellation)
    {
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
                Split(line, length, sink);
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

    // The buffer goes on after the line's end, which spares the search for a short field a call.
    private static void Split(Span<byte> line, int length, RowSink sink)
    {
        for (var beyond = line.Length - length; line.Length > beyond;)
        {
            var end = NextSign(line);
            if (line[end] != '\\')
            {
                sink.Add(new Cell(ValueClass.Printed, line[..end]));
            }
            else
            {
                end += line[end..].IndexOfAny((byte)'\t', (byte)'\n');
                sink.Add(line[..end] is [(byte)'\\', (byte)'N'] ? default : new Cell(ValueClass.Printed, Unescape(line[..end])));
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
