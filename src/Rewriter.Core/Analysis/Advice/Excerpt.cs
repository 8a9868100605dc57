using Rewriter.Workloads.Syntax;

namespace Rewriter.Analysis.Advice;

/// <summary>The start of an expression, for a message. Its cost does not grow with the expression, whose parts may be shared.</summary>
internal static class Excerpt
{
    private const int MostCharacters = 100;
    private const int MostToPrint = 1_000;

    public static string Of(Expr expr)
    {
        var shown = expr;
        while (!IsSmall(shown) && shown.Children().FirstOrDefault() is { } first)
        {
            shown = first;
        }

        var text = shown is TextLiteral { Value.Length: > MostToPrint } literal
            ? $"'{literal.Value[..MostCharacters]}"
            : ExprPrinter.Print(shown);
        return text.Length > MostCharacters || !ReferenceEquals(shown, expr) ? $"{text[..Math.Min(text.Length, MostCharacters)]}…" : text;
    }

    private static bool IsSmall(Expr expr)
    {
        var room = MostToPrint;
        return expr.Parts().All(part => (room -= 1 + (part is TextLiteral text ? text.Value.Length : 0)) >= 0);
    }
}
