using Rewriter.Diagnostics;
using Rewriter.Navigation;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Sinks;
using Rewriter.Publishing.Sinks.Xml;
using Rewriter.Publishing.Walking;
using Rewriter.Transformation;
using Rewriter.Trees;

namespace Rewriter.Publishing.Lazy;

/// <summary>
/// The document of a rewritten tree as a source: it pulls the walker only as far as it is navigated. Each list of rows is a hole. Its
/// id holds all that the list depends on, so another source over the same tree can fill it.
/// </summary>
internal sealed class DatabaseSource : IDocumentSource, OpenTreeSink.IPuller, IDisposable
{
    private const string Document = "document";

    private readonly ChunkReader chunks;
    private readonly RowScope scope;
    private readonly OpenTreeSink sink;
    private readonly Walker<OpenTreeSink> walker;
    private readonly Dictionary<string, (PlanNode Node, ImmutableStack<Level> Levels)> nodes = [];
    private readonly Dictionary<PlanNode, NavigatorSource> mounts = [];
    private Func<PlanNode, IEnumerable<OpenNode>>? lists;

    public DatabaseSource(BoundMapping bound, Snapshots snapshots, KeptNode root, LazyOptions options, CancellationToken cancellation = default)
    {
        (Bound, Options, Reader) = (bound, options, new(bound, snapshots, options.Hooks.Reading, cancellation));
        Plan = new PlanBuilder(bound, options.Hooks.Reading.Rules, null) { AlsoRead = node => options.Stamps?.ColumnsOf(node) ?? [] }.Plan(root);
        (chunks, scope, sink) = (new(Reader, options), new(Reader), new(bound.Tree.Mapping, this));
        walker = new(sink, scope, (node, row) => options.Hooks.MarkText(bound, node, row, resolves: node.Kind == TagKind.Attribute), () => { });
    }

    public BoundMapping Bound { get; }

    public LazyOptions Options { get; }

    public Level Plan { get; }

    public NodeReader Reader { get; }

    /// <summary>Held by whoever uses its hooks, since a buffer may be filling a hole on another thread.</summary>
    public Lock Gate { get; } = new();

    public Replacements Replaced { get; set; }

    public ReadStatistics Statistics => Reader.Session.Statistics;

    /// <summary>About the text that it has given so far.</summary>
    public IEnumerable<Diagnostic> Warnings => Replaced.Count == 0 ? [] : [Replaced.ToWarning()];

    public Hole Root(CancellationToken cancellation = default) => new(Document);

    public IReadOnlyList<OpenNode> Fill(Hole hole, CancellationToken cancellation = default)
    {
        using var held = Gate.EnterScope();
        if (hole.Id == Document)
        {
            var top = Pull(new(Plan), 0);
            return top is [Hole mount] ? Fill(mount, cancellation) : top;
        }

        var (node, levels) = Find(HoleId.NodeOf(hole.Id));
        if (hole.Id.AsSpan(node.Node.Id.Length) is " 0" or [' ', '0', ' ', ..])
        {
            Options.Entered?.Invoke(node.Node);
        }

        return node.Node.Kind == TagKind.Mount ? Mounted(node).Fill(hole, cancellation)
            : HoleId.IsText(hole.Id, node) && HoleId.Parse(hole.Id, node).Scope is var row
                ? [new OpenText(Valid(node.Node, Options.Hooks.MarkText(Bound, node.Node, row) ?? "", row))]
            : node.IsList ? Rows(hole.Id, node, levels, cancellation)
            : throw Lxp.UnknownHole();
    }

    /// <summary>A row's element, or nothing if it is left out. Its lists are holes, unless <paramref name="filled"/> gives them.</summary>
    public ImmutableArray<OpenNode> Pull(Chunk chunk, int row, Func<PlanNode, IEnumerable<OpenNode>>? filled = null)
    {
        sink.Reset();
        lists = filled;
        if (!chunk.ClientsOf(row).IsEmpty)
        {
            walker.Walk(chunk.Level.Top, chunk, row);
        }

        return sink.Take();
    }

    IEnumerable<OpenNode> OpenTreeSink.IPuller.StandIn(PlanNode node) =>
        node.Node.Kind == TagKind.Mount ? [new Hole($"{node.Node.Id} 0")]
        : !node.IsList ? [new Hole(new HoleId(node, scope.ValuesAt(node.Depth), HoleId.Text).ToString())]
        : lists?.Invoke(node) ?? [new Hole(new HoleId(node, scope.ValuesAt(node.Depth)).ToString(), node.Name)];

    object OpenTreeSink.IPuller.OriginOf(PlanNode node) =>
        Options.Stamps is { } stamps ? (node.IsRow ? stamps.Of(scope) : node.Node)
        : !node.IsUniform && scope.PlaceAt(node.Depth) is var (chunk, row) ? new Subtree(node, chunk, row)
        : node.Node;

    string OpenTreeSink.IPuller.Valid(PlanNode node, string text) =>
        ReferenceEquals(Escaping.Clean(text), text) ? text : Valid(node.Node, text, scope.ValuesAt(node.Depth));

    public void Dispose()
    {
        foreach (var mount in mounts.Values)
        {
            mount.Dispose();
        }
    }

    private string Valid(TagNode node, string text, RowValues? row)
    {
        var clean = Escaping.Clean(text);
        Replaced = Replaced.Plus(clean.Where((c, i) => c != text[i]).Count(), node, row);
        return clean != text && Bound.Tree.Mapping.FailsOnInvalidChars ? throw Replaced.ToError() : clean;
    }

    private List<OpenNode> Rows(string? id, PlanNode list, ImmutableStack<Level> levels, CancellationToken cancellation)
    {
        // A chunk's rows may all be left out, and a reply must hold more than a hole.
        var reply = new List<OpenNode>();
        while (reply.Count == 0 && id is not null)
        {
            cancellation.ThrowIfCancellationRequested();
            (var chunk, var rows, id) = chunks.Read(id, list, levels);
            for (var row = rows.Start.Value; row < rows.End.Value; row++)
            {
                reply.AddRange(Pull(chunk, row).AsSpan());
            }
        }

        return id is null ? reply : [.. reply, new Hole(id, list.Name)];
    }

    // The node with an id, and the levels around it.
    private (PlanNode Node, ImmutableStack<Level> Levels) Find(string id)
    {
        if (!nodes.TryGetValue(id, out var found))
        {
            for (found = (Plan.Top, [Plan]); found.Node.Node.Id != id;)
            {
                found = found.Node.IsList ? (found.Node.Rows.Top, found.Levels.Push(found.Node.Rows)) : found;
                found.Node = Array.Find(found.Node.Content, child => $"{id}.".StartsWith($"{child.Node.Id}.", StringComparison.Ordinal))
                    ?? throw Lxp.UnknownHole();
            }

            nodes[id] = found;
        }

        return found;
    }

    private NavigatorSource Mounted(PlanNode mount)
    {
        if (!mounts.TryGetValue(mount, out var source))
        {
            var reader = Options.Hooks.Mounts ?? throw new InvalidOperationException("No reader of mounts was given.");
            mounts[mount] = source = new(reader.Read(mount.Kept[0]!), Options.ChunkRows, $"{mount.Node.Id} ");
        }

        return source;
    }
}
