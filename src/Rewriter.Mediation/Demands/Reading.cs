using System.Runtime.CompilerServices;
using Rewriter.Formulas;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Mediation.Demands;

/// <summary>What a predicate reads of its node, and where XPath engines could disagree on it.</summary>
internal sealed class Reading
{
    // `descendant-or-self` reads its predicates once for each of its two halves, which would double at each level of nesting.
    private static readonly ConditionalWeakTable<Expr, Reading?> Known = [];

    private readonly List<DownPath> evidence = [];

    /// <summary>With all these nodes present, the predicate has the value that it has in the full document.</summary>
    public IReadOnlyList<DownPath> Evidence => evidence;

    /// <summary>Whether it takes texts of the document as numbers.</summary>
    public bool ParsesNumbers { get; private set; }

    public bool CountsCharacters { get; private set; }

    /// <summary>Whether its value may depend on the client whatever the document holds: on a variable, or on how numbers are written.</summary>
    public bool IsUndecidable { get; private set; }

    /// <summary>Null if the predicate may read outside its node.</summary>
    public static Reading? Of(Expr test) =>
        Known.GetValue(test, static test => new Reading() is var reading && reading.Read(test, StaticType.Boolean) ? reading : null);

    public static StaticType TypeOf(Expr expression) =>
        expression is VariableReference ? StaticType.String
        : expression.Type() is not StaticType.Any and var known ? known
        : StaticType.Nodes;

    public static bool IsConstant(Expr expression) =>
        expression is TextLiteral or NumberLiteral or Arithmetic { Operator: TermFunction.Negate, Operands: [NumberLiteral] };

    // What a function turns its first argument into, and the others.
    private static (StaticType First, StaticType Others)? ParametersOf(string function) =>
        function switch
        {
            "not" or "boolean" or "true" or "false" => (StaticType.Boolean, StaticType.Boolean),
            "count" or "position" or "last" or "name" or "local-name" or "namespace-uri" => (StaticType.Nodes, StaticType.Nodes),
            "number" or "sum" or "floor" or "ceiling" or "round" => (StaticType.Number, StaticType.Number),
            "substring" => (StaticType.String, StaticType.Number),
            "string"
            or "concat"
            or "contains"
            or "starts-with"
            or "substring-before"
            or "substring-after"
            or "string-length"
            or "normalize-space"
            or "translate" => (StaticType.String, StaticType.String),
            _ => null,
        };

    private bool Read(Expr expression, StaticType wanted)
    {
        var type = TypeOf(expression);
        IsUndecidable |=
            expression is VariableReference
            || (type, wanted) switch
            {
                (StaticType.String, StaticType.Number) => expression is not TextLiteral literal || Disputes.IsDisputedNumber(literal.Value),
                (StaticType.Number, StaticType.String) => true,
                _ => expression is TextLiteral text && CountsCharacters && Disputes.HasDisputedLength(text.Value),
            };
        switch (expression)
        {
            case TextLiteral or NumberLiteral or VariableReference:
                return true;
            case Logical or Arithmetic:
                return expression.Children().All(operand => Read(operand, type));
            case Comparison comparison:
                return Read(comparison);
            case FunctionCall call when ParametersOf(call.Name) is var (first, others):
                CountsCharacters |= call.Name is "string-length" or "substring" or "translate";
                return call.Arguments.Index().All(argument => Read(argument.Item, argument.Index == 0 ? first : others));
            default:
                return ReadNodes(expression, wanted, null);
        }
    }

    private bool Read(Comparison comparison)
    {
        StaticType[] types = [TypeOf(comparison.Left), TypeOf(comparison.Right)];
        var isOrder = comparison.Relation is not (Relation.Equal or Relation.NotEqual);
        var compared =
            isOrder || types.Contains(StaticType.Number) || comparison.Left is VariableReference || comparison.Right is VariableReference
                ? StaticType.Number
                : StaticType.String;
        var self = new ContextItem();
        return Side(comparison.Left, comparison.Right, comparison with { Left = self })
            && Side(comparison.Right, comparison.Left, comparison with { Right = self });

        // Against a constant, only the nodes that make the comparison true are evidence.
        bool Side(Expr side, Expr other, Comparison alone) =>
            TypeOf(side) == StaticType.Nodes && side is not ContextItem && IsConstant(other)
                ? ReadNodes(side, compared, Predicate.Of(alone))
                : Read(side, types.Contains(StaticType.Boolean) && !isOrder ? StaticType.Boolean : compared);
    }

    private bool ReadNodes(Expr nodes, StaticType wanted, Predicate? witness)
    {
        if (DownPaths.Of(nodes, isAtDocument: false) is not { } paths)
        {
            return false;
        }

        ParsesNumbers |= wanted == StaticType.Number;
        foreach (var path in paths)
        {
            evidence.Add(
                (witness is null ? path : path.WithLast(path.Last.With(witness))) with
                {
                    IsWhole = wanted is StaticType.Number or StaticType.String,
                }
            );
        }

        return true;
    }
}
