using System.Globalization;
using System.Text.Json;
using Rewriter.Formulas;
using Rewriter.Trees;

namespace Rewriter.Workloads.Syntax;

/// <summary>Prints an expression on one line: as XPath where it is XPath, and otherwise much as XQuery.</summary>
internal static class ExprPrinter
{
    // How tightly each form binds: the greater the number, the tighter.
    private enum Level
    {
        Clause = 0,
        Or = 1,
        And = 2,
        Equality = 3,
        Order = 4,
        Sum = 5,
        Product = 6,
        Sign = 7,
        Union = 8,
        Path = 9,
        Primary = 10,
    }

    public static string Print(Expr expr) => Print(expr, Level.Clause);

    /// <summary>An axis and a node test, abbreviated where XPath allows.</summary>
    public static string Print(Axis axis, NodeTest test) =>
        (axis, test.Kind) switch
        {
            (Axis.Child, _) => Test(test, NodeKind.Element),
            (Axis.Attribute, _) => "@" + Test(test, NodeKind.Attribute),
            _ => $"{Word(axis)}::{Test(test, axis == Axis.Namespace ? NodeKind.Namespace : NodeKind.Element)}",
        };

    private static string Print(Expr expr, Level least) => Form(expr) is var (text, level) && level < least ? $"({text})" : text;

    private static (string Text, Level Level) Form(Expr expr) =>
        expr switch
        {
            { LoweredFrom: { } call } => Form(call),
            TextLiteral text => (Quoted(text.Value), Level.Primary),
            NumberLiteral number => (Number(number.Value), Level.Primary),
            ContextItem => (".", Level.Primary),
            DocumentNode => ("/", Level.Path),
            VariableReference variable => ("$" + variable.Name, Level.Primary),
            AxisStep step => (Path(step), Level.Path),
            Filter filter => ($"{Print(filter.Input, Level.Primary)}[{Print(filter.Predicate)}]", Level.Primary),
            Union { Operands: [var only] } => Function("ordered", [only]),
            Union union => Chain(" | ", union.Operands, Level.Union),
            Sequence sequence => Function("", sequence.Items),
            Logical logical => Chain(logical.IsAnd ? " and " : " or ", logical.Operands, logical.IsAnd ? Level.And : Level.Or),
            Comparison comparison => Chain(
                $" {Symbol(comparison)} ",
                [comparison.Left, comparison.Right],
                comparison.Relation.IsEquality ? Level.Equality : Level.Order
            ),
            Arithmetic { Operator: TermFunction.Negate } negation => ("-" + Print(negation.Operands[0], Level.Sign), Level.Sign),
            Arithmetic arithmetic => Chain(
                $" {Symbol(arithmetic)} ",
                arithmetic.Operands,
                arithmetic.Operator is TermFunction.Add or TermFunction.Subtract ? Level.Sum : Level.Product
            ),
            FunctionCall call => Function(call.Name, call.Arguments),
            Construct construct => Function("construct", construct.Content),
            Computed computed => Function("computed", computed.Inputs),
            Subset subset => Function("subset", [subset.Source, .. subset.Inputs]),
            Invoke invoke => ($"call[{invoke.Routine}]({string.Join(", ", Arguments(invoke))})", Level.Primary),
            Unknown unknown => ($"unknown({Quoted(unknown.What)})", Level.Primary),
            _ => (Clause(expr), Level.Clause),
        };

    private static string Clause(Expr expr) =>
        expr switch
        {
            ForEach loop =>
                $"for {(loop.Variable is null ? "." : "$" + loop.Variable)}{(loop.PositionVariable is { } at ? " at $" + at : "")} "
                    + $"in {Print(loop.Source, Level.Or)} return {Print(loop.Body)}",
            Sorted sorted => $"order by {string.Join(", ", sorted.Keys.Select(Print))} return {Print(sorted.Body)}",
            Let let => $"let ${let.Variable} := {Print(let.Value, Level.Or)} return {Print(let.Body)}",
            Choose choose => string.Concat(
                choose.Branches.Select(branch => $"if ({Print(branch.Test)}) then {Print(branch.Then, Level.Or)} else ")
            ) + Print(choose.Otherwise),
            _ => throw new System.Diagnostics.UnreachableException(),
        };

