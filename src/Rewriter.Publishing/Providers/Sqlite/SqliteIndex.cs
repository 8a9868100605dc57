using Microsoft.Data.Sqlite;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;
using Rewriter.Trees.Ties;
using SQLitePCL;

namespace Rewriter.Publishing.Providers.Sqlite;

/// <summary>
/// An index that a query's ties lack. The file is only read, and an index must lie in its table's schema; but a temporary table hides
/// one of the same name. So the table is copied, with its types, collations and indexes, and every statement then reads the copy.
/// </summary>
/// <param name="Table">The table's name.</param>
/// <param name="Columns">The tied columns.</param>
/// <param name="IsDirect">Whether the query names the table itself: a view, or <c>main.t</c>, would not see the copy.</param>
internal sealed record SqliteIndex(string Table, IReadOnlyList<string> Columns, bool IsDirect)
{
    private const int FewRows = 200;

    // Stands for a parent's value when only the plan is wanted.
    private const string SomeValue = "coalesce(NULL, NULL)";

    public string Statement => Create("");

    public static List<SqliteIndex> Missing(Snapshot snapshot, BoundSql query)
    {
        if (SelectShape.Of(query) is not { Ties.IsEmpty: false } shape)
        {
            return [];
        }

        var from = SqlToken.Render(shape.From, _ => SomeValue);
        return
        [
            .. shape
                .Ties.Select(tie => Origin(snapshot, $"SELECT {tie.Sql} FROM {from}"))
                .Where(origin => origin.Table is not null)
                .GroupBy(origin => origin.Table!, origin => origin.Column!)
                .Select(table => new SqliteIndex(table.Key, [.. table.Distinct()], NamesTable(shape.From, table.Key)))
                .Where(index => index.IsMissing(snapshot)),
        ];
    }

    /// <summary>The tables, or their aliases, that a query reads in full; those that are known to be small aside.</summary>
    public static List<string> Scanned(Snapshot snapshot, BoundSql query) =>
        [
            .. Read(snapshot, $"EXPLAIN QUERY PLAN {query.Render(_ => SomeValue)}")
                .Select(step => step[3].Split(' '))
                .Where(words => words is ["SCAN", not ("CONSTANT" or ['(', ..]), ..] or ["SEARCH", _, "USING", "AUTOMATIC", ..])
                .Select(words => words[1])
                .Where(name => ColumnsOf(snapshot, name).Count == 0 || IsLarge(snapshot, name)),
        ];

    /// <summary>An index on the table's columns that stand beside a parent's value in the WHERE clause, if there are any.</summary>
    public static string? Guess(Snapshot snapshot, string table, SelectShape? shape)
    {
        var words = shape
            ?.Others.Where(conjunct => conjunct.Any(token => token.References.Any(reference => reference.Owner is not null)))
            .SelectMany(conjunct => conjunct)
            .Where(token => token.IsName)
            .Select(token => token.Name)
            ?? [];
        var columns = words.Intersect(ColumnsOf(snapshot, table).Select(column => column[0]), StringComparer.OrdinalIgnoreCase).ToList();
        return columns.Count == 0 ? null : new SqliteIndex(table, columns, IsDirect: true).Statement;
    }

    /// <summary>Gives whether it made the index. That lasts until the snapshot ends.</summary>
    public bool Build(Snapshot snapshot)
    {
        var name = snapshot.Database.Dialect.Quote(Table);
        if (IsDirect && Read(snapshot, $"SELECT 1 FROM temp.sqlite_master WHERE name = {name}").Count == 0)
        {
            Copy(snapshot, name);
        }

        return IsDirect && Read(snapshot, Create("IF NOT EXISTS temp.")).Count == 0;
    }

    private static bool NamesTable(ImmutableArray<SqlToken> from, string table) =>
        from.Index()
            .Any(token =>
                token.Item.IsName
                && token.Item.Name.Equals(table, StringComparison.OrdinalIgnoreCase)
                && (token.Index == 0 || !from[token.Index - 1].Is("."))
            );

