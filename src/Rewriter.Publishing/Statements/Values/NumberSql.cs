using Rewriter.Formulas;

namespace Rewriter.Publishing.Statements;

/// <summary>
/// A double as XPath would see it, computed by the database. Engines do arithmetic alike, but do not read digits alike: see
/// <see cref="SafeNumber"/>.
/// </summary>
/// <param name="Value">A primary expression that never fails: a finite double, or NULL for NaN.</param>
/// <param name="Doubt">Holds where an engine may see quite another number: '1e3', an infinity, a division by zero.</param>
internal sealed record NumberSql(string Value, string Doubt = Sql.False)
{
    /// <summary>The power of ten, either way, beyond which a number that is read is in doubt.</summary>
    public const int ReadScale = 40;

    public const int SafeDigits = SafeNumber.Digits;

    public static NumberSql Unknown { get; } = new("CAST(NULL AS double precision)", Sql.True) { Size = "0" };

    /// <summary>Holds where an engine's double may differ from <see cref="Value"/> in the last places.</summary>
    public string Inexact { get; init; } = Sql.False;

    /// <summary>For a computed number, the magnitude to which its error is in proportion; null for one that is read.</summary>
    public string? Size { get; init; }

    /// <summary>Unless it is 0, it lies within this power of ten, either way. PostgreSQL fails on overflow and underflow.</summary>
    public int Scale { get; init; } = ReadScale;

    /// <summary>For one that is read: holds where its text may have digits that its double does not show.</summary>
    public string Long { get; init; } = Sql.False;

    /// <summary>For one that never has more than <see cref="SafeDigits"/>: its exact value, or NULL for NaN.</summary>
    public string? Exact { get; init; }

    /// <summary>The column that it is, if the database can compare that as it stands.</summary>
    public StoredNumber? Stored { get; init; }

    public string Magnitude => Size ?? $"abs({Value})";

    /// <summary>A number read from digits. Those of a whole number or of so many quarters give the same double in every engine.</summary>
    public static NumberSql Read(string value, string doubt = Sql.False, string isLong = Sql.False) =>
        new(value, doubt) { Long = isLong, Inexact = Sql.Any(IsRough(value), isLong) };

    public static string IsRough(string value) => Sql.Any($"{value} * 4 <> floor({value} * 4)", $"abs({value}) > 1e13");
}

/// <summary>A numeric column, for a comparison with a constant that an index can serve. NaN is greater than all else in it.</summary>
internal sealed record StoredNumber(string Column, bool IsWhole = false, bool HasNaN = false, bool HasInfinities = false);
