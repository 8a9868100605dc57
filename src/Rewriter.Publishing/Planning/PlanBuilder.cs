using System.Text;
using Rewriter.Formulas;
using Rewriter.Formulas.Reasoning;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Statements;
using Rewriter.Publishing.Walking;
using Rewriter.Transformation;
using Rewriter.Trees;

namespace Rewriter.Publishing.Planning;

/// <summary>Makes the read plan for some clients' kept trees.</summary>
/// <param name="bound">Their mapping.</param>
/// <param name="rules">The rules that are switched on.</param>
/// <param name="deferral">
/// Null for a plan that is pulled. Each of its lists can be read by itself, from a few values of the rows above, so nothing waits for a
/// row below and no condition moves to a level above.
/// </param>
internal sealed class PlanBuilder(BoundMapping bound, Rule rules, Deferral? deferral)
{
    private int count;

    /// <summary>The columns to read of a node's rows besides those that the document needs.</summary>
    public Func<TagNode, IEnumerable<Column>> AlsoRead { get; init; } = _ => [];

    public Level Plan(params IReadOnlyList<KeptNode> roots)
    {
        var document = new LevelBuilder(null, null, bound, rules);
        return document.Finish(Element(document, roots[0].Node, [.. roots]), null);
    }

    private static Predicate?[]? ByClient(Formula?[] conditions, Func<Formula, Predicate?> compile)
    {
        var known = conditions.OfType<Formula>().Distinct().ToDictionary(condition => condition, compile);
        return known.Values.All(predicate => predicate is null)
            ? null
            : Array.ConvertAll(conditions, condition => condition is null ? null : known[condition]);
    }

    private static IEnumerable<KeptNode?[]> ChildrenOf(TagNode node, KeptNode?[] kept)
    {
        var children = new KeptNode?[]?[node.IsTooDeep ? 0 : node.Children.Length];
        for (var client = 0; client < kept.Length && children.Length > 0; client++)
        {
            foreach (var child in kept[client]?.Children ?? [])
            {
                (children[child.Node.Index] ??= new KeptNode[kept.Length])[client] = child;
            }
        }

        return children.OfType<KeptNode?[]>();
    }

    private Formula? ConditionOf(KeptNode? kept) =>
        kept is null ? null
        : kept.Node.Parent is null ? Formula.True
        : deferral?.Of(kept).Condition ?? kept.Condition;

    private PlanNode List(LevelBuilder outer, TagNode node, KeptNode?[] kept)
    {
        var level = new Lazy<Level>(() => Rows(new(outer, node, bound, rules), node, kept));
        var isEndless =
            node.Definition.Like is not null && Array.TrueForAll(kept, own => own is null or { IsWhole: true, Condition: Constant { Value: true } });

        // The levels above a list that is planned later must read what it will need.
        var inputs = deferral is null || isEndless ? Dependencies.Columns(kept.First(own => own is not null)!).ToList() : null;
        inputs?.ForEach(column => outer.SlotOf(column));
        return new(node, kept, Clients.Where(kept, own => own is not null), [])
        {
            Number = Interlocked.Increment(ref count) - 1,
            Depth = outer.Depth,
            Branch = outer.BranchCount++,
            Level = inputs is null ? new(level.Value) : level,
            Inputs = [.. (inputs ?? []).OrderBy(used => (used.Owner!.Depth, used.Column.Ordinal))],
        };
    }

