using Rewriter.Workloads.Syntax;

namespace Rewriter.Mediation.Demands;

/// <summary>
/// What a query wants of a document that no tagging tree describes: the nodes at the end of a path that only goes down.
/// The first step is a test of the node where the path starts; each later one goes to a child or an attribute.
/// </summary>
/// <param name="Steps">One or more.</param>
/// <param name="IsWhole">Whether the nodes are wanted with all below them, or bare.</param>
internal sealed record DownPath(ImmutableArray<PathStep> Steps, bool IsWhole = false)
{
    public static DownPath Self { get; } = new([new(NodeTest.AnyNode)]);

    public PathStep Last => Steps[^1];

    public DownPath Then(PathStep step) => this with { Steps = Steps.Add(step) };

    public DownPath WithLast(PathStep step) => this with { Steps = Steps.SetItem(Steps.Length - 1, step) };

    public Expr ToExpr(Expr start) => Steps.Skip(1).Aggregate(Steps[0].On(start), (input, step) => step.Below(input));
}

/// <param name="Test">Of the kind <see cref="NodeKind.Attribute"/> if the step goes to an attribute.</param>
/// <param name="IsDeep">Whether it follows <c>//</c>.</param>
internal sealed record PathStep(NodeTest Test, bool IsDeep = false)
{
    public ImmutableArray<Predicate> Predicates { get; init; } = [];

    /// <summary>The predicates that a node must pass before it is counted by any other.</summary>
    public ImmutableArray<Predicate> Guards => [.. Predicates.TakeWhile(predicate => predicate.Window is null)];

    public bool Counts => Predicates.Any(predicate => predicate.Window is not null);

    public bool IsAttribute => Test.Kind == NodeKind.Attribute;

    public PathStep With(Predicate predicate) => this with { Predicates = Predicates.Add(predicate) };

    public static Expr Filtered(Expr nodes, Expr test) =>
        nodes is AxisStep step ? step with { Predicates = step.Predicates.Add(test) }
        : nodes is ContextItem ? new AxisStep(nodes, Axis.Self, NodeTest.AnyNode, [test])
        : new Filter(nodes, test);

    /// <summary>The step as a test of the nodes themselves.</summary>
    public Expr On(Expr nodes) =>
        Predicates
            .Select(predicate => predicate.Test)
            .Aggregate(Test == NodeTest.AnyNode || IsAttribute ? nodes : new AxisStep(nodes, Axis.Self, Test, []), Filtered);

    public Expr Below(Expr parents) =>
        new AxisStep(
            IsDeep ? new AxisStep(parents, Axis.DescendantOrSelf, NodeTest.AnyNode, []) : parents,
            IsAttribute ? Axis.Attribute : Axis.Child,
            Test,
            [.. Predicates.Select(predicate => predicate.Test)]
        );
}
