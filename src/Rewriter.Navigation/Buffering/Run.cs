using System.Runtime.InteropServices;
using Rewriter.Diagnostics;

namespace Rewriter.Navigation.Buffering;

/// <summary>
/// A stretch of an element's children that is explored from left to right, a page at a time. This is the MIX paper's
/// <c>chase_first</c>, with a stack in place of recursion.
/// </summary>
internal sealed class Run
{
    private readonly List<Page> pages = new(1);
    private ImmutableStack<OpenNode> unread = [];
    private int known;

    public Run(BufferedNode parent, int index, ImmutableArray<OpenNode> content)
    {
        (Parent, Index, Only) = (parent, index, content is [Hole hole] ? hole.Only : null);

        // Most runs have no hole to fill and no text to join.
        if (content is [OpenText { Value.Length: > 0 }] || content.All(node => node is OpenElement))
        {
            pages.Add(new(this, 0, []) { Count = known = content.Length });
            Load(pages[0], content.AsSpan(), bytes: 0);
        }
        else
        {
            unread = Push([], content);
        }
    }

    public BufferedNode Parent { get; }

    /// <summary>Its place among its parent's runs.</summary>
    public int Index { get; }

    /// <summary>The name of all its nodes, if that is known without reading them.</summary>
    public OpenName? Only { get; }

    private DocumentBuffer Buffer => Parent.Buffer;

    /// <summary>The node at a place, or null past the end. <paramref name="near"/> is a page that probably holds it.</summary>
    public BufferedNode? At(int place, Page? near = null)
    {
        Buffer.ThrowIfStopped();
        while (place >= known && !unread.IsEmpty)
        {
            ReadOn();
        }

        if (place >= known)
        {
            return null;
        }

        var page = near is not null && (uint)(place - near.Start) < near.Count ? near : Find(place);
        var nodes = page.Nodes ?? ReadAgain(page);
        Buffer.Touch(page);
        if (Buffer.Options.Prefetch && !unread.IsEmpty && page.Ahead is null && page == pages[^1] && 2 * (place - page.Start) >= page.Count)
        {
            Prefetch(page);
        }

        return nodes[place - page.Start];
    }

    /// <summary>The last node, which takes reading them all.</summary>
    public BufferedNode? Last() => At(int.MaxValue) ?? (known == 0 ? null : At(known - 1));

    private static ImmutableStack<OpenNode> Push(ImmutableStack<OpenNode> stack, IReadOnlyList<OpenNode> nodes)
    {
        for (var i = nodes.Count - 1; i >= 0; i--)
        {
            stack = stack.Push(nodes[i]);
        }

        return stack;
    }

    private Page Find(int place)
    {
        var (low, high) = (0, pages.Count - 1);
        while (low < high)
        {
            var middle = (low + high + 1) / 2;
            (low, high) = pages[middle].Start <= place ? (middle, high) : (low, middle - 1);
        }

        return pages[low];
    }

    private void Prefetch(Page page)
    {
        if (unread.Peek() is Hole next)
        {
            // A failure stays in the task, and is thrown only if the reply is needed.
            page.Ahead = Task.Run(() => Buffer.Fill(next));
            Buffer.Charge(page, page.Bytes);
        }
    }

    private void ReadOn()
    {
        var page = new Page(this, known, unread);
        Task<IReadOnlyList<OpenNode>>? ahead = null;
        if (pages is [.., var last])
        {
            (ahead, last.Ahead) = (last.Ahead, null);
        }

        var (nodes, rest, bytes) = Read(unread, 1, ahead);
        unread = rest;
        if (nodes.Count > 0)
        {
            known += page.Count = nodes.Count;
            pages.Add(page);
            Load(page, CollectionsMarshal.AsSpan(nodes), bytes);
        }
    }

    private BufferedNode[] ReadAgain(Page page)
    {
        var (nodes, _, bytes) = Read(page.From, page.Count, null);
        return nodes.Count >= page.Count
            ? Load(page, CollectionsMarshal.AsSpan(nodes), bytes)
            : throw new RewriterException(
                "source-changed",
                null,
                "The source no longer has nodes that it gave before.",
                "Open the document again, or give the buffer more memory.",
                Fault.Environment
            );
    }

    private BufferedNode[] Load(Page page, ReadOnlySpan<OpenNode> nodes, long bytes)
    {
        var loaded = page.Nodes = new BufferedNode[page.Count];
        for (var i = 0; i < loaded.Length; i++)
        {
            loaded[i] = new(Buffer, nodes[i], Parent, page, page.Start + i);
        }

        // What came inside its parent was charged with that.
        if (bytes > 0)
        {
            Buffer.Charge(page, bytes);
        }

        return loaded;
    }

    // Stops at the first hole after enough nodes, unless text before the hole may go on in it.
    private (List<OpenNode> Nodes, ImmutableStack<OpenNode> Unread, long Bytes) Read(
        ImmutableStack<OpenNode> rest,
        int enough,
        Task<IReadOnlyList<OpenNode>>? ahead
    )
    {
        var (nodes, bytes, text) = (new List<OpenNode>(), 0L, "");
        while (!rest.IsEmpty && !(rest.Peek() is Hole && text.Length == 0 && nodes.Count >= enough))
        {
            rest = rest.Pop(out var node);
            if (node is Hole hole)
            {
                var reply = ahead?.GetAwaiter().GetResult() ?? Buffer.Fill(hole);
                (rest, ahead) = (Push(rest, reply), null);
                bytes += OpenTree.Bytes(reply);
            }
            else if (node is OpenText more)
            {
                text += more.Value;
            }
            else
            {
                EndText();
                nodes.Add(node);
            }
        }

        EndText();
        return (nodes, rest, bytes);

        void EndText()
        {
            if (text.Length > 0)
            {
                nodes.Add(new OpenText(text));
            }

            text = "";
        }
    }
}