    // What the rows above decide is asked before reading, so that no row is read under a parent whose clients have no use for it.
    private Level Rows(LevelBuilder level, TagNode node, KeptNode?[] kept)
    {
        Predicate?[]? gates = null;
        var top = Element(level, node, kept, conditions =>
        {
            bool IsAbove(Formula atom) => level.HomeOf(atom) != level;

            var own = new Dictionary<Formula, Formula>();
            gates = ByClient(conditions, condition =>
            {
                var whole = Logic.And(condition, Dependencies.FilterOf(node));
                own[condition] = Logic.And(Logic.Conjuncts(whole).Where(one => one is Constant || !Conditions.Atoms(one).All(IsAbove)));
                return Conditions.Relax(whole, IsAbove) is not Constant and var gate ? level.Compile(gate) : null;
            });
            var left = level.Divide([.. own.Values.Distinct()], Hint(node, kept));
            return ByClient(conditions, condition => left[own[condition]]);
        });

        // A list that is pulled goes on after a row by that row's sort key.
        var sortKey = deferral is null && !node.Rows!.Key.IsEmpty ? node.Rows.Order.Select(term => term.Column) : [];
        foreach (var column in sortKey.Concat(AlsoRead(node)))
        {
            level.SlotOf(new(node, column));
        }

        return level.Finish(top, gates);
    }

    private PlanNode Element(LevelBuilder level, TagNode node, KeptNode?[] kept, Func<Formula?[], Predicate?[]?>? ofRows = null)
    {
        Nesting.Check(node);
        var value = node.IsTooDeep ? null : ReadText(level, node);
        PlanNode[] children =
        [
            .. ChildrenOf(node, kept).Select(own => own.First(one => one is not null)!.Node is var child && child.Rows is null
                ? Element(level, child, own)
                : List(level, child, own)),
        ];
        var (members, deferred) = (Clients.Where(kept, own => own is not null), Clients.Where(kept, IsDeferred));
        var conditions = Array.ConvertAll(kept, ConditionOf);
        var constant =
            node.IsTooDeep || value is not null || node.Definition.Mark is not null ? null
            : node.Value is { } parameter ? bound.Parameter(parameter.Column).Text
            : node.Definition.Constant ?? "";
        return new(node, kept, members, deferred)
        {
            Number = Interlocked.Increment(ref count) - 1,
            Depth = level.Depth,
            IsRow = ofRows is not null,
            Guard = ofRows is null ? level.GuardOf(node) : null,
            Predicates = ofRows is null ? ByClient(conditions, level.Compile) : ofRows(conditions),
            Attributes = Array.FindAll(children, child => child.Node.Kind == TagKind.Attribute),
            Content = Array.FindAll(children, child => child.Node.Kind != TagKind.Attribute),
            Value = value,
            Constant = constant is null ? null : Encoding.UTF8.GetBytes(constant),
            IsUniform =
                node is { Kind: not TagKind.Mount, IsTooDeep: false }
                && !kept.Any(IsDeferred)
                && Array.TrueForAll(children, child => child is { IsUniform: true, Predicates: null } && child.Members.Is(members)),
        };
    }

    private bool IsDeferred(KeptNode? kept) => kept is not null && deferral?.Of(kept).IsDeferred == true;

    private static Slot? ReadText(LevelBuilder level, TagNode node)
    {
        IEnumerable<BoundColumn> columns = node.Value is { } value ? [value] : node.MarkColumns.Values;

        // A warning about a forbidden character names the row by its key.
        var owner = columns.Any(column => column.Column.IsFreeText) ? level.Node : null;
        var key = owner?.Rows!.Key.Select(column => new BoundColumn(owner, column)) ?? [];
        var slots = columns.Where(column => column.Owner is not null).Concat(key).Select(level.SlotOf).ToList();
        return node.Value is { Owner: not null } ? slots[0] : null;
    }

    // A deferred element is read whether or not it has the row that it waits for. If that row is picked by its key, a database that
    // can join does better to start from there and work upwards.
    private Formula Hint(TagNode node, KeptNode?[] kept)
    {
        var wanted = kept.OfType<KeptNode>().Select(own => own.Condition).ToList();
        return
            kept.Any(IsDeferred)
            && wanted.TrueForAll(Conditions.PicksByKey)
            && Disjunction.Of(wanted) is { Size: <= LevelBuilder.LargestUnion } union
            && !FilterInPlace.MayFail(union)
            && bound.ContextOf(node, rules) is { Dialect.JoinsSubqueries: true } context
            && Dependencies.Queried(union).All(queried => Decorrelate.Of(queried.Rows!.Query, context) is { IsCorrelated: false })
            ? union
            : Formula.True;
    }
}
