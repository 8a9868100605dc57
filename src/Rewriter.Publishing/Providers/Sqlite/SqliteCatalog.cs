using Microsoft.Data.Sqlite;
using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;
using SQLitePCL;

namespace Rewriter.Publishing.Providers.Sqlite;

/// <summary>Describes a query by preparing it. Microsoft.Data.Sqlite would run it up to its first row, so this goes to the C API.</summary>
internal sealed class SqliteCatalog(SqliteSnapshot snapshot)
{
    public QueryShape Describe(QueryProbe probe)
    {
        var (next, place, aliases) = (0, probe.Sql.Template.Place, Aliases.Avoiding([probe.Sql.Template.Text]));
        var sql = probe.Sql.Render(_ => $"$rw{next++}");
        string AsQuery(string text) => probe.IsCondition ? $"SELECT 1 WHERE ({text})" : text;
        try
        {
            // Alone first: brackets that do not pair would pass between ours.
            Columns(probe.IsCondition ? $"SELECT 1 WHERE {sql}" : sql, place);
            Columns(AsQuery(WithoutQuotedStrings(probe.Sql.Template)), place);
            var rows = $"({AsQuery(sql)})";
            var columns = probe.IsCondition ? [] : Columns($"SELECT * FROM {rows}", place);

            // A condition outside keeps a LIMIT from being merged into this statement.
            string Selecting(string list) => $"SELECT {list} FROM {rows} WHERE $rw IS NULL";
            var (bare, whole) = (new Bytecode(snapshot, Selecting("1")), new Bytecode(snapshot, Selecting("*")));
            var plan = snapshot.Rows($"EXPLAIN QUERY PLAN {Selecting("*")}");
            var isMerged = !plan.Exists(step => step[3].Split(' ')[0] is "CO-ROUTINE" or "MATERIALIZE");
            bool MayFail(Column column) => whole.MayFail && new Bytecode(snapshot, Selecting(Dialect.Name(column.Name))).MayFail;
            string? Collation(Column column) =>
                snapshot.MissingCollations.FirstOrDefault(name =>
                    new Bytecode(snapshot, Selecting($"{Dialect.Name(column.Name)} < $rw")).ComparesBy(name)
                );

            var outer = AsQuery(probe.Sql.Render(argument => argument.Owner is null ? "$rw" : $"({aliases["p"]}.{aliases["v"]})"));

            // An aggregate of nothing but an outer query's columns belongs to that query, and only then may that have a HAVING.
            var correlated = $"EXPLAIN SELECT EXISTS ({outer}) FROM (SELECT 1 AS {aliases["v"]}) AS {aliases["p"]}";
            Column Detailed(Column column) =>
                AsWritten(column, columns, probe) with { MayFail = MayFail(column), Collation = Collation(column) };
            return new([.. columns.Select(Detailed)])
            {
                Facts = new()
                {
                    RunsForEachParent = !isMerged,
                    NeedsValues = snapshot.Try(correlated) is null || snapshot.Try($"{correlated} HAVING 1") is not null,
                    MayFail = bare.MayFail,
                    DependsOnOrder = !isMerged && !probe.IsCondition && whole.DependsOnOrder,
                },
                Warnings = whole.ReadsClock ? [Clock(place)] : [],
            };
        }
        catch (SqliteException e)
        {
            throw snapshot.Database.Translate(e, place);
        }
    }

    private static Diagnostic Clock(Place? place) =>
        new(
            "no-snapshot",
            place,
            "This SQL reads the clock, which SQLite does not hold still during a run.",
            "Give the time as a parameter, or read it once in an outer node's query and refer to that column."
        );

    // SQLite takes a misspelt "name" for a string. That is allowed only in the file's own views, and a name in backticks is never one.
    private static string WithoutQuotedStrings(SqlTemplate sql)
    {
        SqlToken Strict(SqlToken token) =>
            token.Text[0] == '"' ? token with { Text = $"`{new Phrase(token).Name.Replace("`", "``", StringComparison.Ordinal)}`" } : token;
        return (sql with { Tokens = [.. sql.Tokens.Select(Strict)] }).Render(_ => "$rw");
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

    // The nearest standard type to a declared one, for a value that is passed to another database.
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

    private List<Column> Columns(string sql, Place? place)
    {
        using var statement = snapshot.Prepare(sql);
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
