using System.Globalization;

namespace Rewriter.Mappings;

internal enum SqlTokenKind
{
    /// <summary>A keyword, a bare name or a number.</summary>
    Word,
    QuotedName,
    String,

    /// <summary>An operator, a bracket or other punctuation.</summary>
    Sign,

    /// <summary><c>$x.col</c>.</summary>
    Reference,

    /// <summary>A quote or a comment that runs to the end of the text.</summary>
    Unclosed,
}

/// <param name="Kind">What it is.</param>
/// <param name="Lead">The white space before it. A comment counts as a space.</param>
/// <param name="Text">The token as written.</param>
/// <param name="Offset">Where it starts in the text.</param>
internal sealed record SqlToken(SqlTokenKind Kind, string Lead, string Text, int Offset);

/// <summary>The one place that tells SQL's code from its strings, names and comments. It takes every dialect, and never fails.</summary>
internal sealed class SqlLexer
{
    private const string OperatorSigns = "+-*/<>=~!@#%^&|?:";

    // A square bracket right after one of these opens a name, and after any other word a subscript.
    private static readonly string[] BeforeNames = ["SELECT", "DISTINCT", "FROM", "JOIN", "ON", "WHERE", "AND", "OR", "BY", "AS"];

    private readonly string sql;
    private readonly List<SqlToken> tokens = [];
    private int subscripts;

    private SqlLexer(string sql) => this.sql = sql;

    public static ImmutableArray<SqlToken> Split(string sql) => new SqlLexer(sql).Split();

    /// <summary>The reference that starts at <paramref name="start"/>, if one does, and where it ends.</summary>
    public static (ColumnReference Reference, int End)? ReferenceAt(string text, int start)
    {
        var dot = WordEnd(text, start + 1);
        if (dot == start + 1 || text[start] != '$' || dot + 1 >= text.Length || text[dot] != '.')
        {
            return null;
        }

        var end = text[dot + 1] == '"' ? QuoteEnd(text, dot + 1, backslashes: false) : WordEnd(text, dot + 1);
        return end > dot + 1 ? (new ColumnReference(text[(start + 1)..dot], Unquote(text[(dot + 1)..end])), end) : null;
    }

    /// <summary>A column's name without its double quotes, if it has them.</summary>
    public static string Unquote(string name) =>
        name is ['"', .. var inner, '"'] ? inner.Replace("\"\"", "\"", StringComparison.Ordinal) : name;

    public static bool IsWordPart(char c) =>
        char.IsLetterOrDigit(c) || c == '_' || char.GetUnicodeCategory(c) == UnicodeCategory.NonSpacingMark;

    private static int WordEnd(string text, int at)
    {
        while (at < text.Length && IsWordPart(text[at]))
        {
            at++;
        }

        return at;
    }

    private static int QuoteEnd(string text, int open, bool backslashes)
    {
        for (var i = open + 1; i < text.Length; i++)
        {
            if (text[i] == text[open] && (i + 1 == text.Length || text[i + 1] != text[open]))
            {
                return i + 1;
            }

            if (text[i] == text[open] || (backslashes && text[i] == '\\'))
            {
                i++;
            }
        }

        return -1;
    }

    private ImmutableArray<SqlToken> Split()
    {
        var lead = "";
        for (int at = 0, end; at < sql.Length; at = end)
        {
            (var kind, end) = Next(at);
            (kind, end) = end < 0 ? (SqlTokenKind.Unclosed, sql.Length) : (kind, end);
            if (kind is { } found)
            {
                tokens.Add(new(found, lead, sql[at..end], at));
            }

            lead =
                kind is not null ? ""
                : sql[at] == '-' ? lead
                : sql[at] == '/' ? lead + " "
                : lead + sql[at];
        }

        return [.. tokens];
    }

