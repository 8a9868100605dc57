using System.Xml.XPath;
using Rewriter.Diagnostics;
using Rewriter.Trees;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Navigation.Querying.Evaluation;

/// <summary>
/// Compiles XPath 1.0 for one evaluation. .NET's own engine is not used because it reads on past <c>[1]</c>, cannot be cancelled,
/// prints numbers with exponents and counts an emoji as two characters.
/// </summary>
internal sealed class Compiler(CancellationToken cancellation)
{
    private int predicateDepth;

    public Operand Compile(Expr expression) =>
        (expression.LoweredFrom ?? expression) switch
        {
            TextLiteral(var text) => new StringOperand(_ => text),
            NumberLiteral(var number) => new NumberOperand(_ => number),
            ContextItem => new NodeSetOperand(focus => [focus.Node], IsDisjoint: true),
            DocumentNode => new NodeSetOperand(focus => [Root(focus.Node)], IsDisjoint: true),
            AxisStep or Filter when predicateDepth > 0 && IsAbsolute(expression) => Once(expression),
            AxisStep step => Step(step),
            Filter filter => Filtered(Nodes(filter.Input), Predicate(filter.Predicate)),
            Union union => Union([.. union.Operands.Select(Nodes)]),
            Logical logical => Logical(logical.IsAnd, [.. logical.Operands.Select(operand => Compile(operand).AsBoolean())]),
            Comparison comparison => Comparisons.Compile(comparison.Relation, Compile(comparison.Left), Compile(comparison.Right)),
            Arithmetic arithmetic => Functions.Compile(arithmetic.Operator, [.. arithmetic.Operands.Select(Compile)]),
            FunctionCall("id", [var ids]) => Identified(Compile(ids)),
            FunctionCall call => Functions.Compile(call.Name, [.. call.Arguments.Select(Compile)]),
            VariableReference variable => throw new RewriterException(
                "unbound-variable",
                variable.Place,
                $"The variable ${variable.Name} has no value.",
                "Write its value in its place."
            ),
            Unknown unknown => throw new RewriterException(
                "not-xpath",
                unknown.Place,
                $"A query cannot use {unknown.What}.",
                "Write plain XPath 1.0."
            ),
            _ => throw new ArgumentException("The expression is not XPath 1.0.", nameof(expression)),
        };

    private static XPathNavigator Root(XPathNavigator node)
    {
        var root = node.Clone();
        root.MoveToRoot();
        return root;
    }

    private static bool IsAbsolute(Expr path) =>
        path switch
        {
            AxisStep step => IsAbsolute(step.Input),
            Filter filter => IsAbsolute(filter.Input),
            _ => path is DocumentNode,
        };

    private static BooleanOperand Logical(bool isAnd, Func<Focus, bool>[] operands) =>
        new(focus => Array.TrueForAll(operands, operand => operand(focus) == isAnd) == isAnd);

    private static NodeSetOperand Filtered(NodeSetOperand input, Predicate predicate) =>
        input with
        {
            Select = focus => predicate.Apply(input.Select(focus)),
        };

    private static NodeSetOperand Union(ReadOnlySpan<NodeSetOperand> operands)
    {
        if (operands is [var only])
        {
            return only;
        }

        var left = Union(operands[..(operands.Length / 2)]);
        var right = Union(operands[(operands.Length / 2)..]);
        return new(focus => NodeOrder.Union(left.Select(focus), right.Select(focus)));
    }

    private NodeSetOperand Nodes(Expr expression) => (NodeSetOperand)Compile(expression);

    // A published document has no DTD, so only xml:id gives an element an ID.
    private NodeSetOperand Identified(Operand ids) =>
        new(focus =>
        {
            var wanted = Comparisons
                .Strings(ids)(focus)
                .SelectMany(list => list.Split([' ', '\t', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries))
                .ToHashSet();
            return Axes.Walk(Root(focus.Node), Axis.Descendant, new(NodeKind.Element), cancellation)
                .Where(element => wanted.Remove(element.GetAttribute("id", XmlName.Xml)));
        });

    // A path from the root gives the same nodes for every node that a predicate tests.
    private NodeSetOperand Once(Expr path)
    {
        (var depth, predicateDepth) = (predicateDepth, 0);
        var (nodes, found) = (Nodes(path), default(List<XPathNavigator>));
        predicateDepth = depth;
        return nodes with { Select = focus => found ??= [.. nodes.Select(focus)] };
    }

    private Predicate Predicate(Expr expression)
    {
        predicateDepth++;
        var compiled = Compile(expression);
        predicateDepth--;
        return new(expression, compiled);
    }

    private NodeSetOperand Step(AxisStep step)
    {
        var predicates = step.Predicates.Select(Predicate).ToArray();
        var isPositional = predicates.Any(predicate => predicate.IsPositional);

        // Unless positions matter, //x is descendant::x, which one walk finds in order.
        var (from, axis) =
            !isPositional
            && step is { Axis: Axis.Child, Input: AxisStep { Axis: Axis.DescendantOrSelf, Test.Kind: NodeKind.Any, Predicates: [] } all }
                ? (all.Input, Axis.Descendant)
                : (step.Input, step.Axis);
        var input = Nodes(from);
        var staysDisjoint = input.IsDisjoint && axis is Axis.Child or Axis.Self;
        return axis switch
        {
            { IsReverse: false } when from is ContextItem => new(focus => From(focus.Node), staysDisjoint),
            Axis.Attribute or Axis.Namespace or Axis.Self => new(Concatenated, staysDisjoint),
            Axis.Child or Axis.Descendant or Axis.DescendantOrSelf when input.IsDisjoint => new(Concatenated, staysDisjoint),
            { IsReverse: false } => new(focus => NodeOrder.Forward(input.Select(focus), From, !isPositional)),
            Axis.Preceding when !isPositional => new(focus => input.Select(focus).TakeLast(1).SelectMany(From).Reverse()),
            _ => new(focus => NodeOrder.Backward(input.Select(focus), From, !isPositional)),
        };

        IEnumerable<XPathNavigator> Concatenated(Focus focus) => input.Select(focus).SelectMany(From);

        IEnumerable<XPathNavigator> From(XPathNavigator start)
        {
            var nodes = Axes.Walk(start, axis, step.Test, cancellation);
            foreach (var predicate in predicates)
            {
                nodes = predicate.Apply(nodes);
            }

            return nodes;
        }
    }
}
