using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;

namespace Rewriter.Publishing.Walking;

/// <summary>A run of one level's rows, each with the clients that want it. It is the batch of parents for the levels below.</summary>
internal sealed class Chunk
{
    private readonly RowRun? run;
    private readonly int[] parentRows = [];
    private readonly int words;
    private readonly int width;
    private long[] clients;

    /// <summary>The document's one row.</summary>
    public Chunk(Level document) =>
        (Level, Count, words, clients) = (document, 1, document.Top.Members.Words, Clients.Where(document.Top.Kept, _ => true));

    /// <param name="level">Whose rows they are.</param>
    /// <param name="parent">The chunk that they were read under.</param>
    /// <param name="parentRows">Which of its rows were the batch; null for all.</param>
    /// <param name="run">The rows.</param>
    /// <param name="hasFlags">False for rows that only stand above others, of which only some columns are known.</param>
    public Chunk(Level level, Chunk parent, int[]? parentRows, RowRun run, bool hasFlags = true)
    {
        (Level, Parent, Depth, this.run) = (level, parent, parent.Depth + 1, run);
        this.parentRows = parentRows ?? [.. Enumerable.Range(0, parent.Count)];
        (Count, words, width) = (run.Count, parent.words, hasFlags ? level.Selection!.Width : level.Columns.Length);
        clients = Pool.Rent<long>(Count * words);
    }

    public Level Level { get; }

    public Chunk? Parent { get; }

    public int Depth { get; }

    public int Count { get; }

    public int Words => words;

    /// <summary>About what part of all the level's rows these are.</summary>
    public double Share { get; init; } = 1;

    /// <summary>The rows under these, for each of the level's branches; null if they have not been started.</summary>
    public ChunkStream?[]? Streams { get; set; }

    public Dictionary<OutsidePredicate, bool?[]> Answers => field ??= [];

    public int ParentOf(int row) => run is null ? 0 : parentRows[run.ParentOf(row)];

    /// <summary>Finds each row's clients, among those that <paramref name="admitted"/> has for its parent; without that, among all.</summary>
    public Chunk Route(RowScope scope, long[]? admitted = null)
    {
        for (var row = 0; row < Count; row++)
        {
            if (Level.Top.Predicates is not null)
            {
                scope.MoveTo(this, row);
            }

            Level.Top.Select(admitted is null ? Level.Top.Members : new(admitted.AsSpan(run!.ParentOf(row) * words, words)), scope, ClientsOf(row));
        }

        return this;
    }

    /// <summary>Some of its rows, in any order, as a chunk of their own for a single client.</summary>
    public Chunk Picking(IReadOnlyList<int> rows)
    {
        var picked = run is null ? new(Level) : new Chunk(Level, Parent!, parentRows, run.Picking(rows));
        Array.Fill(picked.clients, 1);
        return picked;
    }

    public Clients ClientsOf(int row) => new(clients.AsSpan(row * words, words));

    public void Open(RowCursor cursor, int row) => cursor.Open(run?.Data ?? [], run?.StartOf(row) ?? 0, width);

    public void Release()
    {
        Array.ForEach(Streams ?? [], stream => stream?.Release());
        if (run is not null)
        {
            Pool.Return(ref clients);
            run.Release();
        }
    }
}
