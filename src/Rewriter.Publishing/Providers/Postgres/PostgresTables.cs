using Dapper;
using Rewriter.Publishing.Scaffolding;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>Reads PostgreSQL's catalog. Partitions, and what belongs to the system or to an extension, are left out.</summary>
internal static class PostgresTables
{
    private const string Columns = """
        SELECT CAST(c.oid AS bigint), CAST(n.nspname AS text), CAST(c.relname AS text), CAST(CAST(c.oid AS regclass) AS text), c.relkind = 'f',
          CAST(a.attname AS text), quote_ident(a.attname), NOT a.attnotnull,
          coalesce(e.typtype, t.typtype) <> 'e' AND (t.oid >= 16384 OR coalesce(e.typtype, t.typtype) IN ('c', 'p')), has_column_privilege(c.oid, a.attnum, 'SELECT')
        FROM pg_class c
          JOIN pg_namespace n ON n.oid = c.relnamespace
          JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
          JOIN pg_type t ON t.oid = a.atttypid
          LEFT JOIN pg_type e ON e.oid = t.typelem
        WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT c.relispartition AND c.relispopulated
          AND n.nspname !~ '^pg_' AND n.nspname <> 'information_schema' AND has_schema_privilege(n.oid, 'USAGE')
          AND NOT EXISTS (SELECT FROM pg_depend d WHERE d.classid = CAST('pg_class' AS regclass) AND d.objid = c.oid AND d.deptype = 'e')
        ORDER BY n.nspname, c.relname, a.attnum
        """;

    // A key of a table from which others inherit does not cover their rows, which a query of it returns too.
    private const string Constraints = """
        SELECT CAST(k.conrelid AS bigint), CAST(k.confrelid AS bigint), k.confdeltype = 'c', k.convalidated,
          ARRAY(SELECT CAST(attname AS text) FROM pg_attribute WHERE attrelid = k.conrelid AND attnum = ANY (k.conkey) ORDER BY array_position(k.conkey, attnum)),
          ARRAY(SELECT CAST(attname AS text) FROM pg_attribute WHERE attrelid = k.confrelid AND attnum = ANY (k.confkey) ORDER BY array_position(k.confkey, attnum))
        FROM pg_constraint k JOIN pg_class c ON c.oid = k.conrelid
        WHERE k.conparentid = 0 AND (k.contype = 'f' OR (k.contype IN ('p', 'u') AND (c.relkind = 'p' OR NOT c.relhassubclass)))
        ORDER BY k.contype, k.conkey, k.conname
        """;

    public static List<Table> Read(Snapshot snapshot)
    {
        var tables = new Dictionary<long, Table>();
        foreach (
            var row in snapshot.Connection.Query<(
                long Id,
                string Schema,
                string Table,
                string TableSql,
                bool IsRemote,
                string Name,
                string Sql,
                bool IsNullable,
                bool MayLackOrder,
                bool IsReadable
            )>(Columns)
        )
        {
            var table = tables.GetValueOrDefault(row.Id)
                ?? (tables[row.Id] = new(row.Schema, row.Table, row.TableSql) { IsRemote = row.IsRemote });
            table.HasHiddenColumns |= !row.IsReadable;
            table.Columns.AddRange(row.IsReadable ? [new(row.Name, row.Sql, row.IsNullable, row.MayLackOrder)] : []);
        }

        foreach (
            var row in snapshot.Connection.Query<(long From, long To, bool Cascades, bool IsValid, string[] Columns, string[] Referenced)>(
                Constraints
            )
        )
        {
            if (tables.GetValueOrDefault(row.From) is not { } from || from.Find(row.Columns) is not { } columns)
            {
                continue;
            }

            if (tables.GetValueOrDefault(row.To) is { } to && to.Find(row.Referenced) is { } referenced)
            {
                from.ForeignKeys.Add(new(from, columns, to, referenced, row.Cascades) { IsEnforced = row.IsValid });
            }
            else if (row.To == 0 && from.Key.Count == 0 && !columns.Exists(column => column.IsNullable))
            {
                from.Key.AddRange(columns);
            }
        }

        return [.. tables.Values.Where(table => table.Columns.Count > 0)];
    }
}
