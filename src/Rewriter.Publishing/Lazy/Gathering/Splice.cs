using Rewriter.Formulas;
using Rewriter.Navigation;
using Rewriter.Navigation.Fragments;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Sinks;
using Rewriter.Publishing.Statements;
using Rewriter.Publishing.Walking;
using Rewriter.Trees;

namespace Rewriter.Publishing.Lazy.Gathering;

/// <summary>
/// Builds a source's document from an old part and from the database, a level at a time, with one or two statements for each
/// node. An old element is taken over whole or not at all, and only under a parent whose row is there now, unchanged.
/// </summary>
internal sealed class Splice(DatabaseSource source, Reuse? reuse, CancellationToken cancellation)
{
    private readonly Dictionary<(string Variable, XmlName Name), (List<string> Old, List<string> New)> keys = [];
    private readonly RowScope scope = new(source.Reader);

    /// <summary>Whether anything old was taken over, if only the knowledge that a list is empty.</summary>
    public bool HasReused { get; private set; }

    /// <summary>
    /// Whether a row seems to have moved from an old element to a new one, and so would show twice. A key that repeats among the
    /// old rows or among the new ones is not unique across parents, and says nothing.
    /// </summary>
    public bool SawMove =>
        keys.Values.Any(seen =>
            seen.Old.Intersect(seen.New).Any()
            && seen.Old.Distinct().Count() == seen.Old.Count
            && seen.New.Distinct().Count() == seen.New.Count
        );

    public ImmutableArray<OpenNode> Run(ImmutableArray<OpenNode> old) =>
        Build(new(source.Plan), [old.OfType<OpenElement>().FirstOrDefault()])[0];

    // The elements of one list, which may lie inside elements that have no query.
    private static IEnumerable<OpenElement> Held(OpenElement parent, TagNode list) =>
        RowsIn(parent, list.Depth - (list.Parent!.Row?.Node.Depth ?? 0)).Where(element => Stamp(element).Node == list.Id);

    private static IEnumerable<OpenElement> RowsIn(OpenElement parent, int levels) =>
        parent
            .Children.OfType<OpenElement>()
            .SelectMany(child =>
                child.Origin is RowStamp ? [child]
                : levels > 1 ? RowsIn(child, levels - 1)
                : []
            );

    private static RowStamp Stamp(OpenNode element) => (RowStamp)((OpenElement)element).Origin!;

    // What each row gives: its element, or nothing if it is left out. `olds` has a row's old element if it has not changed since.
    private ImmutableArray<OpenNode>[] Build(Chunk chunk, OpenElement?[] olds)
    {
        var below = chunk.Count == 0 ? [] : Array.ConvertAll(chunk.Level.Branches, branch => Lists(branch, chunk, olds));
        return [.. Enumerable.Range(0, chunk.Count).Select(row => Closed(source.Pull(chunk, row, list => below[list.Branch][row])))];
    }

    // Fills the holes of mounts and marks. The elements of other rows inside are closed already.
    private ImmutableArray<OpenNode> Closed(ImmutableArray<OpenNode> nodes, bool isTop = true) =>
        [
            .. nodes.SelectMany(node =>
                node switch
                {
                    Hole => TreeEvents.ToTrees(TreeEvents.Of([node], source, cancellation)),
                    OpenElement open when isTop || open.Origin is TagNode => [open with { Children = Closed(open.Children, isTop: false) }],
                    _ => [node],
                }
            ),
        ];

