using Rewriter.Formulas;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Lazy;

/// <summary>Reads the rows of one node that pass a condition, each with its flags. What its database cannot decide is tested afterwards.</summary>
internal sealed class ListReader
{
    private readonly NodeReader reader;
    private readonly LazyNode node;
    private readonly Formula foreign;

    public ListReader(NodeReader reader, LazyNode node, Formula condition, IEnumerable<Column> columns)
    {
        (this.reader, this.node) = (reader, node);
        (var local, foreign) = node.Divide(Logic.And(condition, Dependencies.FilterOf(node.Node)));
        SortKey = node.Node.Rows is { Key.IsEmpty: false } rows ? [.. rows.Order.Select(term => term.Column)] : [];
        var tested = Dependencies.Columns(foreign).Where(used => used.Owner == node.Node).Select(used => used.Column);
        Request = new(node.Node)
        {
            Condition = local,
            Flags = [.. node.Flags.Select(flag => node.CanAsk(flag.Test) ? flag.Test : Formula.False)],
            Columns = [.. columns.Union(SortKey).Union(tested).OrderBy(column => column.Ordinal)],
        };
    }

    /// <summary>For whole lists.</summary>
    public RowRequest Request { get; }

    /// <summary>The columns by which a list can be taken up after a row; none without a key.</summary>
    public Column[] SortKey { get; }

    /// <summary>The flags of the root, which has no row to bring them.</summary>
    public static ImmutableArray<bool> RootFlags(NodeReader reader, LazyNode root) =>
        root.Flags.Aggregate(ImmutableArray<bool>.Empty, (holds, flag) =>
            holds.Add(flag.After.All(earlier => holds[earlier]) && reader.Test(flag.Test, [null])[0])
        );

    public IReadOnlyList<IReadOnlyList<RowValues>> Read(IReadOnlyList<RowValues?> parents) => Finish(reader.Read(Request, parents));

    /// <summary>Applies the rest of the condition, and sets the rest of the flags.</summary>
    public IReadOnlyList<IReadOnlyList<RowValues>> Finish(IReadOnlyList<IReadOnlyList<RowValues>> lists)
    {
        if (foreign != Formula.True)
        {
            var passing = Passing(foreign, lists.SelectMany(rows => rows));
            lists = [.. lists.Select(rows => rows.Where(passing.Contains).ToList())];
        }

        foreach (var (number, flag) in node.Flags.Index().Where(one => !ReferenceEquals(one.Item.Test, Request.Flags[one.Index])))
        {
            var passing = Passing(flag.Test, lists.SelectMany(rows => rows).Where(row => flag.After.All(earlier => row.Holds[earlier])));
            lists =
            [
                .. lists.Select(rows => rows.Select(row => row with { Holds = row.Holds.SetItem(number, passing.Contains(row)) }).ToList()),
            ];
        }

        return lists;
    }

    private HashSet<RowValues> Passing(Formula formula, IEnumerable<RowValues> candidates)
    {
        var rows = candidates.ToList();
        var holds = reader.Test(formula, rows);
        return new(rows.Where((_, i) => holds[i]), ReferenceEqualityComparer.Instance);
    }
}
