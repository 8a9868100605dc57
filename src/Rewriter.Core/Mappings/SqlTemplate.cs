using System.Text;
using Rewriter.Diagnostics;
using Rewriter.Text;

namespace Rewriter.Mappings;

/// <summary>A user's SQL, in tokens, so that a value can only ever enter as a value.</summary>
/// <param name="Text">The SQL as written.</param>
/// <param name="Tokens">Its tokens, without a closing semicolon.</param>
/// <param name="References">The references, in order.</param>
/// <param name="Place">Where the SQL stands.</param>
internal sealed record SqlTemplate(string Text, ImmutableArray<SqlToken> Tokens, ImmutableArray<ColumnReference> References, Place? Place)
{
    /// <summary>What would be references, if they did not stand inside a string.</summary>
    public ImmutableArray<ColumnReference> Quoted { get; init; } = [];

    /// <summary>Reads SQL whose first character stands at <paramref name="place"/>.</summary>
    public static SqlTemplate Parse(string text, Place? place = null) =>
        new SqlReader(text, place is null ? _ => null : new LineMap(text, place).At).Read();

    /// <summary>The SQL without its comments. <paramref name="print"/> is called for each reference in turn.</summary>
    public string Render(Func<ColumnReference, string> print)
    {
        var (text, next) = (new StringBuilder(), 0);
        foreach (var token in Tokens)
        {
            text.Append(text.Length == 0 ? "" : token.Lead);
            text.Append(token.Kind == SqlTokenKind.Reference ? print(References[next++]) : token.Text);
        }

        return text.ToString();
    }
}

/// <summary><c>$x.col</c>, or <c>$param.name</c>.</summary>
internal sealed record ColumnReference(string Variable, string Column, Place? Place = null)
{
    public const string Parameters = "param";

    public const string Form = "Write $variable.column, or $param.name for a parameter.";

    /// <summary>The reference that is the whole of the text, or null.</summary>
    public static ColumnReference? Parse(string text, Place? place = null) =>
        SqlLexer.ReferenceAt(text, 0) is var (reference, end) && end == text.Length ? reference with { Place = place } : null;

    public override string ToString() =>
        Column.Length > 0 && Column.All(c => char.IsAsciiLetterOrDigit(c) || c == '_')
            ? $"${Variable}.{Column}"
            : $"${Variable}.\"{Column.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
}
