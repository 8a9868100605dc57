using Rewriter.Formulas;
using Rewriter.Navigation;
using Rewriter.Publishing.Walking;
using Rewriter.Transformation;
using Rewriter.Trees;

namespace Rewriter.Publishing.Planning;

/// <summary>Who evaluates a condition.</summary>
internal enum Decider
{
    /// <summary>The database, in the statement's WHERE clause.</summary>
    Database,

    /// <summary>The database, as a flag on each row.</summary>
    Flag,

    /// <summary>The walker, from the row's cells.</summary>
    Walker,

    /// <summary>A statement of its own, or Rewriter where no one database can.</summary>
    Apart,
}

/// <summary>
/// The read plan, from the document down: a level for the document, which has one empty row, and one for each node with a query.
/// It is immutable and asks no database. Recursion has no end, so a level may be planned only when it is first asked for.
/// </summary>
/// <param name="Top">The root, or the element of each row.</param>
/// <param name="Selection">What its statement takes and gives; null for the document.</param>
internal sealed record Level(PlanNode Top, Selection? Selection)
{
    /// <summary>The columns that are read, in the order of a row's cells.</summary>
    public ImmutableArray<Column> Columns { get; init; } = [];

    /// <summary>Where the rows above have the selection's inputs.</summary>
    public Slot[] Inputs { get; init; } = [];

    /// <summary>By client, what must hold of a parent for its rows to be read.</summary>
    public Predicate?[]? Gates { get; init; }

    public ImmutableArray<(Decider Decider, Formula Condition)> Decisions { get; init; } = [];

    /// <summary>The lists that are read under its rows.</summary>
    public Branch[] Branches { get; } = [.. BranchesIn(Top, [])];

    /// <summary>This level and those below it, in document order. One round of a recursion stands for all.</summary>
    public IEnumerable<Level> AndBelow =>
        Top is { Node.Definition.Like: not null, IsWhole: true } ? [this] : [this, .. Branches.SelectMany(one => one.List.Rows.AndBelow)];

    /// <summary>What is read here, and who decides each condition.</summary>
    public IEnumerable<string> Lines =>
        [
            .. Columns.IsEmpty ? [] : new[] { $"columns: {string.Join(", ", Columns.Select(column => column.Label))}" },
            .. Decisions.Select(decision => $"{decision.Decider.ToString().ToLowerInvariant()}: {decision.Condition}"),
            .. Top.Deferred.IsEmpty ? [] : new[] { "walker: some row below it is written" },
        ];

    public override string ToString() =>
        string.Concat(AndBelow.Select(level => $"{level.Top.Node.Path}\n{string.Concat(level.Lines.Select(line => $"  {line}\n"))}"));

    public bool Equals(Level? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => Top.Number;

    private static IEnumerable<Branch> BranchesIn(PlanNode node, ImmutableArray<PlanNode> around) =>
        node.IsList
            ? [new(node, around)]
            : node.Content.SelectMany(child => BranchesIn(child, node.IsRow ? around : around.Add(node)));
}

/// <summary>A list, with the elements that stand around it inside its parent's row.</summary>
internal sealed record Branch(PlanNode List, ImmutableArray<PlanNode> Around)
{
    /// <summary>Finds those of <paramref name="among"/> that may want a row under this parent, and gives whether there are any.</summary>
    public bool Admit(Clients among, RowScope scope, Clients admitted)
    {
        var any = admitted.Intersect(among, List.Members);
        foreach (var element in Around)
        {
            any = any && element.Select(admitted, scope, admitted);
        }

        return any && (List.Rows.Gates is not { } gates || Predicate.Narrow(admitted, gates, scope));
    }

    /// <summary>The rows of a single client's chunk in which the list stands.</summary>
    public int[] Admitted(Chunk parents, RowScope scope) =>
        [
            .. Enumerable.Range(0, parents.Count).Where(row =>
            {
                scope.MoveTo(parents, row);
                return Admit(parents.ClientsOf(row), scope, new(stackalloc long[1]));
            }),
        ];
}

/// <summary>A node of the plan: the clients' kept trees, laid over one another. A list stands for the rows of the level below.</summary>
internal sealed class PlanNode(TagNode node, KeptNode?[] kept, long[] members, long[] deferred)
{
    public TagNode Node { get; } = node;

    /// <summary>Tells it from the plan's other nodes, counting from 0.</summary>
    public required int Number { get; init; }

    /// <summary>That of its level.</summary>
    public required int Depth { get; init; }

    /// <summary>By client; null where it is pruned.</summary>
    public KeptNode?[] Kept { get; } = kept;

    public Clients Members => new(members);

    /// <summary>The clients for which it is written only if some row below it is.</summary>
    public Clients Deferred => new(deferred);

    /// <summary>What the mapping itself asks of a node without a query.</summary>
    public Predicate? Guard { get; init; }

    /// <summary>By client, what is left to ask of it.</summary>
    public Predicate?[]? Predicates { get; init; }

    public PlanNode[] Attributes { get; init; } = [];

    public PlanNode[] Content { get; init; } = [];

    /// <summary>Where its text is, if that is a column.</summary>
    public Slot? Value { get; init; }

    /// <summary>Its text, if that is the same in every row; empty if it has none.</summary>
    public byte[]? Constant { get; init; }

    /// <summary>Whether NULL leaves it out. A document must have its root.</summary>
    public bool OmitsNull { get; } = node.Definition.Null == Mappings.NullRule.Omit && node.Parent is not null;

    /// <summary>Whether all below it is the same for all its clients, and comes from rows that are already in scope.</summary>
    public bool IsUniform { get; init; }

    /// <summary>Whether it is the element of each row of its level.</summary>
    public bool IsRow { get; init; }

    public bool IsList => Level is not null;

    /// <summary>Of a list, its place among its level's branches.</summary>
    public int Branch { get; init; }

    public Lazy<Level>? Level { private get; init; }

    /// <summary>Of a list, its level.</summary>
    public Level Rows => Level!.Value;

    /// <summary>Of a list that is planned on demand, the columns of the rows above that it, or anything below it, reads.</summary>
    public ImmutableArray<BoundColumn> Inputs { get; init; } = [];

    public bool IsWhole => Array.TrueForAll(Kept, own => own is null or { IsWhole: true });

    public OpenName Name => field ??= new(Node.Name.Local, Node.Name.Namespace, Node.Name.Prefix);

    /// <summary>Finds those of <paramref name="among"/> for which it is written in this scope, and gives whether there are any.</summary>
    public bool Select(Clients among, RowScope scope, Clients selected) =>
        selected.Intersect(among, Members)
        && (Guard?.Holds(scope) ?? true)
        && (Predicates is null || Predicate.Narrow(selected, Predicates, scope));
}
