using Rewriter.Formulas;
using Rewriter.Navigation;
using Rewriter.Publishing.Statements;
using Rewriter.Transformation;
using Rewriter.Trees;

namespace Rewriter.Publishing.Lazy;

/// <summary>A condition whose truth each row carries. It matters only where the flags that it comes <paramref name="After"/> hold.</summary>
internal sealed record Flag(Formula Test, ValueList<int> After);

/// <summary>A node of a rewritten tree, with what it takes to read it by itself.</summary>
internal sealed class LazyNode
{
    private readonly List<Flag> flags = [];

    // The flags of its owner that must all hold for it to be written.
    private readonly ValueList<int> needs = [];

    public LazyNode(KeptNode kept, LazyNode? parent = null)
    {
        (Kept, Parent) = (kept, parent);
        Name = new(Node.Name.Local, Node.Name.Namespace, Node.Name.Prefix);
        Owner = parent is null || HasRows ? this : parent.Owner;
        if (Owner != this)
        {
            var (local, foreign) = Owner.Divide(Logic.And(kept.Condition, Node.Filter ?? Formula.True));
            needs = parent!.needs;
            var where = Node.Where is null ? Formula.True : new WhereHolds(Node, Node.Row);
            foreach (var test in new[] { where, local, foreign }.Where(test => test != Formula.True))
            {
                needs = [.. needs, Owner.NumberOf(new(test, needs))];
            }
        }
    }

    public KeptNode Kept { get; }

    public TagNode Node => Kept.Node;

    public LazyNode? Parent { get; }

    public OpenName Name { get; }

    public bool HasRows => Node.Rows is not null;

    /// <summary>The nearest node that has a query, this one included, or else the root.</summary>
    public LazyNode Owner { get; }

    public LazyNode[] Children => field ??= [.. Kept.Children.Select(child => new LazyNode(child, this))];

    /// <summary>The nodes with a query that stand in this one's element, however deep, with no other query between.</summary>
    public LazyNode[] Lists => field ??= [.. Children.SelectMany(child => child.HasRows ? [child] : child.Lists)];

    /// <summary>The conditions of all the nodes that it owns.</summary>
    public IReadOnlyList<Flag> Flags
    {
        get
        {
            // Finding the lists makes every node that it owns, and each adds its flags.
            _ = Lists;
            return flags;
        }
    }

    /// <summary>The columns of the rows around it that it, or anything below it, reads.</summary>
    public BoundColumn[] Inputs => field ??= [.. Dependencies.Columns(Kept).OrderBy(used => (used.Owner!.Depth, used.Column.Ordinal))];

    /// <summary>The columns of its own row that a subtree shows or hands down.</summary>
    public static IEnumerable<Column> ColumnsUsed(KeptNode kept) =>
        kept
            .Children.SelectMany(Dependencies.Columns)
            .Concat(kept.Node.Value is { } value ? [value] : kept.Node.MarkColumns.Values)
            .Where(used => used.Owner == kept.Node)
            .Select(used => used.Column);

    /// <summary>Whether it is written, given the flags of its owner's row.</summary>
    public bool IsWritten(ImmutableArray<bool> holds)
    {
        for (var i = 0; i < needs.Count; i++)
        {
            if (!holds[needs[i]])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether its own database can evaluate a formula.</summary>
    public bool CanAsk(Formula formula) =>
        Dependencies.TryFindDatabase(formula, out var witness) && (witness is null || witness.Database == Node.Database);

    /// <summary>The conjuncts that its own database can evaluate, and the others.</summary>
    public (Formula Local, Formula Foreign) Divide(Formula condition)
    {
        var conjuncts = Logic.Conjuncts(condition).ToLookup(CanAsk);
        return (Logic.And(conjuncts[true]), Logic.And(conjuncts[false]));
    }

    /// <summary>The node with this id at or below this one, if the tree keeps it.</summary>
    public LazyNode? Find(string id)
    {
        var found = this;
        while (found is not null && found.Node.Id != id)
        {
            found = found.Node.IsTooDeep
                ? null
                : Array.Find(found.Children, child => $"{id}.".StartsWith($"{child.Node.Id}.", StringComparison.Ordinal));
        }

        return found;
    }

    private int NumberOf(Flag flag)
    {
        if (!flags.Contains(flag))
        {
            flags.Add(flag);
        }

        return flags.IndexOf(flag);
    }
}
