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
}
