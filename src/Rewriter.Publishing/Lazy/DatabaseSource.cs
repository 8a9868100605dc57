using Rewriter.Diagnostics;
using Rewriter.Navigation;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Reading;
using Rewriter.Transformation;
using Rewriter.Trees;

namespace Rewriter.Publishing.Lazy;

/// <summary>
/// The document of a rewritten tree as a source, read only as far as it is navigated. Each list of rows is a hole. Its id holds
/// all that the list depends on, so another source over the same tree can fill it.
/// </summary>
internal sealed class DatabaseSource : IDocumentSource, IDisposable
{
    private const string Document = "document";

    private readonly LazyOptions options;
    private readonly ChunkReader chunks;
    private readonly Dictionary<string, LazyNode> nodes = [];
    private readonly Dictionary<LazyNode, NavigatorSource> mounts = [];

    public DatabaseSource(
        BoundMapping bound,
        Snapshots snapshots,
        KeptNode root,
        LazyOptions options,
        CancellationToken cancellation = default
    )
    {
        this.options = options;
        Tree = new(root);
        Reader = new(bound, snapshots, options.Hooks.Reading, cancellation);
        Elements = new(bound, options);
        chunks = new(Reader, options);
    }

    public LazyNode Tree { get; }

    public NodeReader Reader { get; }

    public Elements Elements { get; }

    public ReadStatistics Statistics => new(Reader.Statements, Reader.Rows);

    public static string MountPrefix(TagNode mount) => $"{mount.Id} ";

    public Hole Root(CancellationToken cancellation = default) => new(Document);

    public IReadOnlyList<OpenNode> Fill(Hole hole, CancellationToken cancellation = default)
    {
        if (hole.Id == Document)
        {
            var top = Element(Tree, null, ListReader.RootFlags(Reader, Tree));
            return top is [Hole mount] ? Fill(mount, cancellation) : top;
        }

        var node = NodeOf(hole.Id);
        if (hole.Id.AsSpan(node.Node.Id.Length) is " 0" or [' ', '0', ' ', ..])
        {
            options.Entered?.Invoke(node.Node);
        }

        return node.Node.Kind == TagKind.Mount ? Mounted(node).Fill(hole, cancellation)
            : HoleId.IsText(hole.Id, node) ? [new OpenText(Elements.MarkText(node.Node, HoleId.Parse(hole.Id, node).Scope))]
            : node.HasRows ? Rows(hole.Id, node, cancellation)
            : throw Lxp.UnknownHole();
    }

    public void Dispose()
    {
        foreach (var mount in mounts.Values)
        {
            mount.Dispose();
        }
    }

    private List<OpenNode> Rows(string? id, LazyNode node, CancellationToken cancellation)
    {
        // A chunk's rows may all be left out, and a reply must hold more than a hole.
        var reply = new List<OpenNode>();
        while (reply.Count == 0 && id is not null)
        {
            cancellation.ThrowIfCancellationRequested();
            (var rows, id) = chunks.Read(id, node);
            foreach (var row in rows)
            {
                reply.AddRange(Element(node, row, row.Holds));
            }
        }

        if (id is not null)
        {
            reply.Add(new Hole(id, node.Name));
        }

        return reply;
    }

    private ImmutableArray<OpenNode> Element(LazyNode node, RowValues? row, ImmutableArray<bool> flags) =>
        Elements.Of(node, row, flags, list => [new Hole(new HoleId(list, row).ToString(), list.Name)]);

    private LazyNode NodeOf(string hole)
    {
        var id = HoleId.NodeOf(hole);
        return nodes.TryGetValue(id, out var node) ? node : nodes[id] = Tree.Find(id) ?? throw Lxp.UnknownHole();
    }

    private NavigatorSource Mounted(LazyNode mount)
    {
        if (!mounts.TryGetValue(mount, out var source))
        {
            var reader = options.Hooks.Mounts
                ?? throw new RewriterException(
                    "missing-source",
                    mount.Node.Definition.Place,
                    "The mapping mounts a source, and none is given.",
                    "Add --source NAME=SOURCE."
                );
            mounts[mount] = source = new(reader.Read(mount.Kept), options.ChunkRows, MountPrefix(mount.Node));
        }

        return source;
    }
}
