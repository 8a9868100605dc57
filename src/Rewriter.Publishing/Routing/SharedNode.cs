using Rewriter.Formulas;
using Rewriter.Formulas.Reasoning;
using Rewriter.Publishing.Statements;
using Rewriter.Transformation;
using Rewriter.Trees;

namespace Rewriter.Publishing.Routing;

/// <summary>A node of the tree that a pass writes: its clients' kept trees, laid over one another.</summary>
internal sealed class SharedNode
{
    private readonly Deferral deferral;
    private readonly long[] members;
    private readonly long[] deferred;
    private readonly Formula?[] conditions;
    private Predicate?[]? predicates;
    private Predicate?[]? gates;
    private bool isBuilt;

    private SharedNode(SharedNode? parent, Level outer, TagNode node, KeptNode?[] kept, Deferral deferral)
    {
        (Parent, Node, Kept, this.deferral) = (parent, node, kept, deferral);
        (members, deferred, conditions) = (
            new long[Clients.WordsFor(kept.Length)],
            new long[Clients.WordsFor(kept.Length)],
            new Formula[kept.Length]
        );
        HasRows = node.Rows is not null;
        (Level, Branch) = (HasRows ? new Level(outer, node) : outer, outer.Branches.Count);
        if (HasRows)
        {
            outer.Branches.Add(this);
        }

        for (var client = 0; client < kept.Length; client++)
        {
            if (kept[client] is { } own)
            {
                (conditions[client], var waits) = deferral.Of(own);
                Members.Add(client);
                if (waits)
                {
                    Deferred.Add(client);
                }
            }
        }

        // Recursion without an end is unrolled as rows reach it, but the levels above must read what it will need.
        if (
            node.Definition.Like is not null
            && Array.TrueForAll(kept, own => own is null or { IsWhole: true, Condition: Constant { Value: true } })
        )
        {
            foreach (var column in Dependencies.Columns(KeptNode.Whole(node)))
            {
                outer.SlotOf(column);
            }
        }
        else
        {
            Build();
        }
    }

    public SharedNode? Parent { get; }

    public TagNode Node { get; }

    public bool HasRows { get; }

    /// <summary>By client; null where it is pruned.</summary>
    public KeptNode?[] Kept { get; }

    /// <summary>The level of the innermost row at this node.</summary>
    public Level Level { get; }

    /// <summary>If it has rows, its place among the branches of the level above.</summary>
    public int Branch { get; }

    public Clients Members => new(members);

    /// <summary>Those for whom it is written only if some row below it is.</summary>
    public Clients Deferred => new(deferred);

    /// <summary>What the mapping itself asks of a node without a query.</summary>
    public Predicate? Guard { get; private set; }

    public bool HasConditions => predicates is not null;

    public SharedNode[] Children { get; private set; } = [];

    /// <summary>Whether all below it is the same for all its clients, and comes from rows that are already in scope.</summary>
    public bool IsUniform { get; private set; }

    /// <summary>Where the columns are that its text comes from.</summary>
    public Dictionary<BoundColumn, Slot> Slots { get; } = [];

    public static SharedNode Of(IReadOnlyList<KeptNode> roots, Level document, Deferral deferral) =>
        new(null, document, roots[0].Node, [.. roots], deferral);

    /// <summary>Finds those of <paramref name="among"/> for whom it is written in this scope, and gives whether there are any.</summary>
    public bool Select(Clients among, RowScope scope, Clients selected) =>
        selected.SetToBoth(among, Members) && (Guard?.Holds(scope) ?? true) && (predicates is null || Narrow(selected, predicates, scope));

    /// <summary>The same before its rows are read, in the scope of their parent: those who might want one.</summary>
    public bool Admit(Clients among, RowScope scope, Clients selected)
    {
        var reaches = Parent is { HasRows: false } wrapper ? wrapper.Admit(among, scope, selected) : selected.SetToBoth(among, among);
        return reaches
            && (
                HasRows
                    ? selected.SetToBoth(selected, Members) && (gates is null || Narrow(selected, gates, scope))
                    : Select(selected, scope, selected)
            );
    }

