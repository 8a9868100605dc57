using Rewriter.Publishing.Sinks;
using Rewriter.Publishing.Walking;

namespace Rewriter.Splitting;

/// <summary>A stretch of a document's bytes.</summary>
internal readonly record struct Stretch(long Start, long End)
{
    public long Length => End - Start;
}

/// <summary>
/// An element above the items. Its frame is all of it that is no item and holds none; every part that enters it repeats that.
/// </summary>
internal sealed class Holder(Holder? parent)
{
    public Holder? Parent { get; } = parent;

    public List<Stretch> Frame { get; } = [];

    public long FrameLength { get; set; }

    public IEnumerable<Holder> AndAncestors => Parent is null ? [this] : Parent.AndAncestors.Append(this);
}

/// <summary>What goes into exactly one part: an item, or with no bytes of its own a holder that has no items.</summary>
internal readonly record struct Unit(Holder Holder, Stretch Bytes);

/// <summary>Where a document's items lie, and what lies around them. It learns that while the document is written.</summary>
internal sealed class Outline(ItemPath path) : IOutlineSink
{
    // The holders that are open, each with where it began and the number of units before it.
    private readonly Stack<(Holder Holder, long Start, int Units)> open = [];
    private long assigned;

    // The open elements inside the innermost holder, and whether the first of them is an item.
    private int depth;
    private bool isItem;

    /// <summary>In document order; never empty once the root has ended.</summary>
    public List<Unit> Units { get; } = [];

    public void Start(string name, long position, RowScope? row)
    {
        var isOnPath = depth == 0 && (open.Count == 0 || name == path.Names[open.Count]);
        var parent = open.Count == 0 ? null : open.Peek().Holder;
        if (isOnPath && parent is not null)
        {
            ExtendFrame(parent, position);
        }

        if (isOnPath && open.Count + 1 < path.Names.Length)
        {
            open.Push((new(parent), assigned, Units.Count));
        }
        else
        {
            isItem = depth++ == 0 ? isOnPath : isItem;
        }
    }

    public void End(long position)
    {
        if (depth == 0 && open.Pop() is var (holder, _, before))
        {
            // A line end follows the root.
            ExtendFrame(holder, open.Count == 0 ? position + 1 : position);
            Units.AddRange(Units.Count == before ? [new(holder, new(assigned, assigned))] : []);
        }
        else if (--depth == 0 && isItem)
        {
            Units.Add(new(open.Peek().Holder, new(assigned, position)));
            assigned = position;
        }
    }

    public void TakeBack()
    {
        if (depth > 0)
        {
            depth--;
            return;
        }

        (_, assigned, var before) = open.Pop();
        Units.RemoveRange(before, Units.Count - before);
    }

    private void ExtendFrame(Holder holder, long end)
    {
        if (end > assigned)
        {
            holder.Frame.Add(new Stretch(assigned, end));
            holder.FrameLength += end - assigned;
            assigned = end;
        }
    }
}
