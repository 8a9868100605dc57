using System.Xml.XPath;
using Rewriter.Mediation.Demands;
using Rewriter.Mediation.Nodes;
using Rewriter.Trees;

namespace Rewriter.Mediation.Mounts;

/// <summary>An element of a source with only what some paths need of it, and all its text. It is cut as it is navigated.</summary>
internal sealed class CutElement(SourceNode element, IReadOnlyList<Progress> paths, Verdicts verdicts) : Node
{
    public override XPathNodeType Kind => XPathNodeType.Element;

    public override XmlName Name => element.Name;

    public override string QualifiedName => element.QualifiedName;

    public override string LocalName => element.LocalName;

    public override string NamespaceUri => element.NamespaceUri;

    public override ImmutableArray<(string Prefix, string Uri)> Namespaces => element.Namespaces;

    public override Cursor<Node>? Attributes() =>
        paths.Any(path => path.Step.IsAttribute)
            ? Kept(element.FirstAttribute(), paths, new Counted[paths.Count], verdicts, false)
            : element.Attributes().Where(attribute => attribute.Name.GovernsContent);

    /// <summary>Cuts elements as if they were the children of the node where the paths start.</summary>
    public static Cursor<Node>? Cut(Cursor<SourceNode>? elements, ImmutableArray<DownPath> paths, CancellationToken cancellation) =>
        Kept(
            elements,
            [.. paths.Select(path => new Progress(path, 1, Keeps: true))],
            new Counted[paths.Length],
            new(cancellation),
            followsText: false
        );

    public override Cursor<Node>? Down() =>
        WithTextMerged(Kept(element.FirstChild(), paths, new Counted[paths.Count], verdicts, followsText: false));

    private static Cursor<Node>? Kept(
        Cursor<SourceNode>? at,
        IReadOnlyList<Progress> paths,
        Counted[] before,
        Verdicts verdicts,
        bool followsText
    )
    {
        Counted[] counted = [.. before];
        for (; at is not null; at = at.Right())
        {
            var visit = new Visit(at.Current, paths, counted, verdicts);
            var kind = at.Current.Kind;

            // Without the node between them two texts would become one, which a path that matches text would see.
            var separatesTexts = followsText && paths.Any(path => path.Step.Test.MatchesText);
            var governs = kind == XPathNodeType.Attribute && at.Current.Name.GovernsContent;
            if (kind == XPathNodeType.Text || separatesTexts || governs || visit.IsWanted())
            {
                return Cursor.Of<Node>(
                    kind == XPathNodeType.Element && !visit.IsWhole ? new CutElement(visit.Node, visit.Below, verdicts) : visit.Node,
                    () => Kept(at.Right(), paths, counted, verdicts, followsText: kind == XPathNodeType.Text)
                );
            }
        }

        return null;
    }
}
