using System.Globalization;
using System.Xml;
using System.Xml.XPath;
using Rewriter.Formulas;

namespace Rewriter.Publishing.Tests.Statements;

/// <summary>Builds tests, and has System.Xml's XPath engine decide them.</summary>
internal static class XPathOracle
{
    public static readonly Relation[] Orders =
    [
        Relation.Equal,
        Relation.NotEqual,
        Relation.Less,
        Relation.LessOrEqual,
        Relation.Greater,
        Relation.GreaterOrEqual,
    ];

    public static Term F(TermFunction function, params object[] arguments) => new Call(function, [.. arguments.Select(TermOf)]);

    public static Term TermOf(object value) =>
        value as Term
        ?? (value is string text ? new TextConstant(text) : new NumberConstant(Convert.ToDouble(value, CultureInfo.InvariantCulture)));

    public static Test Is(object left, Relation relation, object right) => new(relation, TermOf(left), TermOf(right), Bound.May);

    /// <summary>The atom as a function of its columns' texts, which are those of the rows with copy 0 and 1.</summary>
    public static Func<string?, string?, bool> Decider(Formula atom)
    {
        if (atom is OneOf oneOf)
        {
            var each = oneOf.Constants.Select(constant => Decider(Is(oneOf.Term, Relation.Equal, constant))).ToList();
            return (a, b) => each.Exists(decide => decide(a, b));
        }

        var test = (Test)atom;
        var document = new XmlDocument();
        document.LoadXml("<r c0='' c1=''/>");
        var root = document.DocumentElement!;
        var navigator = root.CreateNavigator()!;
        var (left, right) = (XPathExpression.Compile(Print(test.Left)), XPathExpression.Compile(Print(test.Right)));
        var copies = test.Terms().OfType<ColumnText>().Select(column => column.Row!.Copy).ToList();
        return (a, b) =>
        {
            root.SetAttribute("c0", a);
            root.SetAttribute("c1", b);
            return !copies.Exists(copy => (copy == 0 ? a : b) is null)
                && Holds(test.Relation, navigator.Evaluate(left), navigator.Evaluate(right));
        };
    }

    private static bool Holds(Relation relation, object left, object right) =>
        (relation, left, right) switch
        {
            (Relation.Contains, string a, string b) => a.Contains(b, StringComparison.Ordinal),
            (Relation.StartsWith, string a, string b) => a.StartsWith(b, StringComparison.Ordinal),
            (Relation.EndsWith, string a, string b) => a.EndsWith(b, StringComparison.Ordinal),
            (_, string a, string b) => Holds(relation, (double)CodePoints(a).SequenceCompareTo(CodePoints(b)), 0.0),
            (Relation.Equal, double a, double b) => a == b,
            (Relation.NotEqual, double a, double b) => a != b,
            (Relation.Less, double a, double b) => a < b,
            (Relation.LessOrEqual, double a, double b) => a <= b,
            (Relation.Greater, double a, double b) => a > b,
            _ => (double)left >= (double)right,
        };

    private static ReadOnlySpan<int> CodePoints(string text) => text.EnumerateRunes().Select(rune => rune.Value).ToArray();

    private static string Print(Term term) =>
        term switch
        {
            ColumnText column => $"string(@c{column.Row!.Copy})",
            TextConstant(var text) => text.Contains('\'', StringComparison.Ordinal) ? $"\"{text}\"" : $"'{text}'",
            NumberConstant(double.NaN) => "(0 div 0)",
            NumberConstant(var value) when double.IsInfinity(value) => $"({Math.Sign(value)} div 0)",
            NumberConstant(var value) => $"({value.ToString("F60", CultureInfo.InvariantCulture)})",
            Call(TermFunction.Negate, [var a]) => $"(-{Print(a)})",
            Call(>= TermFunction.Add and <= TermFunction.Modulo and var function, [var a, var b]) =>
                $"({Print(a)} {new[] { "+", "-", "*", "div", "mod" }[function - TermFunction.Add]} {Print(b)})",
            Call call =>
                $"{string.Concat($"{call.Function}".Select(c => char.IsUpper(c) ? $"-{char.ToLowerInvariant(c)}" : $"{c}"))[1..]}({string.Join(", ", call.Arguments.Select(Print))})",
            _ => throw new ArgumentOutOfRangeException(nameof(term)),
        };
}
