using System.Xml.XPath;
using Rewriter.Trees;

namespace Rewriter.Mediation.Nodes;

/// <summary>A node of a source. Two that were reached from one start are equal if they are the same node.</summary>
/// <param name="at">A navigator that nobody will move again.</param>
/// <param name="parent">Null at the start.</param>
/// <param name="index">Its place below the parent: children count from 0 up, and attributes from -1 down.</param>
internal sealed class SourceNode(XPathNavigator at, SourceNode? parent = null, int index = 0) : Node
{
    public XPathNavigator At => at;

    public SourceNode? Parent => parent;

    public int Index => index;

    public override XPathNodeType Kind { get; } = KindOf(at);

    public override XmlName Name => new(at.Prefix, at.LocalName, at.NamespaceURI);

    public override string QualifiedName => at.Name;

    public override string LocalName => at.LocalName;

    public override string NamespaceUri => at.NamespaceURI;

    public override string Text => at.Value;

    public override ImmutableArray<(string Prefix, string Uri)> Namespaces
    {
        get
        {
            // Most elements have none, and a move that fails leaves the navigator in place.
            const XPathNamespaceScope Scope = XPathNamespaceScope.ExcludeXml;
            if (!at.MoveToFirstNamespace(Scope))
            {
                return [];
            }

            var found = ImmutableArray.CreateBuilder<(string, string)>();
            do
            {
                found.Add((at.LocalName, at.Value));
            } while (at.MoveToNextNamespace(Scope));
            at.MoveToParent();
            return found.DrainToImmutable();
        }
    }

    public static XPathNodeType KindOf(XPathNavigator at) =>
        at.NodeType is var kind && kind is XPathNodeType.Whitespace or XPathNodeType.SignificantWhitespace ? XPathNodeType.Text : kind;

    public override Cursor<Node>? Attributes() => at.HasAttributes ? Siblings<Node>.From(Attribute()) : null;

    public override Cursor<Node>? Down() => Siblings<Node>.From(Child());

    public Cursor<SourceNode>? FirstChild() => Siblings<SourceNode>.From(Child());

    public Cursor<SourceNode>? FirstAttribute() => Siblings<SourceNode>.From(Attribute());

    public override bool Equals(object? obj) =>
        ReferenceEquals(this, obj) || (obj is SourceNode other && index == other.Index && parent?.Equals(other.Parent) == true);

    public override int GetHashCode() => HashCode.Combine(parent, index);

    private SourceNode? Child() => at.Clone() is var child && child.MoveToFirstChild() ? new(child, this) : null;

    private SourceNode? Attribute() => at.Clone() is var first && first.MoveToFirstAttribute() ? new(first, this, -1) : null;

    private SourceNode? Next() =>
        at.Clone() is var next && (index < 0 ? next.MoveToNextAttribute() : next.MoveToNext())
            ? new(next, parent, index < 0 ? index - 1 : index + 1)
            : null;

    private sealed class Siblings<T>(SourceNode node) : Cursor<T>((T)(Node)node)
        where T : Node
    {
        public static Siblings<T>? From(SourceNode? first) => first is null ? null : new(first);

        public override Cursor<T>? Right() => From(node.Next());
    }
}
