using Microsoft.Data.Sqlite;
using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Trees;
using SQLitePCL;

namespace Rewriter.Publishing.Providers.Sqlite;

/// <summary>Describes a query by preparing it. Microsoft.Data.Sqlite would run it up to its first row, so this goes to the C API.</summary>
internal sealed class SqliteCatalog(Snapshot snapshot)
{
    private readonly sqlite3 handle = ((SqliteConnection)snapshot.Connection).Handle!;

    public QueryShape Describe(QueryProbe probe)
    {
        var (next, place) = (0, probe.Sql.Template.Place);
        var sql = probe.Sql.Render(_ => $"$rw{next++}");
        try
        {
            // Alone first: brackets that do not pair would pass between ours.
            Columns(probe.IsCondition ? $"SELECT 1 WHERE {sql}" : sql, place);
            var columns = Columns(probe.IsCondition ? $"SELECT 1 WHERE ({sql})" : $"SELECT * FROM ({sql})", place);
            return probe.IsCondition
                ? new([])
                : new([.. columns.Select(column => AsWritten(column, columns, probe))])
                {
                    NeedsValues =
                        next > 0
                        && !Prepares($"SELECT (SELECT 1 FROM ({probe.Sql.Render(_ => "(rw_outer.c)")})) FROM (SELECT 1 AS c) AS rw_outer"),
                };
        }
        catch (SqliteException e)
        {
            throw snapshot.Database.Translate(e, place);
        }
    }

    // SQLite calls the second "id" of a subquery "id:1", and names a bare parameter after itself.
    private static Column AsWritten(Column column, List<Column> all, QueryProbe probe)
    {
        var stem = column.Name[..Math.Max(0, column.Name.LastIndexOf(':'))];
        var isTwin =
            stem.Length > 0
            && column.Name[(stem.Length + 1)..].All(char.IsAsciiDigit)
            && all.Take(column.Ordinal).Any(earlier => earlier.Name.Equals(stem, StringComparison.OrdinalIgnoreCase));
        var argument = Enumerable.Range(0, probe.Sql.Arguments.Length).FirstOrDefault(i => column.Name == $"$rw{i}", -1);
        var name =
            argument >= 0 ? probe.Sql.Template.References[argument].ToString()
            : isTwin ? stem
            : column.Name;
        return column with { Name = name, Label = name };
    }

    // The nearest PostgreSQL type to a declared one, for a value that is passed to a query there.
    private static string TypeOf(string? declared)
    {
        bool Has(params string[] parts) => parts.Any(part => declared?.Contains(part, StringComparison.OrdinalIgnoreCase) == true);
        return Has("INT") ? "bigint"
            : Has("BLOB") ? "bytea"
            : Has("REAL", "FLOA", "DOUB") ? "double precision"
            : Has("NUMERIC", "DECIMAL") ? "numeric"
            : Has("BOOL") ? "boolean"
            : Has("DATETIME", "TIMESTAMP") ? "timestamp without time zone"
            : Has("DATE") ? "date"
            : "text";
    }

    // SQLite accepts :name, @name and ?, and nothing would give them a value.
    private static void RefusePlaceholders(sqlite3_stmt statement, Place? place)
    {
        for (var i = 1; i <= raw.sqlite3_bind_parameter_count(statement); i++)
        {
            if ((raw.sqlite3_bind_parameter_name(statement, i).utf8_to_string() ?? "?") is not ['$', ..] and var name)
            {
                throw new RewriterException("bad-sql", place, $"The SQL has the placeholder {name}.", ColumnReference.Form);
            }
        }
    }

    private bool Prepares(string sql)
    {
        var result = raw.sqlite3_prepare_v2(handle, sql, out var statement);
        statement?.Dispose();
        return result == raw.SQLITE_OK;
    }

    private List<Column> Columns(string sql, Place? place)
    {
        var result = raw.sqlite3_prepare_v2(handle, sql, out var statement);
        using (statement)
        {
            SqliteException.ThrowExceptionForRC(result, handle);
            RefusePlaceholders(statement, place);
            return
            [
                .. Enumerable
                    .Range(0, raw.sqlite3_column_count(statement))
                    .Select(i => new Column(
                        raw.sqlite3_column_name(statement, i).utf8_to_string(),
                        i,
                        ValueKind.Dynamic,
                        TypeOf(raw.sqlite3_column_decltype(statement, i).utf8_to_string())
                    )),
            ];
        }
    }
}