    private List<OpenNode>[] Lists(Branch branch, Chunk parents, OpenElement?[] olds)
    {
        var (level, block) = (branch.List.Rows, new RowBlock());
        var (gap, missing) = reuse?.At(level.Top.Node) ?? (Gap.Content, Formula.True);
        var old = Array.ConvertAll(olds, parent => parent is null ? [] : Held(parent, level.Top.Node).ToList());
        var open = branch.Admitted(parents, scope);

        // The parents whose old elements stay, with the rows to add to them, if those can be sorted in.
        int[] staying =
            [.. open.Where(i => olds[i] is not null && (gap == Gap.None || (gap == Gap.Rows && old[i].Select(Stamp).All(CanBeSorted))))];
        var isLocal = Logic.Conjuncts(missing).ToLookup(conjunct => Dependencies.IsLocal(conjunct, level.Top.Node));
        var request = level.Selection!.Request;
        var added = gap == Gap.Rows ? Read(request with { Condition = Logic.And(isLocal[true].Append(request.Condition)) }, staying) : null;
        var rows = Enumerable.Range(0, block.Count).ToArray();
        var unsorted = rows.Where(row => old[added!.ParentOf(row)].Count > 0 && !CanBeSorted(StampOf(added, row)));
        var stays = staying.Except(unsorted.Select(row => added!.ParentOf(row))).ToHashSet();
        var isMissing = added is null ? [] : source.Reader.Test(Logic.And(isLocal[false]), scope.ValuesOf(added, rows));
        HasReused |= stays.Count > 0;

        var chunk = Read(request, [.. open.Where(i => !stays.Contains(i))]).Route(scope);
        foreach (var row in rows.Where(row => !isMissing[row] || !stays.Contains(chunk.ParentOf(row))))
        {
            chunk.ClientsOf(row).Remove(0);
        }

        // Equal rows have equal elements, so any one of them will do.
        var byVersion = old.Select((elements, i) => elements.Where(_ => !stays.Contains(i)).ToLookup(element => Stamp(element).Version)).ToList();
        OpenElement? OldOf(int row) =>
            byVersion[chunk.ParentOf(row)] is { Count: > 0 } held ? held[StampOf(chunk, row).Version].FirstOrDefault() : null;
        var built = Build(chunk, [.. Enumerable.Range(0, chunk.Count).Select(OldOf)]);
        var lists = Array.ConvertAll(olds, _ => new List<OpenNode>());
        foreach (var (row, nodes) in built.Index())
        {
            lists[chunk.ParentOf(row)].AddRange(nodes);
        }

        foreach (var parent in open)
        {
            Note(level, lists[parent], isOld: false);
            lists[parent] = stays.Contains(parent) && old[parent].Count > 0 ? Merged(level, old[parent], lists[parent]) : lists[parent];
        }

        return lists;

        static bool CanBeSorted(RowStamp stamp) => !stamp.Order.IsEmpty;

        // All the rows so far, with those of some more parents.
        Chunk Read(RowRequest wanted, int[] which)
        {
            source.Reader.Copy(wanted, scope.ValuesOf(parents, which), block, place => which[place]);
            return new(level, parents, null, RowRun.Of(block));
        }
    }

    private RowStamp StampOf(Chunk chunk, int row)
    {
        scope.MoveTo(chunk, row);
        return source.Options.Stamps!.Of(scope);
    }

    // A new row with an old row's key is that row, changed.
    private List<OpenNode> Merged(Level level, List<OpenElement> old, List<OpenNode> added)
    {
        var changed = added.Select(element => Stamp(element).Key).ToHashSet();
        List<OpenNode> kept = [.. old.Where(element => !changed.Contains(Stamp(element).Key))];
        Note(level, kept, isOld: true);
        return added.Count == 0
            ? kept
            : [.. kept.Concat(added).OrderBy(Stamp, Comparer<RowStamp>.Create((a, b) => RowStamps.Compare(a, b, level.Top.Node.Rows!.Order)))];
    }

    private void Note(Level level, IEnumerable<OpenNode> elements, bool isOld)
    {
        var list = level.Top.Node;

        // By variable and name, which all levels of a recursion share.
        var kind = (list.Rows!.Variable, list.Name);
        var seen = keys.TryGetValue(kind, out var known) ? known : keys[kind] = ([], []);
        foreach (var element in elements.Cast<OpenElement>())
        {
            (isOld ? seen.Old : seen.New).AddRange(list.Rows.Key.IsEmpty ? [] : [Stamp(element).Key]);
            foreach (var inner in isOld ? level.Branches : [])
            {
                Note(inner.List.Rows, Held(element, inner.List.Node), isOld);
            }
        }
    }
}
