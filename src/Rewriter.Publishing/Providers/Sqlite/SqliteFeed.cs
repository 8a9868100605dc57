using System.Globalization;
using Microsoft.Data.Sqlite;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Trees;
using SQLitePCL;

namespace Rewriter.Publishing.Providers.Sqlite;

/// <summary>Runs one prepared statement again for each parent. It goes below ADO.NET, which would make a string of each value.</summary>
internal static class SqliteFeed
{
    public static void Run(
        SqliteSnapshot snapshot,
        string sql,
        IReadOnlyList<Column> inputs,
        RowBlock parents,
        RowSink sink,
        CancellationToken cancellation
    )
    {
        var database = snapshot.Handle;
        using var statement = snapshot.Prepare(sql);
        using var registration = cancellation.Register(() => raw.sqlite3_interrupt(database));
        var (width, parameters) = (raw.sqlite3_column_count(statement) - 1, raw.sqlite3_bind_parameter_count(statement));
        Span<byte> digits = stackalloc byte[32];
        for (var parent = 0; parent < parents.Count; parent++)
        {
            cancellation.ThrowIfCancellationRequested();
            var values = parents[parent];
            for (var i = 0; i < parameters; i++)
            {
                SqliteException.ThrowExceptionForRC(Bind(statement, i + 1, Cell.Take(ref values), inputs[i].Kind), database);
            }

            sink.ParentsBefore = parent;
            while (snapshot.Step(statement))
            {
                for (var i = 0; i < width; i++)
                {
                    sink.Add(CellAt(statement, i, digits));
                }

                sink.Add(new Cell(ValueClass.Integer, "1"u8));
                sink.EndRow();
            }

            raw.sqlite3_reset(statement);
        }
    }

    private static Cell CellAt(sqlite3_stmt statement, int index, Span<byte> digits)
    {
        switch (raw.sqlite3_column_type(statement, index))
        {
            case raw.SQLITE_INTEGER:
                raw.sqlite3_column_int64(statement, index).TryFormat(digits, out var length, provider: CultureInfo.InvariantCulture);
                return new(ValueClass.Integer, digits[..length]);
            case raw.SQLITE_FLOAT:
                raw.sqlite3_column_double(statement, index).TryFormat(digits, out length, provider: CultureInfo.InvariantCulture);
                return new(ValueClass.Real, digits[..length]);
            case raw.SQLITE_TEXT:
                // Asking for its length as text first turns a UTF-16 value into UTF-8.
                raw.sqlite3_column_bytes(statement, index);
                return new(ValueClass.Text, raw.sqlite3_column_blob(statement, index));
            case raw.SQLITE_BLOB:
                return new(ValueClass.Blob, raw.sqlite3_column_blob(statement, index));
            default:
                return default;
        }
    }

    // A value from another database takes the class in which SQLite's users keep its type.
    private static int Bind(sqlite3_stmt statement, int index, Cell cell, ValueKind kind) =>
        (cell.Class, kind) switch
        {
            (ValueClass.Null, _) => raw.sqlite3_bind_null(statement, index),
            (ValueClass.Integer, _) or (ValueClass.Literal, ValueKind.Decimal)
                when long.TryParse(cell.Bytes, CultureInfo.InvariantCulture, out var whole) =>
                raw.sqlite3_bind_int64(statement, index, whole),
            (ValueClass.Real, _) or (ValueClass.Literal, ValueKind.Decimal) =>
                raw.sqlite3_bind_double(statement, index, double.Parse(cell.Bytes, CultureInfo.InvariantCulture)),
            (ValueClass.Blob, _) => raw.sqlite3_bind_blob(statement, index, cell.Bytes),
            (ValueClass.Literal, ValueKind.Boolean) => raw.sqlite3_bind_int(statement, index, cell.Bytes[0] == 't' ? 1 : 0),
            (ValueClass.Literal, ValueKind.Timestamp or ValueKind.TimestampWithZone) =>
                raw.sqlite3_bind_text(statement, index, ValueText.AsString(cell)!.Replace('T', ' ').TrimEnd('Z')),
            (ValueClass.PaddedText, _) => raw.sqlite3_bind_text(statement, index, cell.Bytes.TrimEnd((byte)' ')),
            _ => raw.sqlite3_bind_text(statement, index, cell.Bytes),
        };
}
