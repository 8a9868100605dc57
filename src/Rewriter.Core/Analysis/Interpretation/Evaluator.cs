using Rewriter.Analysis.Conditions;
using Rewriter.Analysis.Normalization;
using Rewriter.Analysis.Scalars;
using Rewriter.Analysis.Selections;
using Rewriter.Formulas;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Analysis.Interpretation;

/// <summary>Gives each kind of expression its <see cref="Value"/>.</summary>
internal static class Evaluator
{
    public static Value Evaluate(Expr expr, Scope scope)
    {
        scope.Analyzer.Budget.Spend(1 + Effort.Of((expr as TextLiteral)?.Value));
        Value value = expr switch
        {
            TextLiteral text => new Literal(new TextConstant(text.Value)),
            NumberLiteral number => new Literal(new NumberConstant(number.Value)),
            ContextItem => Found.InScope(scope.Copy, scope.Focus),
            DocumentNode => Paths.Root(expr, scope),
            VariableReference variable => scope.Analyzer.Routines.Find(variable.Name, scope)?.In(scope)
                ?? new Opaque(ScalarType.Unknown, _ => { }),
            AxisStep step => Paths.Step(step, scope),
            Filter filter => Paths.Filter(Select(filter.Input, scope), filter.Predicate, scope),
            Union union => new Joined(scope.Copy, [.. union.Operands.Select(operand => Select(operand, scope))], isUnion: true),
            Sequence { Items: [var only] } => Evaluate(only, scope),
            Sequence sequence => new Joined(scope.Copy, [.. sequence.Items.Select(item => Select(item, scope))], isUnion: false),
            Logical { IsAnd: true } and => Connectives.And(and.Operands.Select(operand => Test(operand, scope))),
            Logical or => Connectives.Or(or.Operands.Select(operand => Test(operand, scope))),
            Comparison comparison => Comparisons.Of(comparison, scope),
            Arithmetic arithmetic => Functions.Calculate(arithmetic, scope),
            FunctionCall call => Functions.Apply(call, scope),
            ForEach loop => Repeat(loop, scope),
            Sorted sorted => new Sorting(Select(sorted.Body, scope), EvaluateAll(sorted.Keys, scope), scope.Made(Truth.False)),
            Let let => Evaluate(let.Body, scope.With(let.Variable, Binding.To(let.Value, scope).Seen(scope))),
            Choose choose => Branch(choose, scope),
            Construct construct => Build(construct, scope),
            Computed computed => Compute(computed, scope),
            Subset subset => Pick(subset, scope),
            Invoke invoke => scope.Analyzer.Routines.Invoke(invoke, scope),
            Unknown unknown => new Derived(scope.Copy, scope.Made(Truth.Unknown, Part.Lost), _ =>
                scope.Analyzer.KeepEverything(unknown.Place, $"{unknown.What} is not understood", unknown.Remedy)
            ),
            _ => throw new ArgumentOutOfRangeException(nameof(expr)),
        };
        if (value is not Fixed)
        {
            value.Place ??= expr.Place;
        }

        return value;
    }

    public static Selection Select(Expr expr, Scope scope) => Conversions.ToSelection(Evaluate(expr, scope), scope);

    public static Condition Test(Expr expr, Scope scope) => Conversions.ToCondition(Evaluate(expr, scope), scope);

    /// <summary>From XPath 2.0 on a missing node can raise an error, so such inputs are read wherever an engine may get to them.</summary>
    public static Action<Guard> Fragile(Scope scope, Action<Guard> read)
    {
        if (!scope.Analyzer.IsXPath1)
        {
            scope.Analyzer.Later(() => read(scope.Standing));
        }

        return read;
    }

    private static List<Value> EvaluateAll(IEnumerable<Expr> exprs, Scope scope) => [.. exprs.Select(expr => Evaluate(expr, scope))];

    private static Loop Repeat(ForEach loop, Scope scope)
    {
        var positions = new Positions(Select(loop.Source, scope), scope.Standing, isSorted: Sorts(loop.Body));
        return Loop.Over(
            positions,
            item => Select(loop.Body, Turn(loop, item.At, positions, scope)),
            isPath: false,
            scope.Analyzer.PushesUp
        );
    }

    private static Scope Turn(ForEach loop, Cursor item, Positions positions, Scope scope)
    {
        var turn = loop.Variable is null
            ? scope.At(item, positions)
            : scope.Holding(item).With(loop.Variable, new(copy => Found.InScope(copy, item)));
        return loop.PositionVariable is null ? turn : turn.With(loop.PositionVariable, new(_ => Functions.Position(positions, item)));
    }

    private static bool Sorts(Expr body)
    {
        Effort.Add(1);
        return body switch
        {
            Sorted => true,
            Let let => Sorts(let.Body),
            Sequence sequence => sequence.Items.Any(Sorts),
            Choose choose => Sorts(choose.Otherwise) || choose.Branches.Any(branch => Sorts(branch.Then)),
            _ => false,
        };
    }

    // Most of a stylesheet's rules cannot match a given node, and are passed over unread.
    private static Value Branch(Choose choose, Scope scope)
    {
        var open = new Stack<(Condition Test, Expr Then)>();
        var last = choose.Otherwise;
        foreach (var (expr, then) in choose.Branches)
        {
            var test = scope.Analyzer.Findings.Tested(expr, Test(expr, scope));
            if (test == Fixed.True)
            {
                last = then;
                break;
            }

            if (test != Fixed.False)
            {
                open.Push((test, then));
            }
        }

        return open.Aggregate(Evaluate(last, scope), (otherwise, branch) =>
            new Choice(branch.Test, Select(branch.Then, scope), Conversions.ToSelection(otherwise, scope))
        );
    }

    private static Derived Build(Construct construct, Scope scope)
    {
        var content = new Lazy<List<Value>>(() => EvaluateAll(construct.Content, scope), LazyThreadSafetyMode.None);
        return new(scope.Copy, scope.Made(Truth.True), guard => Value.ReadAll(content.Value, guard), isAlwaysOne: true);
    }

    private static Derived Compute(Computed computed, Scope scope)
    {
        var inputs = EvaluateAll(computed.Inputs, scope);
        return new(scope.Copy, scope.Made(Truth.Unknown), Fragile(scope, guard => Value.ReadAll(inputs, guard)));
    }

    private static Derived Pick(Subset subset, Scope scope)
    {
        var (source, inputs) = (Select(subset.Source, scope), EvaluateAll(subset.Inputs, scope));
        return new(scope.Copy, source.Matches.Select(match => match with { When = match.When.AtMost }), Fragile(scope, guard =>
            {
                source.Read(guard, Extent.Bare);
                Value.ReadAll(inputs, guard);
            }));
    }
}
