using Rewriter.Publishing.Statements;
using Rewriter.Trees;
using SQLitePCL;

namespace Rewriter.Publishing.Providers.Sqlite;

/// <summary>
/// Stands in for a missing index. The file is only read, and an index must lie in its table's schema, so the table is copied to a
/// temporary one that has the index. Only this query reads the copy.
/// <code>SELECT sum(n) FROM line WHERE po = $x.id   becomes   SELECT sum(n) FROM temp.copy AS line WHERE po = $x.id</code>
/// Law: the copy has the table's rows, row ids, affinities and collations, so the query means the same. If its result depends on the
/// order of rows, or it may fail, its plan must also be the same, but for a search that finds the scan's rows in the scan's order.
/// </summary>
internal sealed class IndexedCopy
{
    // Stands for a parent's value when only the plan is wanted.
    private const string SomeValue = "coalesce(NULL, NULL)";

    private const int FewRows = 200;

    private readonly SqliteSnapshot snapshot;
    private readonly SelectShape shape;
    private readonly FromItem item;
    private readonly List<string[]> columns;
    private readonly List<string> tied;
    private readonly string table;
    private readonly string quoted;
    private string? copy;

    private IndexedCopy(SqliteSnapshot snapshot, SelectShape shape, FromItem item)
    {
        (this.snapshot, this.shape, this.item, Table) = (snapshot, shape, item, item.Name[^1].Name);
        (table, quoted) = ($"main.{Dialect.Name(Table)}", snapshot.Database.Dialect.Quote(Table));
        columns = snapshot.Rows(
            $"SELECT c.name, c.type, c.pk, t.wr, t.strict FROM pragma_table_list({quoted}) t, pragma_table_xinfo(t.name, 'main') c "
                + "WHERE t.schema = 'main' AND t.type = 'table' ORDER BY c.cid"
        );
        tied = [.. Names.Intersect(shape.TiesOf(item).Select(tie => tie.Column[^1].Name), StringComparer.OrdinalIgnoreCase)];
    }

    public string Table { get; }

    /// <summary>What would create the index in the file.</summary>
    public string Advice => IndexOn(Table, tied);

    private IEnumerable<string> Names => columns.Select(column => column[0]);

    private bool HasRowIds => columns[0][3] == "0";

    /// <summary>The large tables in which no index serves the query's ties.</summary>
    public static List<IndexedCopy> Missing(SqliteSnapshot snapshot, BoundSql query) =>
        SelectShape.Of(query) is { Ties.IsEmpty: false } shape
            ? [.. shape.Items.Select(item => new IndexedCopy(snapshot, shape, item)).Where(candidate => candidate.IsMissing())]
            : [];

    public static string IndexOn(string table, IReadOnlyList<string> columns) =>
        $"CREATE INDEX {Dialect.Name($"{table}_by_{string.Join('_', columns)}")} ON {Dialect.Name(table)} ({Listed(columns)})";

    public static bool IsLarge(SqliteSnapshot snapshot, string table) =>
        snapshot.Try($"SELECT 1 FROM {Dialect.Name(table)} LIMIT 1 OFFSET {FewRows}") is not [];

    /// <summary>The steps of a query's plan; null if SQLite will not have it.</summary>
    public static List<string>? PlanOf(SqliteSnapshot snapshot, BoundSql query) =>
        snapshot.Try($"EXPLAIN QUERY PLAN {query.Render(_ => SomeValue)}")?.ConvertAll(step => step[3]);

