using System.Xml.XPath;
using Rewriter.Mappings;
using Rewriter.Navigation;
using Rewriter.Navigation.Querying;
using Rewriter.Publishing.Output;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Sinks.Xml;
using Rewriter.Publishing.Walking;

namespace Rewriter.Publishing.Lazy;

/// <summary>An element with lists in it, by its node and its row.</summary>
internal sealed record Subtree(PlanNode Node, Chunk Chunk, int Row);

/// <summary>
/// Writes the nodes that a query has selected. All that lies below an element will be wanted, so the walker is pushed through it into
/// XML, as for a document, and for many elements at a time.
/// </summary>
internal sealed class Subtrees(DatabaseSource source, Snapshots snapshots, AnswerSink answer, CancellationToken cancellation)
{
    private const int Window = 4096;

    private readonly Mapping mapping = source.Bound.Tree.Mapping;

    /// <summary>Not where an item would declare a namespace in a place that only its data decides.</summary>
    public static bool Suits(Mapping mapping) => Suits(mapping.Root, mapping);

    public void Write(IEnumerable<XPathNavigator> nodes)
    {
        var hooks = source.Options.Hooks;
        var reading = hooks.Reading with { VisitProbability = null };
        using var session = new ReadSession(source.Bound, snapshots, reading, cancellation) { ReadsAhead = true };
        var drafts = new Drafts([new(new(Destination.Stream(answer)), null, 256 << 10)], mapping.FailsOnInvalidChars);
        var (scope, walkers) = (new RowScope(new(session)), new Dictionary<PlanNode, Walker<XmlSink>>());
        foreach (var window in nodes.Select(Selected).Chunk(Window))
        {
            using var held = source.Gate.EnterScope();
            var batches = window.Select(one => one.Tree).OfType<Subtree>()
                .GroupBy(tree => (tree.Node, tree.Chunk), tree => tree.Row)
                .ToDictionary(
                    rows => rows.Key,
                    rows => ChunkStream.StartBelow(rows.Key.Chunk.Picking([.. rows]), new(scope.Reader), rows.Key.Node)
                );
            var taken = batches.Values.ToDictionary(batch => batch, _ => 0);
            foreach (var (item, tree) in window)
            {
                if (tree is null)
                {
                    answer.Add(item);
                    continue;
                }

                var batch = batches[(tree.Node, tree.Chunk)];
                answer.Begin(item.Type);
                var walker = walkers.GetValueOrDefault(tree.Node) ?? (walkers[tree.Node] = WalkerOf(tree.Node));
                walker.Walk(tree.Node, batch, taken[batch]++);
                drafts.Write([]);
                drafts[0].Send();
                answer.End(drafts[0].Outlet.Failure);
            }

            batches.Values.ToList().ForEach(batch => batch.Release());
        }

        session.Confirm();
        source.Reader.Session.Count(session.Statistics.Statements, session.Statistics.Rows);
        source.Replaced = drafts[0].Replaced.Count > source.Replaced.Count ? drafts[0].Replaced : source.Replaced;

        Walker<XmlSink> WalkerOf(PlanNode top)
        {
            var style = new Style(mapping, Indents: false, top.Node);
            var report = cancellation.ThrowIfCancellationRequested;
            var sink = new XmlSink(drafts, style, scope, new(null, drafts, style, report));
            return new(sink, scope, (node, row) => hooks.MarkText(source.Bound, node, row), report);
        }
    }

    private static bool Suits(MappingNode node, Mapping mapping) =>
        node.Mount is null
        && (node.Attribute?.Split(':') ?? []) is [] or [_] or ["xml", _]
        && (node.Null != NullRule.Nil || !Style.NilPrefix(mapping).IsDeclared)
        && node.Children.All(child => Suits(child, mapping));

    private (QueryItem Item, Subtree? Tree) Selected(XPathNavigator node)
    {
        var element = node.Clone();
        var isElement = node.NodeType == XPathNodeType.Element || (node.NodeType == XPathNodeType.Root && element.MoveToFirstChild());
        return isElement && element.UnderlyingObject is OpenElement { Origin: Subtree tree }
            ? (new(node.NodeType == XPathNodeType.Root ? "document" : "element", ""), tree)
            : (answer.ItemOf(node, cancellation), null);
    }
}
