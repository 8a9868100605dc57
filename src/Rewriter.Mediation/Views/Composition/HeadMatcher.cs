using Rewriter.Mediation.Demands;
using Rewriter.Mediation.Views.Planning;
using Rewriter.Mediation.Views.Syntax;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Mediation.Views.Composition;

/// <summary>
/// Runs a query's paths against a view's head instead of its document, and lists all that they touch. A predicate on a group becomes a
/// restriction on a variable only if dropping the other bindings leaves the remaining groups whole and in their order.
/// </summary>
internal sealed class HeadMatcher
{
    private readonly Dependencies dependencies;
    private readonly ILookup<Variable, PathPattern> binders;
    private readonly List<Touch> touches = [];
    private readonly HashSet<(DownPath, int, Position)> followed = [];

    private HeadMatcher(View view) =>
        (dependencies, binders) = (
            new(view),
            view.Body.SelectMany(body => body.Paths).ToLookup(clause => clause.Target, clause => clause.Path)
        );

    public static List<Touch> Match(View view, ImmutableArray<DownPath> paths)
    {
        var matcher = new HeadMatcher(view);
        var document = new Position(new ElementTemplate(Trees.XmlName.None, [], [view.Head]), [], [], null);
        foreach (var path in paths)
        {
            matcher.Arrive(path, 0, document);
        }

        return matcher.touches;
    }

    // The step has matched a constructed element.
    private void Arrive(DownPath path, int index, Position at)
    {
        var (step, element) = (path.Steps[index], (ElementTemplate)at.Template);
        var known = dependencies.FixedBy(at.Keys);
        var pushable = new Pushable(element, known, ElementTestsOf);
        at = at.Restricted(step.Guards.Select(guard => pushable.Restriction(guard.Test)).OfType<(Variable, Expr)>());
        foreach (var evidence in step.Predicates.SelectMany(predicate => predicate.Reading.Evidence))
        {
            Arrive(evidence, 0, at);
        }

        // Even a bare element has all its text.
        foreach (var item in element.Content.OfType<ValueTemplate>().Where(item => !known.IsSupersetOf(item.Group) && MayBeText(item)))
        {
            Add(Enter(at, item));
        }

        if (step.Counts || index == path.Steps.Length - 1)
        {
            Add(at);
        }

        if (index < path.Steps.Length - 1)
        {
            Descend(path, index + 1, at);
        }
        else if (path.IsWhole)
        {
            AddWhole(at);
        }
    }

    private void Descend(DownPath path, int index, Position at)
    {
        if (!followed.Add((path, index, at)))
        {
            return;
        }

        var (step, element) = (path.Steps[index], (ElementTemplate)at.Template);
        foreach (
            var (_, value) in element.Attributes.Where(one =>
                step.IsAttribute && step.Test.Includes(NodeTests.Of(NodeKind.Attribute, one.Name))
            )
        )
        {
            Add(at, value as Variable, DownPath.Self with { IsWhole = true });
        }

        foreach (var item in element.Content)
        {
            var child = Enter(at, item);
            if (step.Test.MatchesText)
            {
                // What stands between two texts keeps them apart.
                Add(child);
            }

            if (item is ElementTemplate constructed && step.Test.Includes(NodeTests.Of(NodeKind.Element, constructed.Name)))
            {
                Arrive(path, index, child);
            }

            if (item is ElementTemplate && step.IsDeep)
            {
                Descend(path, index, child);
            }

            if (item is ValueTemplate { Value: Variable variable })
            {
                EnterSource(path, index, child, variable);
            }
        }
    }

    private void EnterSource(DownPath path, int index, Position at, Variable variable)
    {
        var (step, tests) = (path.Steps[index], ElementTestsOf(variable));
        if (tests.Any(test => step.Test.Meet(test) is not null))
        {
            var first = step with { IsDeep = false, Test = tests.All(step.Test.Includes) ? NodeTest.AnyNode : step.Test };
            var guards = MayBeText(at.Template) ? [] : step.Guards.Where(guard => !guard.Reading.IsUndecidable);
            Add(
                at.Restricted(guards.Select(guard => (variable, guard.Test))),
                variable,
                path with
                {
                    Steps = [first, .. path.Steps[(index + 1)..]],
                }
            );
        }

        if (step.IsDeep && tests.Any())
        {
            Add(at, variable, path with { Steps = [DownPath.Self.Last, .. path.Steps[index..]] });
        }
    }

    private void AddWhole(Position at)
    {
        var whole = DownPath.Self with { IsWhole = true };
        Add(at, (at.Template as ValueTemplate)?.Value as Variable, whole);
        if (at.Template is ElementTemplate element)
        {
            foreach (var (_, value) in element.Attributes)
            {
                Add(at, value as Variable, whole);
            }

            foreach (var item in element.Content)
            {
                AddWhole(Enter(at, item));
            }
        }
    }

    // What lies outside all groups is there whatever the bindings.
    private void Add(Position at, Variable? variable = null, DownPath? path = null)
    {
        if (!at.Keys.IsEmpty)
        {
            touches.Add(new(at.Restrictions, variable, variable is null ? null : path));
        }
    }

    // Groups come in the order of their first bindings. Where groups interleave, dropping only some of a group's bindings could move it.
    private Position Enter(Position parent, Template item)
    {
        var limit = parent.Restrictable;
        if (!dependencies.IsContiguous(parent.Keys))
        {
            limit = [.. dependencies.FixedBy(parent.Keys).Where(variable => limit?.Contains(variable) != false)];
        }

        return new(item, [.. parent.Keys.Union(item.Group)], parent.Restrictions, limit);
    }

    private bool MayBeText(Template item) =>
        item is not ValueTemplate { Value: Variable variable } || !binders[variable].All(path => path.GivesOnlyElements);

    private IEnumerable<NodeTest> ElementTestsOf(Variable variable) =>
        binders[variable]
            .SelectMany(path => path.MatchesStart ? path.Ends.Append(new(null)) : path.Ends)
            .Where(label => !label.IsAttribute)
            .Select(label => label.Name is null ? NodeTest.AnyNode : NodeTests.Of(NodeKind.Element, label.Name));

    /// <param name="Template">The piece of the head.</param>
    /// <param name="Keys">Its group's variables and those of the groups around it.</param>
    /// <param name="Restrictions">What the predicates on the way here require.</param>
    /// <param name="Restrictable">The variables on which more may be required; null for all.</param>
    private sealed record Position(
        Template Template,
        ImmutableArray<Variable> Keys,
        ImmutableList<(Variable Variable, Expr Test)> Restrictions,
        HashSet<Variable>? Restrictable
    )
    {
        public Position Restricted(IEnumerable<(Variable Variable, Expr Test)> more) =>
            this with
            {
                Restrictions = Restrictions.AddRange(more.Where(one => Restrictable?.Contains(one.Variable) != false)),
            };

        // Restrictions are only added on the way down, so equal counts at one template are rare enough to compare in full.
        public bool Equals(Position? other) => ReferenceEquals(Template, other?.Template) && Restrictions.SequenceEqual(other.Restrictions);

        public override int GetHashCode() =>
            HashCode.Combine(System.Runtime.CompilerServices.RuntimeHelpers.GetHashCode(Template), Restrictions.Count);
    }
}
