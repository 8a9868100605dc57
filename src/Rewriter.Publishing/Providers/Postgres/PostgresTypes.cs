using Rewriter.Trees;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>The types whose text Rewriter makes itself. Their OIDs are the same on every server.</summary>
internal static class PostgresTypes
{
    /// <summary>The column, or null if the server must name its type.</summary>
    public static Column? Known(string name, int ordinal, uint oid, int? precision, int? scale) =>
        oid switch
        {
            21 => new(name, ordinal, ValueKind.Integer, "smallint") { Precision = 5 },
            23 => new(name, ordinal, ValueKind.Integer, "integer") { Precision = 10 },
            20 => new(name, ordinal, ValueKind.Integer, "bigint") { Precision = 19 },

            // A scale that is negative or above the precision puts the digits at any distance from the point.
            1700 => new(name, ordinal, ValueKind.Decimal, "numeric") { Precision = scale < 0 || scale > precision ? null : precision },
            700 => new(name, ordinal, ValueKind.Real, "real"),
            701 => new(name, ordinal, ValueKind.Double, "double precision"),
            16 => new(name, ordinal, ValueKind.Boolean, "boolean"),
            1082 => new(name, ordinal, ValueKind.Date, "date"),
            1083 => new(name, ordinal, ValueKind.Time, "time without time zone"),
            1266 => new(name, ordinal, ValueKind.TimeWithZone, "time with time zone"),
            1114 => new(name, ordinal, ValueKind.Timestamp, "timestamp without time zone"),
            1184 => new(name, ordinal, ValueKind.TimestampWithZone, "timestamp with time zone"),
            17 => new(name, ordinal, ValueKind.Bytes, "bytea"),
            25 => new(name, ordinal, ValueKind.Text, "text"),
            1043 => new(name, ordinal, ValueKind.Text, "character varying"),
            1042 => new(name, ordinal, ValueKind.PaddedText, "bpchar"),
            _ => null,
        };

    /// <summary>
    /// SQL that tells of any other type: whether it is plain that it sorts; if the role may not name it, a NULL of it that is taken from a
    /// row type which the role may name; and its name.
    /// </summary>
    public static string Details(uint oid) =>
        $"""
        (SELECT concat(CAST(t.typtype = 'e' OR t.typname IN ('uuid', 'jsonb', 'interval', 'record') AS integer), chr(9), (
           SELECT format('(CAST(NULL AS %s)).%I', CAST(c.reltype AS regtype), attname)
           FROM pg_attribute JOIN pg_class AS c ON c.oid = attrelid JOIN pg_type AS a ON a.oid = atttypid
           WHERE NOT has_schema_privilege(t.typnamespace, 'USAGE') AND t.oid IN (a.oid, a.typbasetype) AND c.reltype <> 0
             AND has_schema_privilege(c.relnamespace, 'USAGE') ORDER BY c.oid, attnum LIMIT 1), chr(9), format_type(t.oid, -1))
         FROM pg_type AS t WHERE t.oid = {oid})
        """;

    /// <summary>The column with what <see cref="Details"/> gave. Only the server knows whether a type has an order.</summary>
    public static Column Detailed(Column column, string details, PostgresSnapshot snapshot)
    {
        var parts = details.Split('\t', 3);
        column = column with { TypeName = parts[2], TypedNull = parts[1].Length == 0 ? null : parts[1] };
        return column with
        {
            IsUnordered =
                parts[0] == "0"
                && snapshot.Try($"SELECT '' WHERE false ORDER BY (SELECT {PostgresDialect.Typed("NULL", column)})") is null,
        };
    }
}
