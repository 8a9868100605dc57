using System.Xml.XPath;
using Rewriter.Navigation;
using Rewriter.Trees;

namespace Rewriter.Mediation.Nodes;

/// <summary>
/// Serves lazy nodes as an open tree, to a buffer in this process. A hole carries the navigation that it puts off, for as long as the
/// buffer holds the hole. Replies start small and grow along a list, so the first result costs little and a long walk takes few requests.
/// </summary>
internal sealed class NodeSource(Func<Cursor<Node>?> top) : IDocumentSource
{
    private const int SmallestReply = 8;
    private const int LargestReply = 1024;
    private const int ReplyDepth = 16;

    // The first element comes without its children: a view gives its root before it asks any source.
    public Hole Root(CancellationToken cancellation = default) => HoleAt(new(top, [], Budget: 1));

    public IReadOnlyList<OpenNode> Fill(Hole hole, CancellationToken cancellation = default)
    {
        var place = hole.Origin as Place ?? throw Lxp.UnknownHole();
        var budget = place.Budget;
        return Siblings(place, 0, ref budget);
    }

    private static Hole HoleAt(Place place) => new("") { Origin = place };

    private static ImmutableArray<OpenNode> Siblings(Place place, int depth, ref int budget)
    {
        var (nodes, go) = (ImmutableArray.CreateBuilder<OpenNode>(), place.Go);
        while (budget > 0 && depth < ReplyDepth)
        {
            if (go() is not { Current: var node } at)
            {
                return nodes.DrainToImmutable();
            }

            // A buffer looks past a text at once, to see whether it goes on; so a text ends no reply.
            budget -= node.Kind == XPathNodeType.Text ? 0 : 1;
            nodes.Add(
                node.Kind switch
                {
                    XPathNodeType.Element => Element(node, place.Scope, depth, ref budget),
                    XPathNodeType.Comment => new OpenComment(node.Text),
                    XPathNodeType.ProcessingInstruction => new OpenInstruction(node.Name.Local, node.Text),
                    _ => new OpenText(node.Text),
                }
            );
            go = at.Right;
        }

        nodes.Add(
            HoleAt(new(go, place.Scope, nodes.Count == 0 ? place.Budget : Math.Clamp(2 * place.Budget, SmallestReply, LargestReply)))
        );
        return nodes.DrainToImmutable();
    }

    private static OpenElement Element(Node element, ImmutableArray<(string Prefix, string Uri)> outer, int depth, ref int budget)
    {
        var scope = element.Namespaces;
        ImmutableArray<OpenAttr> attributes =
        [
            .. element.Attributes().Items().Select(attribute => new OpenAttr(NameOf(attribute.Name), attribute.Text)),
        ];
        return new(NameOf(element.Name), attributes, Siblings(new(element.Down, scope, SmallestReply), depth + 1, ref budget))
        {
            Namespaces = NamespaceScope.Declarations(scope, outer),
        };
    }

    private static OpenName NameOf(XmlName name) => new(name.Local, name.Namespace, name.Prefix);

    /// <param name="Go">The navigation, down or right.</param>
    /// <param name="Scope">The namespaces that are in scope there.</param>
    /// <param name="Budget">How many nodes the reply may hold, besides texts.</param>
    private sealed record Place(Func<Cursor<Node>?> Go, ImmutableArray<(string Prefix, string Uri)> Scope, int Budget);
}
