using Rewriter.Formulas;
using Rewriter.Trees;

namespace Rewriter.Publishing.Statements;

/// <summary>What one database has for computing XPath's values. Each expression is NULL where its column is, and never fails.</summary>
internal abstract class ValueSql(Dialect dialect)
{
    protected const string LargestRead = "1e40";

    protected const string SmallestRead = "1e-40";

    protected Dialect Dialect { get; } = dialect;

    /// <summary>A column's text in the document, but with any characters that XML forbids still in it.</summary>
    public abstract TextSql Text(string sql, Column column);

    /// <summary>The text with U+FFFD for each character that XML forbids, or in doubt where it has one.</summary>
    public abstract TextSql Cleaned(TextSql text);

    /// <summary>A constant for use inside an expression.</summary>
    public virtual TextSql Text(string constant) => new(Dialect.Quote(constant)) { IsAscii = System.Text.Ascii.IsValid(constant) };

    /// <summary>
    /// Holds exactly where the column's text is one of the constants, and an index can serve it; null if it has no such form.
    /// </summary>
    public abstract string? IsOneOf(string sql, Column column, IReadOnlyList<string> constants);

    /// <summary>Holds exactly where two columns have the same text; null if their values do not show that.</summary>
    public virtual string? AreEqual(string left, Column leftColumn, string right, Column rightColumn) => null;

    /// <summary>The relation between two strings; either may be given as a constant that <see cref="Text(string)"/> cannot print.</summary>
    public abstract (string Holds, string Doubt) Compare(Relation relation, TextOperand left, TextOperand right);

    /// <summary>Holds where the database does not count characters as every engine does.</summary>
    public abstract string HasWideCharacters(string text);

    public abstract string Position(string text, string part);

    public abstract string Greatest(string left, string right);

    public abstract string Least(string left, string right);

    public abstract TextSql NormalizeSpace(TextSql text);

    /// <summary>Replaces each key at once by its value, which is one character or none.</summary>
    public abstract TextSql Translate(TextSql text, IReadOnlyList<(char From, string To)> map);

    public abstract NumberSql Number(string sql, Column column);

    public abstract NumberSql Number(TextSql text);

    /// <summary>
    /// Holds at least where the column's number may satisfy <paramref name="condition"/>, which it is given the SQL for. It is there for
    /// an index, where <see cref="NumberSql.Stored"/> cannot be.
    /// </summary>
    public virtual string Prefilter(string sql, Column column, Func<string, string> condition) => Sql.True;

    protected static string IsReadable(string number) =>
        Sql.Any($"abs({number}) BETWEEN {SmallestRead} AND {LargestRead}", $"{number} = 0");
}

/// <summary>One side of a test of strings.</summary>
internal sealed record TextOperand(TextSql Text, string? Constant = null);
