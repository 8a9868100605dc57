using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Walking;

namespace Rewriter.Publishing.Lazy;

/// <summary>Finds the rows behind a hole: in the navigation index, or else by a read that fills the index.</summary>
internal sealed class ChunkReader(NodeReader reader, LazyOptions options)
{
    // One read may take this share of the index, so that reads at several levels do not push each other out.
    private const int Share = 8;

    // What a row takes besides its cells, with what it will take as an element.
    private const int RowBytes = 160;

    private readonly NavigationIndex index = new(options.IndexBytes);
    private readonly RowScope scope = new(reader);
    private readonly Dictionary<PlanNode, RowRequest> firsts = [];
    private readonly Dictionary<PlanNode, ReadAhead> aheads = [];
    private readonly Dictionary<PlanNode, int> longest = [];

    private long ReadBytes => index.MaxBytes / Share;

    /// <param name="id">The hole's.</param>
    /// <param name="list">Its list.</param>
    /// <param name="above">The levels above that, the innermost on top.</param>
    public ListChunk Read(string id, PlanNode list, ImmutableStack<Level> above)
    {
        var ahead = AheadOf(above.Peek().Branches[list.Branch]);
        ahead.NoteUse(id);
        if (index.Find(id) is { } known)
        {
            return known;
        }

        if (reader.Session.Statistics.Rows >= options.MaxRows)
        {
            throw new RowsSpentException();
        }

        // A limit in SQL rules out the set-oriented plans, so while lists prove short it is applied only as the rows arrive.
        var (hole, request, limit) = (HoleId.Parse(id, list), list.Rows.Selection!.Request, options.ChunkRows + 1L);
        List<(string Id, HoleId Hole)> wanted = [(id, hole)];
        if (hole.Offset > 0)
        {
            // The longer a list has proved, the more of it is read at once.
            var room = options.ReadsAhead
                ? Math.Min(hole.Offset, (long)(ReadBytes * ahead.PerParent.Rows / Math.Max(1, ahead.PerParent.Bytes)))
                : 0;
            limit = (options.ChunkRows * Math.Max(1, room / options.ChunkRows)) + 1;
            request = request with { After = hole.After, Offset = hole.After is null ? hole.Offset : 0, Limit = limit };
        }
        else
        {
            firsts.TryAdd(list, request with { Limit = limit });
            request = longest.GetValueOrDefault(list, int.MaxValue) <= options.ChunkRows ? request : firsts[list];
            var others = options.ReadsAhead ? ahead.With(id, other => index.Find(other) is not null) : [];
            wanted.AddRange(others.Select(other => (other.Id, new HoleId(list, other.Parent))));
        }

        var (parents, block) = (wanted.ConvertAll(one => one.Hole.Scope), new RowBlock());
        var counts = reader.Copy(request, parents, block, parent => parent, limit);
        longest[list] = Math.Max(longest.GetValueOrDefault(list), hole.Offset > 0 ? int.MaxValue : counts.Max());
        var chunk = new Chunk(list.Rows, Around(above, parents), null, RowRun.Of(block)).Route(scope);
        var (bytes, start, pieces) = (block.Footprint + (long)RowBytes * block.Count, 0, new List<(string Id, ListChunk Piece)>());
        foreach (var ((holeId, first), count) in wanted.Zip(counts))
        {
            pieces.AddRange(Cut(holeId, first, chunk, start, count, isCutShort: count == limit));
            start += count;
        }

        pieces.ForEach(one => index.Add(one.Id, one.Piece, bytes / pieces.Count));
        ahead.PerParent = ((double)block.Count / wanted.Count, (double)bytes / wanted.Count);
        foreach (var inner in block.Count > 0 ? list.Rows.Branches : [])
        {
            AheadOf(inner).Expect(chunk);
        }

        return pieces[0].Piece;
    }

    // The rows that holes' ids tell of, as a chunk with those above it.
    private static Chunk Around(ImmutableStack<Level> levels, List<RowValues?> rows)
    {
        var (outer, block) = (levels.Pop(out var level), new RowBlock());
        foreach (var (place, row) in outer.IsEmpty ? [] : rows.Index())
        {
            foreach (var column in level.Columns)
            {
                block.Add(row![column].ToCell());
            }

            block.EndRow(level.Top.Depth == 1 ? 0 : place);
        }

        return outer.IsEmpty ? new(level) : new(level, Around(outer, rows.ConvertAll(row => row!.Outer)), null, RowRun.Of(block), hasFlags: false);
    }

    // A read that reaches its limit has one row to spare, which shows that the list goes on.
    private IEnumerable<(string Id, ListChunk Piece)> Cut(string id, HoleId first, Chunk chunk, int start, int read, bool isCutShort)
    {
        var (count, source) = (isCutShort ? read - 1 : read, first.Node.Node.Rows!);
        for (var from = 0; from == 0 || from < count; from += options.ChunkRows)
        {
            // A key that fails to tell two rows apart cannot say where to go on.
            var end = Math.Min(from + options.ChunkRows, count);
            var pair = end < read && !source.Key.IsEmpty ? scope.ValuesOf(chunk, [start + end - 1, start + end]) : null;
            var after = pair is [{ } last, { } following] && source.Order.Any(term => last[term.Column] != following[term.Column]) ? last : null;
            var next = end < read ? (first with { Offset = first.Offset + end, After = after }).ToString() : null;
            yield return (id, new(chunk, (start + from)..(start + end), next));
            id = next!;
        }
    }

    private ReadAhead AheadOf(Branch branch) =>
        aheads.TryGetValue(branch.List, out var ahead) ? ahead : aheads[branch.List] = new(branch, scope, ReadBytes);
}
