using System.Globalization;
using Rewriter.Formulas;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Analysis.Normalization;

/// <summary>
/// Writes the part of a query that lies inside a mount as XPath 1.0 for its source. Only what stays at or below the mounted elements
/// means the same there; for anything else the result is null.
/// </summary>
internal static class SourcePath
{
    private static readonly HashSet<string> NotXPath1 = ["generate-id", "exists", "empty", "ends-with"];

    public static string? Extend(string? path, Axis axis, NodeTest test) => Join("{0}/{1}", path, Step(axis, test));

    /// <summary>The step's leading predicates that mean the same in the source, each in brackets.</summary>
    /// <param name="step">The step.</param>
    /// <param name="isWithinMount">Whether it starts at or below a mounted element. Only then does the source count the same nodes.</param>
    /// <param name="stripsSpace">Whether the client drops blank texts, which the source does not.</param>
    public static List<string> Predicates(AxisStep step, bool isWithinMount, bool stripsSpace) =>
        [
            .. step
                .Predicates.TakeWhile(predicate =>
                    (isWithinMount || !predicate.MayBePositional()) && !(stripsSpace && MaySeeText(step, predicate))
                )
                .Select(Bracketed)
                .TakeWhile(text => text is not null)
                .OfType<string>(),
        ];

    private static bool MaySeeText(AxisStep step, Expr predicate) =>
        (step.Axis != Axis.Attribute && step.Test.MatchesText) || ReadsText(predicate);

    // Any node but an attribute may be taken for its string value.
    private static bool ReadsText(Expr expr) =>
        expr switch
        {
            ContextItem => true,
            AxisStep step => step.Axis != Axis.Attribute || DependsOnText(step),
            _ => expr.Children().Any(ReadsText),
        };

    private static bool DependsOnText(Expr path) =>
        path is AxisStep step
            ? step.Predicates.Any(predicate => MaySeeText(step, predicate)) || DependsOnText(step.Input)
            : path is not ContextItem;

    private static string? Bracketed(Expr predicate) => Join("[{0}]", Print(predicate));

    private static string? Print(Expr expr) =>
        expr switch
        {
            TextLiteral text => Literal(text.Value),
            NumberLiteral number when SafeNumber.IsSafe(number.Value) && number.Value is 0 or > 1e-9 => (
                (decimal)number.Value
            ).ToString(CultureInfo.InvariantCulture),
            ContextItem => ".",
            AxisStep step => List(
                "",
                [
                    step.Input is ContextItem ? "" : Join("{0}/", Print(step.Input)),
                    Step(step.Axis, step.Test),
                    .. step.Predicates.Select(Bracketed),
                ]
            ),
            Filter filter => Join("({0})[{1}]", Print(filter.Input), Print(filter.Predicate)),
            Union union => Join("({0})", List(" | ", union.Operands.Select(Print))),
            Logical logical => List(logical.IsAnd ? " and " : " or ", logical.Operands.Select(Operand)),
            Comparison { Kind: ComparisonKind.General } comparison => Join(
                "{0} {1} {2}",
                Operand(comparison.Left),
                FormulaText.Symbol(comparison.Relation),
                Operand(comparison.Right)
            ),
            Arithmetic { Operands: [var only] } => Join("-{0}", Operand(only)),
            Arithmetic { Operands: [var left, var right] } arithmetic => Join(
                "{0} {1} {2}",
                Operand(left),
                Symbol(arithmetic.Operator),
                Operand(right)
            ),
            FunctionCall call when !NotXPath1.Contains(call.Name) => Join("{0}({1})", call.Name, List(", ", call.Arguments.Select(Print))),
            _ => null,
        };

    private static string? Operand(Expr expr) => expr is Logical or Comparison or Arithmetic ? Join("({0})", Print(expr)) : Print(expr);

    private static string Symbol(TermFunction function) =>
        function switch
        {
            TermFunction.Add => "+",
            TermFunction.Subtract => "-",
            TermFunction.Multiply => "*",
            TermFunction.Divide => "div",
            _ => "mod",
        };

    // Names in a namespace are spelled out, so that the source needs no prefixes.
    private static string? Step(Axis axis, NodeTest test) =>
        !axis.LeadsDown
            ? null
            : Join(
                "{0}{1}",
                axis switch
                {
                    Axis.Child => "",
                    Axis.Attribute => "@",
                    _ => $"{FormulaText.Hyphenated(axis)}::",
                },
                test switch
                {
                    { Kind: NodeKind.Any } => "node()",
                    { Kind: NodeKind.Text or NodeKind.Comment or NodeKind.ProcessingInstruction, Local: null } =>
                        $"{FormulaText.Hyphenated(test.Kind)}()",
                    _ when test.Kind
                            != axis switch
                            {
                                Axis.Attribute => NodeKind.Attribute,
                                Axis.Namespace => NodeKind.Namespace,
                                _ => NodeKind.Element,
                            } => null,
                    { Namespace: "", Local: { } local } => local,
                    _ => Join("*{0}{1}", NameTest("local-name", test.Local), NameTest("namespace-uri", test.Namespace)),
                }
            );

    private static string? NameTest(string function, string? value) => value is null ? "" : Join("[{0}() = {1}]", function, Literal(value));

    private static string? Literal(string text) =>
        text.Any(char.IsControl) ? null
        : !text.Contains('\'') ? $"'{text}'"
        : !text.Contains('"') ? $"\"{text}\""
        : null;

    private static string? Join(string format, params string?[] parts) =>
        parts.Contains(null) ? null : string.Format(CultureInfo.InvariantCulture, format, parts);

    private static string? List(string separator, IEnumerable<string?> parts) =>
        parts.ToList() is var all && all.Contains(null) ? null : string.Join(separator, all);
}
