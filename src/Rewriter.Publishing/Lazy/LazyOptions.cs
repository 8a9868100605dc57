using Rewriter.Publishing.Sinks;
using Rewriter.Trees;

namespace Rewriter.Publishing.Lazy;

internal sealed record LazyOptions
{
    public Hooks Hooks { get; init; } = new();

    /// <summary>How many rows of one list a reply holds.</summary>
    public int ChunkRows { get; init; } = 256;

    /// <summary>About how much memory the navigation index may take.</summary>
    public long IndexBytes { get; init; } = 32 << 20;

    /// <summary>Whether a read may serve more than the one hole that was asked for. Pointless in a source that answers once.</summary>
    public bool ReadsAhead { get; init; } = true;

    /// <summary>Once it has read this many rows, it throws a <see cref="RowsSpentException"/> in place of reading more.</summary>
    public long MaxRows { get; set; } = long.MaxValue;

    /// <summary>For a source that is gathered from: says which columns its rows must have.</summary>
    public RowStamps? Stamps { get; init; }

    /// <summary>Called when the start of a node's rows, or of a mount, is asked for.</summary>
    public Action<TagNode>? Entered { get; init; }
}

internal sealed class RowsSpentException : Exception;