    /// <summary>The query over the copy, which is still empty; null where the rule does not fire.</summary>
    public BoundSql? Reshape()
    {
        var (before, facts) = (PlanOf(snapshot, shape.Query) ?? [], shape.Query.Facts);
        var keepsPlan = facts.DependsOnOrder || facts.MayFail;
        var scan = before.FindIndex(step => $"{step} ".StartsWith($"SCAN {item.Label.Name} ", StringComparison.OrdinalIgnoreCase));

        // The scan's order is kept wherever it can be, since a bare column beside an aggregate shows it too.
        var order = scan < 0 ? null : OrderOf(before[scan]);
        if ((keepsPlan && order is null) || !Create([.. tied.Select(Dialect.Name), .. order ?? []]))
        {
            return null;
        }

        var query = shape.Replacing(item, $"temp.{copy}");
        var after = PlanOf(snapshot, query) ?? [];
        var search = after.FindIndex(step =>
            step.StartsWith("SEARCH ", StringComparison.Ordinal) && step.Contains(copy!, StringComparison.Ordinal)
        );
        var isSame = search == scan && after.Where((_, i) => i != scan).SequenceEqual(before.Where((_, i) => i != scan));
        return search >= 0 && (isSame || !keepsPlan) ? query : null;
    }

    /// <summary>Copies the rows, once for the snapshot. False if one cannot be read, as when a generated column fails on it.</summary>
    public bool Fill()
    {
        var names = Listed(HasRowIds && RowIdColumn() is null ? [.. Names, "_rowid_"] : [.. Names]);
        return snapshot.Rows($"SELECT 1 FROM temp.{copy} LIMIT 1").Count > 0
            || snapshot.Try($"INSERT INTO temp.{copy} ({names}) SELECT {names} FROM {table} NOT INDEXED") is not null;
    }

    private static string Listed(IEnumerable<string> names) => string.Join(", ", names.Select(Dialect.Name));

    private bool IsMissing()
    {
        var lookup = string.Join(" AND ", tied.Select(column => $"{Dialect.Name(column)} = {SomeValue}"));
        return tied.Count > 0
            && !Names.Contains("_rowid_", StringComparer.OrdinalIgnoreCase)
            && snapshot.Rows($"EXPLAIN QUERY PLAN SELECT * FROM {table} WHERE {lookup}")[0][3].StartsWith("SCAN", StringComparison.Ordinal)
            && IsLarge(snapshot, Table);
    }

    // The terms of the index that a scan walks; none for the table's own order, and null if a term is an expression.
    private List<string>? OrderOf(string scan)
    {
        var index = snapshot.Database.Dialect.Quote(scan.Split(" INDEX ", 2) is [_, var name] ? name : "");
        var terms = snapshot.Rows($"SELECT name, coll, \"desc\" FROM pragma_index_xinfo({index}, 'main') WHERE key");
        return terms.Exists(term => term[0].Length == 0)
            ? null
            : terms.ConvertAll(term => $"{Dialect.Name(term[0])} COLLATE {Dialect.Name(term[1])}{(term[2] == "1" ? " DESC" : "")}");
    }

    // A primary key that has no index is the row id under another name.
    private string? RowIdColumn() =>
        HasRowIds && snapshot.Rows($"SELECT 1 FROM pragma_index_list({quoted}, 'main') WHERE origin = 'pk'").Count == 0
            ? columns.Find(column => column[2] == "1")?[0]
            : null;

    private bool Create(List<string> index)
    {
        var key = $"{table} ({string.Join(", ", index)})";
        if (snapshot.Copies.TryGetValue(key, out copy))
        {
            return true;
        }

        var rowId = RowIdColumn();
        var definitions = columns.Select(column =>
        {
            raw.sqlite3_table_column_metadata(snapshot.Handle, "main", Table, column[0], out _, out string collation, out _, out _, out _);
            var type = column[0] == rowId ? "INTEGER PRIMARY KEY" : column[1].Length == 0 ? "" : Dialect.Name(column[1]);
            return $"{Dialect.Name(column[0])} {type} COLLATE {Dialect.Name(collation)}";
        });

        // A temporary table hides any of the same name.
        copy = $"rw_copy_{Guid.NewGuid():N}";
        var strict = columns[0][4] == "1" ? " STRICT" : "";
        return snapshot.Try($"CREATE TEMP TABLE {copy} ({string.Join(", ", definitions)}){strict}") is not null
            && snapshot.Try($"CREATE INDEX temp.{copy}_ties ON {copy} ({string.Join(", ", index)})") is not null
            && snapshot.Copies.TryAdd(key, copy);
    }
}
