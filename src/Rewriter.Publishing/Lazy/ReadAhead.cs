using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Walking;

namespace Rewriter.Publishing.Lazy;

/// <summary>
/// Chooses, for one node, which other parents a lookup should serve as well. The batch doubles for as long as what was read ahead
/// proves worth it, so a walk through everything takes few statements, and one that stops early wastes about what it used.
/// </summary>
internal sealed class ReadAhead(Branch branch, RowScope scope, long maxBytes)
{
    private const int MostParents = 4096;

    // A statement costs about as much as this many more rows in another.
    private const int StatementRows = 100;

    private readonly HashSet<string> unused = [];
    private Chunk? parents;
    private List<(string Id, RowValues Parent)>? holes;
    private Dictionary<string, int> places = [];
    private int size;
    private int lastPlace = -1;
    private int lastCount;

    /// <summary>What the latest lookup gave for each parent.</summary>
    public (double Rows, double Bytes) PerParent { get; set; }

    /// <summary>Takes the rows that were last read of the enclosing query, which are the parents that will be met next.</summary>
    public void Expect(Chunk rows) => (parents, holes, lastPlace) = (rows, null, -1);

    public void NoteUse(string id) => unused.Remove(id);

    /// <summary>The holes to fill together with one that was missed.</summary>
    public List<(string Id, RowValues Parent)> With(string missed, Func<string, bool> isKnown)
    {
        var place = size == 0 ? -1 : PlaceOf(missed);
        var passed = lastPlace >= 0 && place > lastPlace ? place - lastPlace : lastCount;
        var wastedRows = (passed / Math.Max(1.0, lastCount - unused.Count) - 1) * (PerParent.Rows + 1);
        var room = (int)Math.Clamp(maxBytes / Math.Max(1, PerParent.Bytes), 1, MostParents);
        size = Math.Clamp(wastedRows < StatementRows ? 2 * size : size / 4, 1, room);

        List<(string Id, RowValues Parent)> others =
            place < 0 ? [] : [.. holes!.Skip(place + 1).Take(size - 1).Where(hole => !isKnown(hole.Id))];
        unused.Clear();
        unused.UnionWith(others.Select(hole => hole.Id));
        (lastPlace, lastCount) = (place, others.Count + 1);
        return others;
    }

    private int PlaceOf(string id)
    {
        if (holes is null)
        {
            var rows = parents is null ? [] : scope.ValuesOf(parents, branch.Admitted(parents, scope));
            holes = [.. rows.Select(row => (Id: new HoleId(branch.List, row).ToString(), row!)).DistinctBy(hole => hole.Id)];
            places = holes.Index().ToDictionary(hole => hole.Item.Id, hole => hole.Index);
        }

        return places.GetValueOrDefault(id, -1);
    }
}
