using System.Xml;
using System.Xml.Linq;
using System.Xml.XPath;

namespace Rewriter.Mediation.Nodes;

/// <summary>
/// Navigates lazy nodes without buffering them. It shows the document that a buffer over <see cref="NodeSource"/> would, but computes
/// a list again each time that it is entered, so it suits a reader that moves forward. Its names are not atomized.
/// </summary>
internal sealed class NodeNavigator : XPathNavigator
{
    private readonly Document document;

    // Null on the document node.
    private Level? level;
    private Cursor<Node>? at;
    private int index;

    // While it stands on an attribute or a namespace of the element: that node, and its place.
    private Cursor<Node>? part;
    private int partIndex;

    public NodeNavigator(Func<Cursor<Node>?> top) => document = new(top);

    private NodeNavigator(NodeNavigator other)
    {
        document = other.document;
        MoveTo(other);
    }

    public override XmlNameTable NameTable => document.Names;

    public override string BaseURI => "";

    public override XPathNodeType NodeType => Current?.Kind ?? XPathNodeType.Root;

    public override string LocalName => Current?.LocalName ?? "";

    public override string Name => Current?.QualifiedName ?? "";

    public override string NamespaceURI => Current?.NamespaceUri ?? "";

    public override string Prefix => Current?.Name.Prefix ?? "";

    public override bool IsEmptyElement => NodeType == XPathNodeType.Element && at!.Current.Down() is null;

    public override string Value =>
        Current?.Text
        ?? string.Concat(document.Top().Items().Where(node => node.Kind == XPathNodeType.Element).Select(node => node.Text));

    private Node? Current => (part ?? at)?.Current;

    private bool IsOnElement => part is null && at?.Current.Kind == XPathNodeType.Element;

    public override XPathNavigator Clone() => new NodeNavigator(this);

    public override bool MoveTo(XPathNavigator other)
    {
        if (other is not NodeNavigator that || that.document != document)
        {
            return false;
        }

        (level, at, index, part, partIndex) = (that.level, that.at, that.index, that.part, that.partIndex);
        return true;
    }

    public override bool IsSamePosition(XPathNavigator other) => ComparePosition(other) == XmlNodeOrder.Same;

    public override XmlNodeOrder ComparePosition(XPathNavigator? nav) =>
        nav is not NodeNavigator that || that.document != document
            ? XmlNodeOrder.Unknown
            : Route().SequenceCompareTo(that.Route()) switch
            {
                < 0 => XmlNodeOrder.Before,
                > 0 => XmlNodeOrder.After,
                _ => XmlNodeOrder.Same,
            };

    public override bool MoveToFirstChild()
    {
        if (part is not null || (at is null ? document.Top() : at.Current.Down()) is not { } first)
        {
            return false;
        }

        (level, at, index) = (new(level, at, index, first), first, 0);
        return true;
    }

    public override bool MoveToNext()
    {
        if (part is not null || at?.Right() is not { } next)
        {
            return false;
        }

        (at, index) = (next, index + 1);
        return true;
    }

    public override bool MoveToPrevious()
    {
        if (part is not null || index == 0)
        {
            return false;
        }

        var previous = level!.First;
        for (var i = 1; i < index; i++)
        {
            previous = previous.Right()!;
        }

        (at, index) = (previous, index - 1);
        return true;
    }

    public override bool MoveToParent()
    {
        if (part is not null)
        {
            part = null;
        }
        else if (level is { } left)
        {
            (level, at, index) = (left.Outer, left.Parent, left.ParentIndex);
        }
        else
        {
            return false;
        }

        return true;
    }

    public override bool MoveToId(string id) => false;

    public override bool MoveToFirstAttribute() => IsOnElement && GoToPart(at!.Current.Attributes(), 0);

    public override bool MoveToNextAttribute() => part?.Current.Kind == XPathNodeType.Attribute && GoToPart(part.Right(), partIndex + 1);

    public override bool MoveToFirstNamespace(XPathNamespaceScope namespaceScope) => IsOnElement && GoToNamespace(0, namespaceScope);

    public override bool MoveToNextNamespace(XPathNamespaceScope namespaceScope) =>
        part?.Current.Kind == XPathNodeType.Namespace && GoToNamespace(partIndex + 1, namespaceScope);

    public override string GetNamespace(string name) =>
        IsOnElement && name.Length == 0 && !level!.HasNamespaces && at!.Current.Namespaces.IsEmpty ? "" : base.GetNamespace(name);

    private bool GoToPart(Cursor<Node>? found, int place)
    {
        (part, partIndex) = found is null ? (part, partIndex) : (found, place);
        return found is not null;
    }

    private bool GoToNamespace(int from, XPathNamespaceScope scope) =>
        (scope == XPathNamespaceScope.All || level!.HasNamespaces || !at!.Current.Namespaces.IsEmpty) && SearchNamespaces(from, scope);

    private bool SearchNamespaces(int from, XPathNamespaceScope scope)
    {
        var own = NamespaceScope.Declarations(at!.Current.Namespaces, level!.Scope);
        var all = own.Reverse().Concat(level.InForce).DistinctBy(space => space.Prefix).Append(("xml", XNamespace.Xml.NamespaceName));
        foreach (var (place, (prefix, uri)) in all.Index().Skip(from))
        {
            var isInScope = uri.Length > 0 && (scope == XPathNamespaceScope.All || prefix != "xml");
            if (scope == XPathNamespaceScope.Local ? place < own.Length : isInScope)
            {
                return GoToPart(Cursor.Only<Node>(new Leaf(XPathNodeType.Namespace, new("", prefix, ""), uri)), place);
            }
        }

        return false;
    }

    // The places from the top down. An element comes first, then its namespaces, its attributes and its children.
    private int[] Route()
    {
        var route = new Stack<int>();
        if (part is not null)
        {
            route.Push(partIndex);
            route.Push(part.Current.Kind == XPathNodeType.Namespace ? -2 : -1);
        }

        var place = index;
        for (var above = level; above is not null; above = above.Outer)
        {
            route.Push(place);
            place = above.ParentIndex;
        }

        return [.. route];
    }

    private sealed class Document(Func<Cursor<Node>?> top)
    {
        public XmlNameTable Names => field ??= new NameTable();

        public Cursor<Node>? Top() => top();
    }

    /// <summary>A list of siblings.</summary>
    private sealed class Level(Level? outer, Cursor<Node>? parent, int parentIndex, Cursor<Node> first)
    {
        public Level? Outer => outer;

        /// <summary>Null for the children of the document node.</summary>
        public Cursor<Node>? Parent => parent;

        public int ParentIndex => parentIndex;

        public Cursor<Node> First => first;

        /// <summary>The namespaces that the parent has in its source.</summary>
        public ImmutableArray<(string Prefix, string Uri)> Scope { get; } = parent?.Current.Namespaces ?? [];

        public bool HasNamespaces => !Scope.IsEmpty || outer?.HasNamespaces == true;

        /// <summary>The declarations of the parent and its ancestors, innermost first.</summary>
        public IEnumerable<(string Prefix, string Uri)> InForce =>
            outer is null ? [] : NamespaceScope.Declarations(Scope, outer.Scope).Reverse().Concat(outer.InForce);
    }
}
