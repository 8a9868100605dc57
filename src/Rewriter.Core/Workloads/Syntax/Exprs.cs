using Rewriter.Diagnostics;
using Rewriter.Trees;

namespace Rewriter.Workloads.Syntax;

/// <summary>Short ways to write the expressions that lowering needs often. Variables that lowering makes up start with <c>#</c>.</summary>
internal static class Exprs
{
    public static Expr Here { get; } = new ContextItem();

    public static Expr Root { get; } = new DocumentNode();

    public static Expr Nothing { get; } = new Sequence([]);

    /// <summary>Values that do not depend on the document, such as a parameter's.</summary>
    public static Expr Anything { get; } = new Computed([]);

    public static Expr At(this Expr expr, Place? place) => expr.Place is null ? expr with { Place = place } : expr;

    public static Expr Step(this Expr input, Axis axis, NodeKind kind = NodeKind.Any) => new AxisStep(input, axis, new NodeTest(kind), []);

    /// <summary><c>input/@xml:name</c>.</summary>
    public static Expr XmlAttribute(this Expr input, string name) =>
        new AxisStep(input, Axis.Attribute, new NodeTest(NodeKind.Attribute, XmlName.Xml, name), []);

    public static Expr Variable(string name) => new VariableReference(name);

    public static Expr Apply(string function, params ImmutableArray<Expr> arguments) => new FunctionCall(function, arguments);

    /// <summary>Reads which nodes the expression gives, and nothing inside them.</summary>
    public static Expr Identity(Expr nodes) => Apply("count", nodes);

    /// <summary>True or false, depending on the inputs in some way.</summary>
    public static Expr TestOf(params ImmutableArray<Expr> inputs) => Apply("boolean", new Computed(inputs));

    /// <summary>The same nodes in document order, each once.</summary>
    public static Expr InDocumentOrder(Expr nodes) => new Union([nodes]);

    public static Expr If(Expr test, Expr then, Expr? otherwise = null) => new Choose([(test, then)], otherwise ?? Nothing);

    /// <summary>One or the other, for a reason outside the document.</summary>
    public static Expr Either(Expr one, Expr other) => If(TestOf(), one, other);

    /// <summary>The body, with each item of the source as the context item.</summary>
    public static Expr Map(Expr source, Expr body) => new ForEach(null, null, source, body);

    public static Expr All(IEnumerable<Expr> items) => items.ToImmutableArray() is var all && all.Length == 1 ? all[0] : new Sequence(all);

    /// <summary>Applies wrappers such as clauses or variables, the first outermost.</summary>
    public static Expr Inside(this Expr body, IEnumerable<Func<Expr, Expr>> wrappers) =>
        wrappers.Reverse().Aggregate(body, (inner, wrap) => wrap(inner));

    /// <summary>The expression and all inside it, in the order of the text. A shared part comes once for each use.</summary>
    public static IEnumerable<Expr> Parts(this Expr expr)
    {
        yield return expr;
        var open = new Stack<IEnumerator<Expr>>([expr.Children().GetEnumerator()]);
        while (open.TryPeek(out var siblings))
        {
            if (siblings.MoveNext())
            {
                yield return siblings.Current;
                open.Push(siblings.Current.Children().GetEnumerator());
            }
            else
            {
                open.Pop();
            }
        }
    }

    public static IEnumerable<Expr> Children(this Expr expr) =>
        expr switch
        {
            AxisStep step => [step.Input, .. step.Predicates],
            Filter filter => [filter.Input, filter.Predicate],
            Union union => union.Operands,
            Sequence sequence => sequence.Items,
            Logical logical => logical.Operands,
            Comparison comparison => [comparison.Left, comparison.Right],
            Arithmetic arithmetic => arithmetic.Operands,
            FunctionCall call => call.Arguments,
            ForEach loop => [loop.Source, loop.Body],
            Sorted sorted => [.. sorted.Keys, sorted.Body],
            Let let => [let.Value, let.Body],
            Choose choose => [.. choose.Branches.SelectMany(branch => new[] { branch.Test, branch.Then }), choose.Otherwise],
            Construct construct => construct.Content,
            Computed computed => computed.Inputs,
            Subset subset => [subset.Source, .. subset.Inputs],
            Invoke invoke => invoke.Arguments.Values,
            _ => [],
        };
}
