using Rewriter.Publishing.Walking;

namespace Rewriter.Publishing.Lazy;

/// <summary>Some rows of one list, and the id of the hole for those that follow.</summary>
/// <param name="Chunk">The rows that one read gave.</param>
/// <param name="Rows">Which of them are these.</param>
/// <param name="Next">The id.</param>
internal sealed record ListChunk(Chunk Chunk, Range Rows, string? Next);

/// <summary>ROLEX's navigation index: what was read for each hole, empty results too. Past its bound it forgets the oldest.</summary>
internal sealed class NavigationIndex(long maxBytes)
{
    private const int EntryBytes = 160;

    private readonly Dictionary<string, ListChunk> chunks = [];
    private readonly Queue<(string Id, long Bytes)> byAge = [];
    private long bytes;

    public long MaxBytes => maxBytes;

    public ListChunk? Find(string id) => chunks.GetValueOrDefault(id);

    public void Add(string id, ListChunk chunk, long rowBytes)
    {
        if (chunks.TryAdd(id, chunk))
        {
            var size = EntryBytes + (2L * id.Length) + rowBytes;
            byAge.Enqueue((id, size));
            bytes += size;
        }

        while (bytes > maxBytes && byAge.TryDequeue(out var oldest))
        {
            chunks.Remove(oldest.Id);
            bytes -= oldest.Bytes;
        }
    }
}