    private static string Path(AxisStep step)
    {
        var own = step is { Axis: Axis.Parent, Test.Kind: NodeKind.Any, Predicates: [] } ? ".." : Print(step.Axis, step.Test);
        var before = step.Input switch
        {
            ContextItem => "",
            AxisStep { Axis: Axis.DescendantOrSelf, Test.Kind: NodeKind.Any, Predicates: [] } all => Start(all.Input) + "//",
            var input => Start(input) + "/",
        };
        return before + own + string.Concat(step.Predicates.Select(predicate => $"[{Print(predicate)}]"));

        static string Start(Expr input) => input is DocumentNode ? "" : Print(input, Level.Path);
    }

    private static string Test(NodeTest test, NodeKind principal)
    {
        var name = test.Namespace switch
        {
            null => test.Local is null ? "*" : $"*:{test.Local}",
            "" when test.Local is not null => test.Local,
            XmlName.Xml => $"xml:{test.Local ?? "*"}",
            var uri => $"Q{{{uri}}}{test.Local ?? "*"}",
        };
        return test.Kind == principal
            ? name
            : test.Kind switch
            {
                NodeKind.Any => "node()",
                NodeKind.Document or NodeKind.Namespace => $"{Word(test.Kind)}-node()",
                NodeKind.Element or NodeKind.Attribute when name != "*" => $"{Word(test.Kind)}({name})",
                _ => $"{Word(test.Kind)}({(test.Local is null ? "" : Quoted(test.Local))})",
            };
    }

    private static IEnumerable<string> Arguments(Invoke invoke) =>
        invoke
            .Arguments.OrderBy(argument => argument.Key, StringComparer.Ordinal)
            .Select(argument => $"{argument.Key} := {Print(argument.Value)}")
            .Concat(invoke.Forwards ? ["…"] : []);

    private static (string, Level) Function(string name, IEnumerable<Expr> arguments) =>
        ($"{name}({string.Join(", ", arguments.Select(Print))})", Level.Primary);

    // A bare / before an operator such as * or div would be read as the start of a path.
    private static (string, Level) Chain(string symbol, ImmutableArray<Expr> operands, Level level) =>
        (
            string.Join(
                symbol,
                operands.Select(
                    (operand, i) =>
                        Print(
                            operand,
                            operand is DocumentNode ? Level.Primary
                                : i == 0 ? level
                                : level + 1
                        )
                )
            ),
            level
        );

    private static string Symbol(Comparison comparison) =>
        (comparison.Kind == ComparisonKind.Value ? XPath.Operators.ValueComparisons : XPath.Operators.GeneralComparisons)
            .First(known => known.Relation == comparison.Relation)
            .Symbol;

    private static string Symbol(Arithmetic arithmetic) =>
        arithmetic.Operator switch
        {
            TermFunction.Add => "+",
            TermFunction.Subtract => "-",
            TermFunction.Multiply => "*",
            TermFunction.Divide => "div",
            _ => "mod",
        };

    // XPath 1.0 has no exponents, and no name for infinity.
    private static string Number(double value)
    {
        if (double.IsInfinity(value))
        {
            return value > 0 ? "(1 div 0)" : "(-1 div 0)";
        }

        var shortest = value.ToString(CultureInfo.InvariantCulture);
        if (shortest.Split('E') is not [var mantissa, var power])
        {
            return shortest;
        }

        var (digits, exponent) = (
            mantissa.TrimStart('-').Replace(".", "", StringComparison.Ordinal),
            int.Parse(power, CultureInfo.InvariantCulture)
        );
        return (value < 0 ? "-" : "")
            + (
                exponent < 0 ? $"0.{new string('0', -exponent - 1)}{digits}"
                : digits.Length > exponent + 1 ? digits.Insert(exponent + 1, ".")
                : digits.PadRight(exponent + 1, '0')
            );
    }

    private static string Quoted(string text) =>
        !text.Contains('\'', StringComparison.Ordinal) ? $"'{text}'" : $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    private static string Word(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}
