using Dapper;
using Microsoft.Data.Sqlite;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Scaffolding;
using Rewriter.Publishing.Statements;
using SQLitePCL;

namespace Rewriter.Publishing.Providers.Sqlite;

/// <summary>Reads SQLite's catalog, which may name tables and columns that do not exist.</summary>
internal static class SqliteTables
{
    private const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;

    public static List<Table> Read(Snapshot snapshot, List<Diagnostic> warnings)
    {
        var keywords = Enumerable
            .Range(0, raw.sqlite3_keyword_count())
            .Select(i => raw.sqlite3_keyword_name(i, out var word) == raw.SQLITE_OK ? word : "")
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        string Sql(string name) =>
            name is [not (>= '0' and <= '9'), ..] && name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_') && !keywords.Contains(name)
                ? name
                : Dialect.Name(name);

        var tables = new List<Table>();
        foreach (
            var name in snapshot.Connection.Query<string>(
                "SELECT name FROM pragma_table_list WHERE schema = 'main' AND type <> 'shadow' AND name NOT GLOB 'sqlite_*' ORDER BY name"
            )
        )
        {
            try
            {
                tables.Add(ReadTable(snapshot, name, Sql));
            }
            catch (SqliteException e) when (e.SqliteErrorCode == raw.SQLITE_ERROR)
            {
                // A view of something that is gone, or a virtual table whose module is not loaded.
                warnings.Add(
                    new(
                        "table-left-out",
                        null,
                        $"\"{name}\" is left out. {snapshot.Database.Translate(e).Diagnostic.Message}",
                        "Mend it, or pay no heed."
                    )
                );
            }
        }

        tables.RemoveAll(table => table.Columns.Count == 0);
        tables.ForEach(table => table.ForeignKeys.AddRange(ForeignKeys(snapshot, table, tables)));
        return tables;
    }

    private static Table ReadTable(Snapshot snapshot, string name, Func<string, string> sql)
    {
        var columns = snapshot
            .Connection.Query<(string Name, bool NotNull, long Key)>(
                "SELECT name, \"notnull\", pk FROM pragma_table_xinfo(@name) WHERE hidden <> 1 AND name <> '' ORDER BY cid",
                new { name }
            )
            .ToList();
        var table = new Table("", name, sql(name));
        snapshot.Connection.Execute($"SELECT * FROM {table.Sql} LIMIT 0");
        table.Columns.AddRange(
            columns.Select(column => new TableColumn(column.Name, sql(column.Name), !column.NotNull && column.Key == 0))
        );
        table.Key.AddRange(
            table.Find(columns.Where(column => column.Key > 0).OrderBy(column => column.Key).Select(column => column.Name))!
        );
        return table;
    }

    private static IEnumerable<ForeignKey> ForeignKeys(Snapshot snapshot, Table table, List<Table> tables)
    {
        var rows = snapshot.Connection.Query<(long Id, string Table, string From, string? To, string OnDelete)>(
            "SELECT id, \"table\", \"from\", \"to\", on_delete FROM pragma_foreign_key_list(@Name) ORDER BY id, seq",
            new { table.Name }
        );
        foreach (var key in rows.GroupBy(row => row.Id, (_, parts) => parts.ToList()))
        {
            var to = tables.Find(other => other.Name.Equals(key[0].Table, AnyCase));
            var referenced = key[0].To is null ? to?.Key : to?.Find(key.Select(part => part.To!), AnyCase);
            if (referenced?.Count == key.Count && table.Find(key.Select(part => part.From), AnyCase) is { } columns)
            {
                yield return new(table, columns, to!, referenced, key[0].OnDelete == "CASCADE");
            }
        }
    }
}
