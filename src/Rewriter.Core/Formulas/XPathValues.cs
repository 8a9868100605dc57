using System.Buffers;
using System.Globalization;
using System.Text;

namespace Rewriter.Formulas;

/// <summary>XPath's functions and relations on constants, as its specification defines them, and where engines stray from that.</summary>
internal static class XPathValues
{
    private static readonly char[] Blanks = [' ', '\t', '\r', '\n'];
    private static readonly SearchValues<char> DigitsAndPoint = SearchValues.Create("0123456789.");

    /// <summary><c>number()</c>: digits with a point and a minus sign, or else NaN.</summary>
    public static double Number(string text)
    {
        var trimmed = text.AsSpan().Trim(Blanks);
        var digits = trimmed is ['-', .. var rest] ? rest : trimmed;
        return
            !digits.ContainsAnyExcept(DigitsAndPoint)
            && double.TryParse(
                trimmed,
                NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint,
                CultureInfo.InvariantCulture,
                out var number
            )
            ? number
            : double.NaN;
    }

    /// <summary>Whether every engine gives this function the same result on these constants.</summary>
    public static bool IsAgreed(TermFunction function, IReadOnlyList<Term> arguments) =>
        function switch
        {
            TermFunction.Number when arguments[0] is TextConstant text => Number(text.Value) is var number && double.IsNaN(number)
                ? !LooksNumeric(text.Value)
                : SafeNumber.IsSafe(number),
            TermFunction.StringLength or TermFunction.Substring or TermFunction.Translate => !arguments
                .OfType<TextConstant>()
                .Any(text => text.Value.Any(char.IsSurrogate)),
            _ => true,
        };

    /// <summary>A string, or a <see cref="SafeNumber"/>.</summary>
    public static bool IsPlain(Term term) => term is TextConstant || (term is NumberConstant(var value) && SafeNumber.IsSafe(value));

    /// <summary>The function's result on constants.</summary>
    public static Term Apply(TermFunction function, IReadOnlyList<Term> arguments)
    {
        string Text(int i) => ((TextConstant)arguments[i]).Value;
        double Value(int i) => ((NumberConstant)arguments[i]).Value;
        int Found() => Text(0).IndexOf(Text(1), StringComparison.Ordinal);

        return !function.GivesNumber
            ? new TextConstant(
                function switch
                {
                    TermFunction.Concat => string.Concat(arguments.Select((_, i) => Text(i))),
                    TermFunction.Substring => Substring(
                        Text(0),
                        Round(Value(1)),
                        arguments.Count > 2 ? Round(Value(1)) + Round(Value(2)) : double.PositiveInfinity
                    ),
                    TermFunction.SubstringBefore => Text(0)[..Math.Max(0, Found())],
                    TermFunction.SubstringAfter => Found() < 0 ? "" : Text(0)[(Found() + Text(1).Length)..],
                    TermFunction.Translate => Translate(Text(0), [.. Text(1).EnumerateRunes()], [.. Text(2).EnumerateRunes()]),
                    _ => string.Join(' ', Text(0).Split(Blanks, StringSplitOptions.RemoveEmptyEntries)),
                }
            )
            : new NumberConstant(
                function switch
                {
                    TermFunction.Number => Number(Text(0)),
                    TermFunction.StringLength => Text(0).EnumerateRunes().Count(),
                    TermFunction.Add => Value(0) + Value(1),
                    TermFunction.Subtract => Value(0) - Value(1),
                    TermFunction.Multiply => Value(0) * Value(1),
                    TermFunction.Divide => Value(0) / Value(1),
                    TermFunction.Modulo => Value(0) % Value(1),
                    TermFunction.Negate => -Value(0),
                    TermFunction.Floor => Math.Floor(Value(0)),
                    TermFunction.Ceiling => Math.Ceiling(Value(0)),
                    _ => Round(Value(0)),
                }
            );
    }

    /// <summary>The relation between two strings, by code point, or between two numbers.</summary>
    public static bool Holds(Relation relation, Term left, Term right) =>
        (left, right) switch
        {
            (NumberConstant a, NumberConstant b) => Holds(relation, a.Value, b.Value),
            (TextConstant a, TextConstant b) => relation switch
            {
                Relation.Equal => a.Value == b.Value,
                Relation.NotEqual => a.Value != b.Value,
                Relation.Contains => a.Value.Contains(b.Value, StringComparison.Ordinal),
                Relation.StartsWith => a.Value.StartsWith(b.Value, StringComparison.Ordinal),
                Relation.EndsWith => a.Value.EndsWith(b.Value, StringComparison.Ordinal),
                _ => Holds(relation, Encoding.UTF8.GetBytes(a.Value).AsSpan().SequenceCompareTo(Encoding.UTF8.GetBytes(b.Value)), 0),
            },
            _ => throw new ArgumentException("Both sides must be constants of one type.", nameof(right)),
        };

    public static bool Holds(Relation relation, double left, double right) =>
        relation switch
        {
            Relation.Equal => left == right,
            Relation.NotEqual => left != right,
            Relation.Less => left < right,
            Relation.LessOrEqual => left <= right,
            Relation.Greater => left > right,
            _ => left >= right,
        };

    /// <summary>The relation that holds with the sides swapped.</summary>
    public static Relation Mirrored(this Relation relation) =>
        relation switch
        {
            Relation.Less => Relation.Greater,
            Relation.LessOrEqual => Relation.GreaterOrEqual,
            Relation.Greater => Relation.Less,
            Relation.GreaterOrEqual => Relation.LessOrEqual,
            _ => relation,
        };

    // What one engine or another reads as a number though the specification does not: '1e3', '+1', '-', 'INF', 'Infinity'.
    private static bool LooksNumeric(string text)
    {
        var trimmed = text.AsSpan().Trim();
        var unsigned = trimmed is ['-' or '+', .. var rest] ? rest : trimmed;
        var exponent = unsigned.IndexOfAny('e', 'E');
        var power = exponent < 0 ? [] : unsigned[(exponent + 1)..].TrimStart("+-");
        return unsigned is "∞"
            || unsigned.Equals("INF", StringComparison.OrdinalIgnoreCase)
            || unsigned.Equals("Infinity", StringComparison.OrdinalIgnoreCase)
            || (
                trimmed.Length > 0
                && !(exponent < 0 ? unsigned : unsigned[..exponent]).ContainsAnyExcept(DigitsAndPoint)
                && !power.ContainsAnyExceptInRange('0', '9')
            );
    }

    private static double Round(double value) =>
        Math.CopySign(value - Math.Floor(value) >= 0.5 ? Math.Ceiling(value) : Math.Floor(value), value);

    private static string Substring(string text, double first, double end) =>
        string.Concat(text.EnumerateRunes().Where((_, i) => i + 1 >= first && i + 1 < end));

    private static string Translate(string text, List<Rune> from, List<Rune> to) =>
        string.Concat(
            text.EnumerateRunes()
                .Select(rune =>
                    from.IndexOf(rune) is var i && i < 0 ? rune.ToString()
                    : i < to.Count ? to[i].ToString()
                    : ""
                )
        );
}