    // White space and comments have no kind. What is never closed has a negative end.
    private (SqlTokenKind? Kind, int End) Next(int at) =>
        sql.AsSpan(at) switch
        {
            [' ' or '\t' or '\n' or '\r' or '\f', ..] => (null, at + 1),
            ['-', '-', .. var rest] => (null, rest.IndexOfAny('\n', '\r') is >= 0 and var length ? at + 2 + length : sql.Length),
            ['/', '*', ..] => (null, CommentEnd(at)),
            ['E' or 'e', '\'', ..] => (SqlTokenKind.String, QuoteEnd(sql, at + 1, backslashes: true)),
            ['\'', ..] => (SqlTokenKind.String, QuoteEnd(sql, at, backslashes: false)),
            ['"' or '`', ..] => (SqlTokenKind.QuotedName, QuoteEnd(sql, at, backslashes: false)),
            ['$', ..] => Dollar(at),
            ['[' or ']', ..] => SquareBracket(at),
            _ when IsWordPart(sql[at]) => (SqlTokenKind.Word, IdentifierEnd(at)),
            _ => (SqlTokenKind.Sign, OperatorEnd(at)),
        };

    private (SqlTokenKind, int) Dollar(int at)
    {
        var tagEnd = WordEnd(sql, at + 1);
        if (tagEnd < sql.Length && sql[tagEnd] == '$' && !char.IsDigit(sql[at + 1]))
        {
            var close = sql.IndexOf(sql[at..(tagEnd + 1)], tagEnd + 1, StringComparison.Ordinal);
            return (SqlTokenKind.String, close < 0 ? close : close + tagEnd + 1 - at);
        }

        return ReferenceAt(sql, at) is var (_, end) ? (SqlTokenKind.Reference, end) : (SqlTokenKind.Sign, at + 1);
    }

    // [Order Details] is a name; tags[$x.n] and ARRAY ['a]'] are not.
    private (SqlTokenKind, int) SquareBracket(int at)
    {
        var previous = tokens.LastOrDefault();
        var isSubscript =
            subscripts > 0
            || "array".Equals(previous?.Text, StringComparison.OrdinalIgnoreCase)
            || (
                previous?.Offset + previous?.Text.Length == at
                && previous is { Kind: not SqlTokenKind.Sign } or { Text: ")" or "]" }
                && !BeforeNames.Contains(previous.Text, StringComparer.OrdinalIgnoreCase)
            );
        var close = at + 1 + sql.AsSpan(at + 1).IndexOfAny("][\n");
        if (sql[at] == '[' && !isSubscript && sql[close] == ']' && Enumerable.Range(at, close - at).All(i => ReferenceAt(sql, i) is null))
        {
            return (SqlTokenKind.QuotedName, close + 1);
        }

        subscripts = Math.Max(0, subscripts + (sql[at] == '[' ? 1 : -1));
        return (SqlTokenKind.Sign, at + 1);
    }

    // Comments nest in standard SQL and not in every dialect, so one that never closes as the first kind is read as the second.
    private int CommentEnd(int at)
    {
        var depth = 0;
        for (var i = at; i + 1 < sql.Length; i++)
        {
            var change = (sql[i], sql[i + 1]) switch
            {
                ('/', '*') => 1,
                ('*', '/') => -1,
                _ => 0,
            };
            depth += change;
            i += Math.Abs(change);
            if (depth == 0)
            {
                return i + 1;
            }
        }

        return sql.IndexOf("*/", at + 2, StringComparison.Ordinal) is >= 0 and var first ? first + 2 : -1;
    }

    // A name may hold a dollar sign.
    private int IdentifierEnd(int at)
    {
        var end = WordEnd(sql, at);
        while (!char.IsDigit(sql[at]) && end < sql.Length && sql[end] == '$')
        {
            end = WordEnd(sql, end + 1);
        }

        return end;
    }

    private int OperatorEnd(int at)
    {
        var end = at;
        while (
            end < sql.Length
            && OperatorSigns.Contains(sql[end], StringComparison.Ordinal)
            && sql.AsSpan(end) is not (['-', '-', ..] or ['/', '*', ..])
        )
        {
            end++;
        }

        return Math.Max(end, at + 1);
    }
}
