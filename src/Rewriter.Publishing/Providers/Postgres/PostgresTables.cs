using Dapper;
using Rewriter.Publishing.Scaffolding;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>Reads PostgreSQL's catalog. Partitions, and what belongs to the system or to an extension, are left out.</summary>
internal static class PostgresTables
{
    private const string Columns = """
        SELECT CAST(c.oid AS bigint), CAST(n.nspname AS text), CAST(c.relname AS text), CAST(CAST(c.oid AS regclass) AS text),
          c.relkind = 'f',
          CAST(a.attname AS text), quote_ident(a.attname), NOT a.attnotnull,
          coalesce(e.typtype, t.typtype) <> 'e' AND (t.oid >= 16384 OR coalesce(e.typtype, t.typtype) IN ('c', 'p')),
          has_column_privilege(c.oid, a.attnum, 'SELECT')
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

    // A key of a table from which others inherit does not cover their rows, which a query of it returns too. So a foreign
    // key to such a table may find several rows. One from such a table, or to one with row security, may find none.
    private const string Constraints = """
        SELECT CAST(k.oid AS bigint), CAST(k.conrelid AS bigint), CAST(k.confrelid AS bigint), k.confdeltype = 'c',
          k.convalidated AND NOT p.relrowsecurity AND (c.relkind = 'p' OR NOT c.relhassubclass),
          ARRAY(SELECT CAST(attname AS text) FROM pg_attribute WHERE attrelid = k.conrelid AND attnum = ANY (k.conkey)
            ORDER BY array_position(k.conkey, attnum)),
          ARRAY(SELECT CAST(attname AS text) FROM pg_attribute WHERE attrelid = k.confrelid AND attnum = ANY (k.confkey)
            ORDER BY array_position(k.confkey, attnum))
        FROM pg_constraint k JOIN pg_class c ON c.oid = k.conrelid
          JOIN pg_class p ON p.oid = CASE k.contype WHEN 'f' THEN k.confrelid ELSE k.conrelid END
        WHERE k.conparentid = 0 AND k.contype IN ('f', 'p', 'u') AND (p.relkind = 'p' OR NOT p.relhassubclass)
        ORDER BY k.contype, k.conkey, k.conname
        """;

    // A row for each pair of columns of a foreign key, as KeyPair has it. With a modifier of -1, char(n) is "bpchar" and not char(1).
    private const string Pairs = """
        WITH RECURSIVE base(type, base) AS (
          SELECT oid, oid FROM pg_type WHERE typtype <> 'd'
          UNION ALL SELECT t.oid, b.base FROM pg_type t JOIN base b ON t.typbasetype = b.type)
        SELECT CAST(k.oid AS bigint) AS "Key", format_type(pb.base, -1) AS "ParentType", format_type(cb.base, -1) AS "ChildType",
          CASE WHEN pg_operator_is_visible(o.oid) THEN CAST(o.oprname AS text)
            ELSE format('OPERATOR(%s.%s)', CAST(o.oprnamespace AS regnamespace), o.oprname) END AS "Operator",
          format_type(o.oprleft, -1) AS "LeftType", format_type(o.oprright, -1) AS "RightType",
          CASE WHEN pc.oid <> c.attcollation THEN format('%s.%I', CAST(pc.collnamespace AS regnamespace), pc.collname) END AS "Collation",
          pc.collisdeterministic IS NOT FALSE AND cc.collisdeterministic IS NOT FALSE AS "IsDeterministic"
        FROM pg_constraint k
          CROSS JOIN LATERAL unnest(k.confkey, k.conkey, k.conpfeqop) WITH ORDINALITY AS pair(parent, child, equality, place)
          JOIN pg_operator o ON o.oid = pair.equality
          JOIN pg_attribute p ON p.attrelid = k.confrelid AND p.attnum = pair.parent
          JOIN pg_attribute c ON c.attrelid = k.conrelid AND c.attnum = pair.child
          JOIN base pb ON pb.type = p.atttypid
          JOIN base cb ON cb.type = c.atttypid
          LEFT JOIN pg_collation pc ON pc.oid = p.attcollation
          LEFT JOIN pg_collation cc ON cc.oid = c.attcollation
        WHERE k.contype = 'f' AND k.conparentid = 0
        ORDER BY k.oid, pair.place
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

        var comparisons = snapshot.Connection.Query<KeyPair>(Pairs).ToLookup(pair => pair.Key, Comparison);
        foreach (
            var row in snapshot.Connection.Query<(
                long Id,
                long From,
                long To,
                bool Cascades,
                bool IsEnforced,
                string[] Columns,
                string[] Referenced
            )>(Constraints)
        )
        {
            if (tables.GetValueOrDefault(row.From) is not { } from || from.Find(row.Columns) is not { } columns)
            {
                continue;
            }

            if (tables.GetValueOrDefault(row.To) is { } to && to.Find(row.Referenced) is { } referenced)
            {
                from.ForeignKeys.Add(
                    new(from, columns, to, referenced, row.Cascades) { IsEnforced = row.IsEnforced, Comparisons = [.. comparisons[row.Id]] }
                );
            }
            else if (row.To == 0 && from.Key.Count == 0 && !columns.Exists(column => column.IsNullable))
            {
                from.Key.AddRange(columns);
            }
        }

        return [.. tables.Values.Where(table => table.Columns.Count > 0)];
    }

    // A foreign key casts both sides to the types that its operator takes, and compares in the parent's collation.
    private static KeyComparison Comparison(KeyPair pair)
    {
        var needsNoCast =
            pair.ParentType == pair.ChildType
            || pair is { ParentType: "text" or "character varying", ChildType: "text" or "character varying" }
            || pair.ParentType is "numeric" or "double precision";
        string Parent(string sql) => needsNoCast || pair.ParentType == pair.LeftType ? sql : $"CAST({sql} AS {pair.LeftType})";
        string Cast(string sql) => needsNoCast || pair.ChildType == pair.RightType ? sql : $"CAST({sql} AS {pair.RightType})";

        // Deterministic collations agree on equality, yet two columns that differ in them cannot be compared without choosing one.
        string Collated(string sql) => pair.Collation is null ? Cast(sql) : $"{Cast(sql)} COLLATE {pair.Collation}";
        string Child(string sql) => pair.IsDeterministic ? Cast(sql) : Collated(sql);
        string Equal(string parent, string child) => $"{Parent(parent)} {pair.Operator} {Child(child)}";
        return new(
            Parent,
            pair.Operator,
            Collated,
            Equal,
            (child, value) => pair.Operator == "=" ? $"{Child(child)} = {Parent(value)}" : Equal(value, child)
        );
    }

    /// <param name="Key">The foreign key's id.</param>
    /// <param name="ParentType">The referenced column's type; for a domain, its base type.</param>
    /// <param name="ChildType">The same for the referring column.</param>
    /// <param name="Operator">The key's equality, with its schema if that is not on the search path.</param>
    /// <param name="LeftType">The type in which it takes the parent.</param>
    /// <param name="RightType">The type in which it takes the child.</param>
    /// <param name="Collation">The parent's collation, if the child has another.</param>
    /// <param name="IsDeterministic">Whether in both collations only the same bytes are equal.</param>
    private sealed record KeyPair(
        long Key,
        string ParentType,
        string ChildType,
        string Operator,
        string LeftType,
        string RightType,
        string? Collation,
        bool IsDeterministic
    );
}
