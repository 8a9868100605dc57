using System.Globalization;

namespace Rewriter.Formulas;

/// <summary>
/// The numbers on which all XPath engines agree. An engine may miss the nearest double by a few units in the last place, as libxml2
/// does, but keeps the order of numbers of up to <see cref="Digits"/> digits. Each test here is narrower than the one before it.
/// </summary>
internal static class SafeNumber
{
    /// <summary>The most digits of which two different numbers never read as the same double.</summary>
    public const int Digits = 15;

    /// <summary>Far fewer than a double holds, so that no margin for an engine's rounding joins two such numbers.</summary>
    public const int ShortDigits = 11;

    /// <summary>Whether <see cref="Digits"/> significant digits state the number, so that engines compare it alike with another.</summary>
    public static bool IsSafe(double value) =>
        Math.Abs(value) < 1e15 && double.Parse(value.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) == value;

    /// <summary>Safe against stored values too. A tiny number is not: its leading zeros use up the decimals that an engine reads.</summary>
    public static bool IsSafeInSql(double value) => IsSafe(value) && Math.Abs(value) is 0 or >= 1e-7;

    /// <summary>At most <see cref="ShortDigits"/> digits, four of them decimals: comparing doubles then answers as the SQL does.</summary>
    public static bool IsShort(double value) =>
        Math.Abs(value) < 1e11 && (Math.Abs(value) < 1e7 ? Math.Round(value * 1e4) / 1e4 == value : double.IsInteger(value));
}