    private static bool IsLarge(Snapshot snapshot, string table) =>
        Read(snapshot, $"SELECT 1 FROM {Dialect.Name(table)} LIMIT 1 OFFSET {FewRows}").Count > 0;

    private static List<string[]> ColumnsOf(Snapshot snapshot, string table) =>
        Read(snapshot, $"SELECT name, type FROM pragma_table_xinfo({snapshot.Database.Dialect.Quote(table)}, 'main')");

    private static (string? Table, string? Column) Origin(Snapshot snapshot, string query)
    {
        var found = raw.sqlite3_prepare_v2(((SqliteConnection)snapshot.Connection).Handle, query, out var prepared) == raw.SQLITE_OK;
        using var statement = prepared;
        return found
            ? (raw.sqlite3_column_table_name(statement, 0).utf8_to_string(), raw.sqlite3_column_origin_name(statement, 0).utf8_to_string())
            : default;
    }

    private static List<string[]> Read(Snapshot snapshot, string sql)
    {
        using var command = snapshot.Command(sql);
        using var reader = command.ExecuteReader();
        var rows = new List<string[]>();
        while (reader.Read())
        {
            rows.Add([.. Enumerable.Range(0, reader.FieldCount).Select(i => reader.IsDBNull(i) ? "" : reader.GetString(i))]);
        }

        return rows;
    }

    private bool IsMissing(Snapshot snapshot)
    {
        var lookup =
            $"SELECT * FROM {Dialect.Name(Table)} WHERE {string.Join(" AND ", Columns.Select(column => $"{Dialect.Name(column)} = {SomeValue}"))}";
        return Read(snapshot, $"EXPLAIN QUERY PLAN {lookup}")
                .Exists(step =>
                    step[3].StartsWith("SCAN", StringComparison.Ordinal) && !step[3].Contains("VIRTUAL TABLE", StringComparison.Ordinal)
                ) && IsLarge(snapshot, Table);
    }

    private string Create(string place) =>
        $"CREATE INDEX {place}{Dialect.Name($"{Table}_by_{string.Join('_', Columns)}")} ON {Dialect.Name(Table)} ({string.Join(", ", Columns.Select(Dialect.Name))})";

    private void Copy(Snapshot snapshot, string quoted)
    {
        var (table, columns) = (Dialect.Name(Table), ColumnsOf(snapshot, Table));
        var (hasRowId, isStrict) = Read(snapshot, $"SELECT wr, strict FROM pragma_table_list({quoted}) WHERE schema = 'main'")[0]
            is var kind
            ? (kind[0] == "0", kind[1] == "1")
            : default;
        var definitions = columns.Select(column =>
        {
            raw.sqlite3_table_column_metadata(
                ((SqliteConnection)snapshot.Connection).Handle,
                "main",
                Table,
                column[0],
                out _,
                out string collation,
                out _,
                out _,
                out _
            );
            return $"{Dialect.Name(column[0])} {(column[1].Length == 0 ? "" : Dialect.Name(column[1]))} COLLATE {Dialect.Name(collation)}";
        });
        var names = string.Join(", ", columns.Select(column => Dialect.Name(column[0])).Concat(hasRowId ? ["_rowid_"] : []));
        Read(snapshot, $"CREATE TEMP TABLE {table} ({string.Join(", ", definitions)}){(isStrict ? " STRICT" : "")}");
        Read(snapshot, $"INSERT INTO temp.{table} ({names}) SELECT {names} FROM main.{table}");

        var indexes = Read(
            snapshot,
            $"""
            SELECT list.name, info.name FROM pragma_index_list({quoted}, 'main') AS list, pragma_index_info(list.name, 'main') AS info WHERE info.name IS NOT NULL
            UNION ALL SELECT '', name FROM pragma_table_info({quoted}, 'main') WHERE pk = 1
            """
        );
        foreach (var index in indexes.GroupBy(row => row[0], row => row[1]))
        {
            Read(snapshot, (this with { Columns = [.. index] }).Create("IF NOT EXISTS temp."));
        }
    }
}
