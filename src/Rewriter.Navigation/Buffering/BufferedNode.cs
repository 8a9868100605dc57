namespace Rewriter.Navigation.Buffering;

/// <summary>
/// A node and where it stands. A page that is dropped and read again gives new objects for the same nodes, so identity and
/// order go by place and never by reference.
/// </summary>
internal sealed class BufferedNode(DocumentBuffer buffer, OpenNode content, BufferedNode? parent, Page? page, int place)
{
    private static readonly OpenName Nameless = new("");

    private Run[]? runs;
    private bool visited;
    private bool? isFlat;

    public DocumentBuffer Buffer { get; } = buffer;

    /// <summary>For the document node, an element without a name.</summary>
    public OpenNode Content { get; } = content;

    /// <summary>Null for the document node, and below a flat element.</summary>
    public Page? Page { get; } = page;

    public BufferedNode? Parent { get; } = parent;

    /// <summary>Whether it or an ancestor declares a namespace.</summary>
    public bool HasNamespaces { get; } = parent?.HasNamespaces == true || content is OpenElement { Namespaces.IsEmpty: false };

    public AtomizedName Name =>
        field ??= Buffer.Atomize(
            Content switch
            {
                OpenElement element => element.Name,
                OpenInstruction instruction => new(instruction.Target),
                _ => Nameless,
            }
        );

    private int Place { get; } = place;

    private int Depth { get; } = parent is null ? 0 : parent.Depth + 1;

    private int RunIndex => Page?.Run.Index ?? 0;

    // A row's element and its fields have nothing to read or to join, so their children need no run and are not remembered.
    private bool IsFlat => isFlat ??= Buffer.Options.Visited is null && Content is OpenElement element && AreFlat(element.Children);

    private Run[] Runs => runs ??= Content is OpenElement { Children.IsEmpty: false } element ? Split(element.Children) : [];

    /// <summary>Negative if <paramref name="a"/> comes first in the document, zero if they are the same node.</summary>
    public static int Compare(BufferedNode a, BufferedNode b)
    {
        var order = a.Depth - b.Depth;
        while (a.Depth > b.Depth)
        {
            a = a.Parent!;
        }

        while (b.Depth > a.Depth)
        {
            b = b.Parent!;
        }

        // The difference nearest to the root decides.
        for (; a != b; (a, b) = (a.Parent!, b.Parent!))
        {
            var here = a.RunIndex != b.RunIndex ? a.RunIndex - b.RunIndex : a.Place - b.Place;
            order = here == 0 ? order : here;
        }

        return order;
    }

    /// <summary>The first child; or, given a name, the first child element of that name.</summary>
    public BufferedNode? FirstChild(string? local = null, string space = "") => Search(0, 0, null, local, space);

    public BufferedNode? Next(string? local = null, string space = "") => Parent?.Search(RunIndex, Place + 1, Page, local, space);

    public BufferedNode? Previous()
    {
        var found =
            Place == 0 ? null
            : Page is null ? Parent!.SearchFlat(Place - 1, null, "")
            : Page.Run.At(Place - 1, Page);
        for (var run = RunIndex - 1; found is null && run >= 0; run--)
        {
            found = Parent!.Runs[run].Last();
        }

        return found?.Visit();
    }

    private static bool AreFlat(ImmutableArray<OpenNode> children) =>
        children is [OpenText { Value.Length: > 0 }] || children.All(child => child is OpenElement { Children: [] or [OpenText] });

    private BufferedNode? SearchFlat(int from, string? local, string space)
    {
        Buffer.ThrowIfStopped();
        for (var children = ((OpenElement)Content).Children; from < children.Length; from++)
        {
            if (local is null || (children[from] is OpenElement element && element.Name.Is(local, space)))
            {
                return new(Buffer, children[from], this, null, from);
            }
        }

        return null;
    }

    private BufferedNode? Search(int run, int from, Page? near, string? local, string space)
    {
        if (IsFlat)
        {
            return SearchFlat(from, local, space);
        }

        for (; run < Runs.Length; (run, from, near) = (run + 1, 0, null))
        {
            if (local is not null && Runs[run].Only?.Is(local, space) == false)
            {
                continue;
            }

            for (; Runs[run].At(from, near) is { } node; (from, near) = (from + 1, node.Page))
            {
                if (local is null || (node.Content is OpenElement element && element.Name.Is(local, space)))
                {
                    return node.Visit();
                }
            }
        }

        return null;
    }

    private BufferedNode Visit()
    {
        if (!visited && Buffer.Options.Visited is { } report && Content is OpenElement element)
        {
            visited = true;
            report(element);
        }

        return this;
    }

    // A hole that names its elements gets a run of its own, so it can be passed over. Text may span holes, and then forbids that.
    private Run[] Split(ImmutableArray<OpenNode> children)
    {
        if (!children.Any(child => child is Hole) || children.Any(child => child is OpenText or Hole { Only: null }))
        {
            return [new(this, 0, children)];
        }

        var split = new List<Run>();
        for (int start = 0, end = 1; start < children.Length; end++)
        {
            if (end == children.Length || children[end] is Hole || children[start] is Hole)
            {
                split.Add(new(this, split.Count, children[start..end]));
                start = end;
            }
        }

        return [.. split];
    }
}
