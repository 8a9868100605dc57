using Rewriter.Formulas;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Mediation.Demands;

/// <summary>Among which nodes a predicate counts positions.</summary>
internal enum Counting
{
    AmongSiblings,
    InDocumentOrder,
    Otherwise,
}

/// <summary>Of the siblings that a predicate counts, it can select only those from <paramref name="First"/> to <paramref name="Last"/>.</summary>
internal sealed record Window(Counting Counting, double First = 1, double Last = double.PositiveInfinity);

/// <summary>A predicate that reads nothing outside its node.</summary>
/// <param name="Test">As the query has it.</param>
/// <param name="Reading">What it reads, and how.</param>
/// <param name="Window">Null unless it depends on the node's position.</param>
internal sealed record Predicate(Expr Test, Reading Reading, Window? Window)
{
    /// <summary>Whether it stays false, if it is, when nodes are left out; provided that each that it compares is whole or absent.</summary>
    public bool IsMonotone { get; } =
        Window is null
        && IsPositive(Test)
        && Reading.Evidence.SelectMany(path => path.Steps).SelectMany(step => step.Predicates).All(inner => inner.IsMonotone);

    /// <summary>The steps of its evidence, and of the predicates on those, each counted as often as a walk would meet it.</summary>
    public long Weight { get; } =
        Reading.Evidence.SelectMany(path => path.Steps).Sum(step => 1 + step.Predicates.Sum(inner => inner.Weight));

    /// <summary>Equal for predicates that are written alike.</summary>
    public string Text => field ??= XPathLines.Canonical(Test);

    /// <summary>Null if it may read outside its node, or if unions inside one another multiply its evidence.</summary>
    public static Predicate? Of(Expr test, Counting counting = Counting.AmongSiblings) =>
        Reading.Of(test) is { } reading
        && new Predicate(test, reading, test.MayBePositional() ? WindowOf(test, counting) : null) is var predicate
        && (predicate.Weight <= Limits.SourcePaths || predicate.Weight <= (long)Limits.SourcePaths * test.Parts().Count())
            ? predicate
            : null;

    // The k-th in document order is among the first k of its siblings, but may be any of those.
    private static Window WindowOf(Expr test, Counting counting)
    {
        var (first, last) = test switch
        {
            NumberLiteral only => (only.Value, only.Value),
            Comparison { Left: FunctionCall { Name: "position" }, Right: NumberLiteral { Value: var bound }, Relation: var relation } =>
                relation switch
                {
                    Relation.Equal => (bound, bound),
                    Relation.Less => (1, Math.Ceiling(bound) - 1),
                    Relation.LessOrEqual => (1, bound),
                    _ => (1, double.PositiveInfinity),
                },
            _ => (1, double.PositiveInfinity),
        };
        return counting switch
        {
            Counting.AmongSiblings => new(counting, first, last),
            Counting.InDocumentOrder => new(counting, 1, last),
            _ => new(counting),
        };
    }

    private static bool IsPositive(Expr test) =>
        test switch
        {
            Logical logical => logical.Operands.All(IsPositive),
            Comparison comparison => IsPlain(comparison.Left) && IsPlain(comparison.Right),
            FunctionCall { Name: "boolean", Arguments: [var inner] } => IsPositive(inner),
            FunctionCall { Name: "contains" or "starts-with", Arguments: [var text, TextLiteral] } => text
                is ContextItem
                    or AxisStep { Input: ContextItem, Axis: Axis.Attribute, Test: { Local: not null, Namespace: not null } },
            _ => IsPlain(test),
        };

    private static bool IsPlain(Expr operand) => Reading.TypeOf(operand) == StaticType.Nodes || Reading.IsConstant(operand);
}
