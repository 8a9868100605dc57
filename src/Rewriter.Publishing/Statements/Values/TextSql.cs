namespace Rewriter.Publishing.Statements;

/// <summary>A string as XPath would see it, computed by the database.</summary>
/// <param name="Value">A primary expression that compares by code point, and never fails.</param>
/// <param name="Doubt">Holds where an engine may see another string.</param>
internal sealed record TextSql(string Value, string Doubt = Sql.False)
{
    public static TextSql Unknown { get; } = new("''", Sql.True);

    /// <summary>Whether it can hold no character that XML forbids, and none outside ASCII.</summary>
    public bool IsAscii { get; init; }

    public TextSql Doubting(string doubt) => this with { Doubt = Sql.Any(Doubt, doubt) };
}
