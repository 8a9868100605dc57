using Rewriter.Analysis.Conditions;
using Rewriter.Analysis.Normalization;
using Rewriter.Analysis.Scalars;
using Rewriter.Analysis.Selections;
using Rewriter.Formulas;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Analysis.Interpretation;

/// <summary>Steps and predicates.</summary>
internal static class Paths
{
    public static Selection Root(Expr root, Scope scope)
    {
        LeaveSubtree(root, scope);
        return Found.InScope(scope.Copy, scope.Focus.IsInDocument ? Cursor.Document(scope.Analyzer.Horizon.Root) : scope.Focus);
    }

    public static Selection Step(AxisStep step, Scope scope) =>
        step switch
        {
            {
                Input: AxisStep { Axis: Axis.DescendantOrSelf, Test.Kind: NodeKind.Any, Predicates: [] } any,
                Axis: Axis.Child or Axis.Attribute
            } => Then(From(any.Input, scope, at => new Found(at.Copy, at.Analyzer.Axes.Holders(at.Focus, step.Test, at.Copy))), scope, at =>
                Take(step, at)
            ),
            _ => From(step.Input, scope, at => Take(step, at)),
        };

    public static Selection Filter(Selection items, Expr predicate, Scope scope, bool isReversed = false, bool sourcesApplyIt = false)
    {
        var positions = new Positions(items, scope.Standing, isReversed);
        return Filtered.By(positions, item =>
            sourcesApplyIt && item.At.Path is not null
                ? Fixed.True
                : scope.Analyzer.Findings.Tested(predicate, Predicate(predicate, scope.At(item.At, positions)))
        );
    }

    private static Selection From(Expr input, Scope scope, Func<Scope, Selection> step) =>
        input is ContextItem ? step(scope) : Then(Evaluator.Select(input, scope), scope, step);

    private static Loop Then(Selection input, Scope scope, Func<Scope, Selection> step)
    {
        var positions = new Positions(input, scope.Standing);
        return Loop.Over(positions, item => step(scope.At(item.At, positions)), isPath: true, scope.Analyzer.PushesUp);
    }

    private static Selection Take(AxisStep step, Scope scope)
    {
        if (!step.Axis.LeadsDown)
        {
            LeaveSubtree(step, scope);
        }

        // The leading predicates that a mount's source can evaluate go with the path that it is sent.
        var matches = scope.Analyzer.Axes.Step(scope.Focus, step.Axis, step.Test, scope.Copy).ToList();
        scope.Analyzer.Budget.Spend(1 + matches.Count);
        var isWithinMount = scope.Focus.Path is not null && step.Axis.LeadsDown;
        var sent =
            scope.Analyzer.IsXPath1 && matches.Exists(match => match.At.Path is not null && match.At != scope.Focus)
                ? SourcePath.Predicates(step, isWithinMount, scope.Analyzer.Query.StripsSpace)
                : [];

        Effort.Add(matches.Sum(match => match.At.Path is { } path ? path.Length + sent.Sum(text => (long)text.Length) : 0));
        scope.Analyzer.Findings.Stepped(step, scope.Focus, matches);
        Selection items = new Found(scope.Copy, matches.Select(match => Narrowed(match, string.Concat(sent))))
        {
            Around = scope.Focus,
            Place = step.Place,
        };
        foreach (var (index, predicate) in step.Predicates.Index())
        {
            items = Filter(items, predicate, scope, step.Axis.IsReverse, sourcesApplyIt: index < sent.Count);
            items.Place = step.Place;
        }

        return items;
    }

    private static Match Narrowed(Match match, string predicates) =>
        match.At.Path is null ? match : match with { At = match.At with { Path = match.At.Path + predicates } };

    // A number is compared with the position; what may be one needs every position.
    private static Condition Predicate(Expr predicate, Scope scope) =>
        Evaluator.Evaluate(predicate, scope) switch
        {
            Scalar { Type: ScalarType.Number } number => Comparisons.Of(
                Relation.Equal,
                Functions.Position(scope.Positions!, scope.Focus),
                number,
                scope
            ),
            var value and (Scalar { Type: ScalarType.Unknown } or Selection { MayHoldValues: true }) => Stated.Opaque(
                value,
                new Last(scope.Positions!, 0)
            ),
            var value => Conversions.ToCondition(value, scope),
        };

    private static void LeaveSubtree(Expr step, Scope scope)
    {
        if (scope.Focus.Part == Part.Lost)
        {
            scope.Analyzer.KeepEverything(
                step.Place,
                "This step leaves a node whose place is not known",
                "Take the step inside the function that finds the node."
            );
        }
    }
}
