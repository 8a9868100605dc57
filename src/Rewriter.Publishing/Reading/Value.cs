using System.Text;
using Rewriter.Publishing.Reading.Rows;

namespace Rewriter.Publishing.Reading;

/// <summary>How a value is held, which alone decides its text. A provider brings each value into one of these forms.</summary>
internal enum ValueClass
{
    Null,

    /// <summary>A decimal, a boolean, a date or a time, just as a document shows it.</summary>
    Literal,
    Integer,

    /// <summary>The shortest digits, perhaps with an exponent; or <c>NaN</c>, <c>Infinity</c>, <c>-Infinity</c>.</summary>
    Real,
    Text,
    Blob,

    /// <summary>A <c>char(n)</c>, with its padding.</summary>
    PaddedText,

    /// <summary>A time with its own offset: <c>09:30:00+05:45</c>.</summary>
    ZonedTime,
}

/// <summary>A value as its database gave it, so that it can be stored and later passed back as a parent's.</summary>
/// <param name="Class">How it is held.</param>
/// <param name="Raw">Its text; of a blob, in base64.</param>
internal readonly record struct Value(ValueClass Class, string Raw)
{
    public static Value Of(Cell cell) =>
        new(cell.Class, cell.Class == ValueClass.Blob ? Convert.ToBase64String(cell.Bytes) : Encoding.UTF8.GetString(cell.Bytes));

    public Cell ToCell() => new(Class, Class == ValueClass.Blob ? Convert.FromBase64String(Raw) : Encoding.UTF8.GetBytes(Raw ?? ""));
}
