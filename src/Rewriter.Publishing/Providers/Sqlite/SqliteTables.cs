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
        tables.ForEach(table => table.ForeignKeys.AddRange(ForeignKeys(snapshot, table, tables, Sql)));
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

    private static IEnumerable<ForeignKey> ForeignKeys(Snapshot snapshot, Table table, List<Table> tables, Func<string, string> sql)
    {
        var rows = snapshot.Connection.Query<(long Id, string Table, string From, string? To, string OnDelete)>(
            "SELECT id, \"table\", \"from\", \"to\", on_delete FROM pragma_foreign_key_list(@Name) ORDER BY id, seq",
            new { table.Name }
        );
        foreach (var key in rows.GroupBy(row => row.Id, (_, parts) => parts.ToList()))
        {
            var to = tables.Find(other => other.Name.Equals(key[0].Table, AnyCase));
            var referenced = key[0].To is null ? to?.Key : to?.Find(key.Select(part => part.To!), AnyCase);
            if (
                referenced?.Count == key.Count
                && table.Find(key.Select(part => part.From), AnyCase) is { } columns
                && ParentKey(snapshot, to!, referenced, isImplied: key[0].To is null) is { } parents
            )
            {
                yield return new(table, columns, to!, referenced, key[0].OnDelete == "CASCADE")
                {
                    Comparisons = [.. parents.Zip(columns, (parent, child) => Comparison(parent, Describe(snapshot, table, child), sql))],
                };
            }
        }
    }

    // The referenced columns as the unique index has them in which SQLite looks a child up. Without one the key may name several rows,
    // and SQLite calls it a mismatch. Only a primary key that is referred to without its columns may differ from them in collation.
    private static List<KeyColumn>? ParentKey(Snapshot snapshot, Table table, List<TableColumn> referenced, bool isImplied)
    {
        var indexes = snapshot
            .Connection.Query<(string Index, bool IsPrimary, string? Column, string Collation)>(
                """
                SELECT i.name, i.origin = 'pk', c.name, c.coll FROM pragma_index_list(@Name) AS i, pragma_index_xinfo(i.name) AS c
                WHERE i."unique" AND NOT i.partial AND c."key"
                """,
                new { table.Name }
            )
            .ToList();
        if (table.Key is [var id] && referenced.SequenceEqual(table.Key) && !indexes.Exists(part => part.IsPrimary))
        {
            return [Describe(snapshot, table, id) with { IsRowId = true }];
        }

        foreach (var index in indexes.Where(part => part.IsPrimary || !isImplied).GroupBy(part => part.Index))
        {
            var collations = referenced.ConvertAll(column => index.FirstOrDefault(part => part.Column == column.Name).Collation);
            if (index.Count() == referenced.Count && collations.TrueForAll(collation => collation is not null))
            {
                var columns = referenced.Select((column, i) => Describe(snapshot, table, column) with { InIndex = collations[i] }).ToList();
                if (isImplied || columns.TrueForAll(column => column.Collation.Equals(column.InIndex, AnyCase)))
                {
                    return columns;
                }
            }
        }

        return null;
    }

    // No pragma tells a column's collation.
    private static KeyColumn Describe(Snapshot snapshot, Table table, TableColumn column)
    {
        var db = ((SqliteConnection)snapshot.Connection).Handle;
        SqliteException.ThrowExceptionForRC(
            raw.sqlite3_table_column_metadata(db, "main", table.Name, column.Name, out var type, out var collation, out _, out _, out _),
            db
        );
        bool Has(params string[] parts) => parts.Any(part => type.Contains(part, AnyCase));
        bool IsStrict() => snapshot.Connection.ExecuteScalar<bool>("SELECT strict FROM pragma_table_list(@Name)", new { table.Name });
        var affinity =
            string.IsNullOrEmpty(type) ? Affinity.None
            : Has("INT") ? Affinity.Numeric
            : Has("CHAR", "CLOB", "TEXT") ? Affinity.Text
            : Has("BLOB") || (type.Equals("ANY", AnyCase) && IsStrict()) ? Affinity.None
            : Affinity.Numeric;
        return new(affinity, collation);
    }

    // A foreign key applies the parent's affinity to the child's value, and compares in the parent's collation. So does "=" with the
    // parent column on its left, once a plus has taken away the child's affinity. A parent's bound value brings neither along.
    private static KeyComparison Comparison(KeyColumn parent, KeyColumn child, Func<string, string> sql)
    {
        var collation = parent.InIndex ?? parent.Collation;
        string Collated(string operand, KeyColumn column) =>
            parent.IsRowId || column.Collation.Equals(collation, AnyCase) ? operand : $"{operand} COLLATE {sql(collation)}";

        // A CASE has no collation of its own, and no affinity.
        string Converted(string when, string then, string otherwise) =>
            Collated($"CASE WHEN {when} THEN {then} ELSE {otherwise} END", child with { Collation = "BINARY" });

        string AsNumber(string column, string value) =>
            parent.IsRowId
                ? $"{column} = CAST({value} AS INTEGER)"
                : $"{Converted($"{column} = CAST({column} AS NUMERIC)", $"CAST({column} AS NUMERIC)", column)} = {value}";

        string ChildrenOf(string column, string value) =>
            (parent.Affinity, child.Affinity) switch
            {
                var (one, other) when one == other => $"{Collated(column, child)} = {value}",
                (Affinity.None, _) => $"+{Collated(column, child)} = {value}",
                (Affinity.Text, _) => $"{Converted($"typeof({column}) = 'blob'", column, $"CAST({column} AS TEXT)")} = {value}",
                (_, Affinity.Text) => AsNumber(column, value),

                // Untyped columns are common and seldom hold text. An index finds both the equal values and the range of all texts.
                _ => $"({Collated(column, child)} = {value} OR {column} >= '' AND {column} < x'' AND {AsNumber(column, value)})",
            };

        return new(
            column => Collated(column, parent),
            "=",
            column => parent.Affinity == child.Affinity ? column : $"+{column}",
            (column, value) => $"{Collated(column, parent)} = {value}",
            ChildrenOf
        );
    }

    // INTEGER, REAL and NUMERIC compare alike.
    private enum Affinity
    {
        None,
        Text,
        Numeric,
    }

    private sealed record KeyColumn(Affinity Affinity, string Collation)
    {
        /// <summary>Of a parent: its collation in the unique index.</summary>
        public string? InIndex { get; init; }

        /// <summary>Whether it is an INTEGER PRIMARY KEY, which holds nothing but integers and has no index.</summary>
        public bool IsRowId { get; init; }
    }
}
