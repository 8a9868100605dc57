namespace Rewriter.Publishing.Output;

/// <summary>Where a document goes: to a path, or else to a stream.</summary>
internal sealed record Destination(string? Path, Stream? Target, bool IsDurable)
{
    /// <summary>An <see cref="AtomicFile"/>. If <paramref name="durable"/>, it is on the disk before it replaces the earlier one.</summary>
    public static Destination File(string path, bool durable = false) => new(path, null, durable);

    /// <summary>A stream, which is left open. If the document fails, what has been written stays, and is not well-formed.</summary>
    public static Destination Stream(Stream stream) => new(null, stream, false);
}