    public void Build()
    {
        if (isBuilt)
        {
            return;
        }

        isBuilt = true;
        Nesting.Check(Node);
        if (!Node.IsTooDeep)
        {
            FindSlots();
            Children =
            [
                .. Node
                    .Children.Zip(KeptChildren())
                    .Where(child => child.Second is not null)
                    .Select(child => new SharedNode(this, Level, child.First, child.Second!, deferral)),
            ];
        }

        IsUniform =
            Node.Kind != TagKind.Mount
            && Deferred.IsEmpty
            && Array.TrueForAll(Children, child =>
                child is { HasRows: false, IsUniform: true, predicates: null } && child.members.AsSpan().SequenceEqual(members)
            );
        if (HasRows)
        {
            Seal();
        }
        else
        {
            Guard = Level.Compile(
                Logic.And(Node.Where is null ? Formula.True : new WhereHolds(Node, Node.Row), Node.Filter ?? Formula.True)
            );
            predicates = ByClient(Level.Compile);
        }
    }

    private static bool Narrow(Clients clients, Predicate?[] predicates, RowScope scope)
    {
        var any = false;
        foreach (var client in clients)
        {
            if (predicates[client]?.Holds(scope) == false)
            {
                clients.Remove(client);
            }
            else
            {
                any = true;
            }
        }

        return any;
    }

    private KeptNode?[]?[] KeptChildren()
    {
        var children = new KeptNode?[]?[Node.Children.Length];
        foreach (var client in Members)
        {
            foreach (var child in Kept[client]!.Children)
            {
                (children[child.Node.Index] ??= new KeptNode[Kept.Length])[client] = child;
            }
        }

        return children;
    }

    private void FindSlots()
    {
        IEnumerable<BoundColumn> columns = Node.Value is { } value ? [value] : Node.MarkColumns.Values;
        foreach (var column in columns.Where(column => column.Owner is not null))
        {
            Slots[column] = Level.SlotOf(column);
        }

        // A warning about a forbidden character names the row by its key.
        if (Level.Node is { } owner && columns.Any(column => column.Column.IsFreeText))
        {
            foreach (var key in owner.Rows!.Key)
            {
                Level.SlotOf(new BoundColumn(owner, key));
            }
        }
    }

    // What the rows above decide is asked before reading, so that no row is read under a parent whose clients have no use for it.
    private void Seal()
    {
        bool IsAbove(Formula atom) => Level.HomeOf(atom) != Level;

        var own = new Dictionary<Formula, Formula>();
        gates = ByClient(condition =>
        {
            var whole = Logic.And(condition, Dependencies.FilterOf(Node));
            own[condition] = Logic.And(
                Logic.Conjuncts(whole).Where(conjunct => conjunct is Constant || !Conditions.Atoms(conjunct).All(IsAbove))
            );
            return Conditions.Relax(whole, IsAbove) is not Constant and var gate ? Level.Compile(gate) : null;
        });
        var left = Level.Seal([.. own.Values.Distinct()], Hint());
        predicates = ByClient(condition => left[own[condition]]);
    }

    // A deferred element is read whether or not it has the row that it waits for. If that row is picked by its key, a database that
    // can join does better to start from there and work upwards.
    private Formula Hint()
    {
        var wanted = Kept.OfType<KeptNode>().Select(own => own.Condition).ToList();
        return
            !Deferred.IsEmpty
            && wanted.TrueForAll(Conditions.PicksByKey)
            && Disjunction.Of(wanted) is { Size: <= Level.LargestUnion } union
            && !FilterInPlace.MayFail(union)
            && Level.Session.Bound.ContextOf(Node, Level.Session.Options.Rules) is { Dialect.JoinsSubqueries: true } context
            && Dependencies.Queried(union).All(queried => Decorrelate.Of(queried.Rows!.Query, context) is { IsCorrelated: false })
            ? union
            : Formula.True;
    }

    private Predicate?[]? ByClient(Func<Formula, Predicate?> compile)
    {
        var known = conditions.OfType<Formula>().Distinct().ToDictionary(condition => condition, compile);
        return known.Values.All(predicate => predicate is null)
            ? null
            : Array.ConvertAll(conditions, condition => condition is null ? null : known[condition]);
    }
}
