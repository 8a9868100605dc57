using System.Text;
using System.Xml;
using System.Xml.Linq;
using System.Xml.XPath;

namespace Rewriter.Navigation.Buffering;

/// <summary>A cursor on a buffered node, or on one of its attributes or namespaces.</summary>
internal sealed class BufferNavigator(BufferedNode node) : XPathNavigator
{
    private BufferedNode node = node;

    // 0 on the node itself, n on its n-th attribute, -n on its n-th namespace.
    private int part;

    public override XmlNameTable NameTable => node.Buffer.NameTable;

    public override string BaseURI => "";

    public override XPathNodeType NodeType =>
        part > 0 ? XPathNodeType.Attribute
        : part < 0 ? XPathNodeType.Namespace
        : node.Content switch
        {
            OpenElement => node.Parent is null ? XPathNodeType.Root : XPathNodeType.Element,
            OpenText => XPathNodeType.Text,
            OpenComment => XPathNodeType.Comment,
            _ => XPathNodeType.ProcessingInstruction,
        };

    public override string LocalName => Atoms.Local;

    public override string Name => Atoms.Qualified;

    public override string NamespaceURI => Atoms.Namespace;

    public override string Prefix => Atoms.Prefix;

    public override bool IsEmptyElement => NodeType == XPathNodeType.Element && node.FirstChild() is null;

    public override object UnderlyingObject => node.Content;

    public override string Value =>
        part > 0 ? Attributes[part - 1].Value
        : part < 0 ? Namespace.Uri
        : node.Content switch
        {
            OpenElement { Children: [OpenText only] } => only.Value,
            OpenElement => TextBelow(),
            var leaf => OpenTree.Text(leaf),
        };

    private AtomizedName Atoms => part == 0 ? node.Name : node.Buffer.Atomize(part > 0 ? Attributes[part - 1].Name : new(Namespace.Prefix));

    private ImmutableArray<OpenAttr> Attributes => node.Content is OpenElement element ? element.Attributes : [];

    private (string Prefix, string Uri, bool IsLocal) Namespace => Namespaces()[-part - 1];

    public override XPathNavigator Clone() => new BufferNavigator(node) { part = part };

    public override bool MoveTo(XPathNavigator other)
    {
        if (other is not BufferNavigator that || that.node.Buffer != node.Buffer)
        {
            return false;
        }

        (node, part) = (that.node, that.part);
        return true;
    }

    public override bool IsSamePosition(XPathNavigator other) => ComparePosition(other) == XmlNodeOrder.Same;

    public override XmlNodeOrder ComparePosition(XPathNavigator? nav)
    {
        if (nav is not BufferNavigator that || that.node.Buffer != node.Buffer)
        {
            return XmlNodeOrder.Unknown;
        }

        // An element comes first, then its namespaces, then its attributes.
        var order = BufferedNode.Compare(node, that.node);
        order = order != 0 ? order : (part > 0, Math.Abs(part)).CompareTo((that.part > 0, Math.Abs(that.part)));
        return order < 0 ? XmlNodeOrder.Before
            : order > 0 ? XmlNodeOrder.After
            : XmlNodeOrder.Same;
    }

    public override bool MoveToFirstChild() => part == 0 && Go(node.FirstChild());

    public override bool MoveToChild(string localName, string namespaceURI) => part == 0 && Go(node.FirstChild(localName, namespaceURI));

    public override bool MoveToNext() => part == 0 && Go(node.Next());

    public override bool MoveToNext(string localName, string namespaceURI) => part == 0 && Go(node.Next(localName, namespaceURI));

    public override bool MoveToPrevious() => part == 0 && Go(node.Previous());

    public override bool MoveToParent() => Go(part == 0 ? node.Parent : node);

    public override bool MoveToId(string id) => false;

    public override bool MoveToFirstAttribute() => part == 0 && GoToAttribute(1);

    public override bool MoveToNextAttribute() => part > 0 && GoToAttribute(part + 1);

    public override bool MoveToFirstNamespace(XPathNamespaceScope namespaceScope) =>
        NodeType == XPathNodeType.Element
        && (node.HasNamespaces || namespaceScope == XPathNamespaceScope.All)
        && GoToNamespace(0, namespaceScope);

    public override bool MoveToNextNamespace(XPathNamespaceScope namespaceScope) => part < 0 && GoToNamespace(-part, namespaceScope);

    // .NET's XPath finds children through this, and its own version looks at every sibling.
    public override XPathNodeIterator SelectChildren(string name, string namespaceURI) =>
        string.IsNullOrEmpty(name) ? base.SelectChildren(name, namespaceURI) : new NamedChildren(Clone(), name, namespaceURI);

    private bool Go(BufferedNode? target)
    {
        (node, part) = target is null ? (node, part) : (target, 0);
        return target is not null;
    }

    private bool GoToAttribute(int number)
    {
        part = number <= Attributes.Length ? number : part;
        return part == number;
    }

    private bool GoToNamespace(int from, XPathNamespaceScope scope)
    {
        var found = Namespaces()
            .FindIndex(from, one => scope switch
                {
                    XPathNamespaceScope.Local => one.IsLocal,
                    XPathNamespaceScope.ExcludeXml => one.Uri.Length > 0 && one.Prefix != "xml",
                    _ => one.Uri.Length > 0,
                });
        part = found < 0 ? part : -found - 1;
        return found >= 0;
    }

    // The innermost and last declaration first, as .NET's own navigators list them.
    private List<(string Prefix, string Uri, bool IsLocal)> Namespaces()
    {
        var found = new List<(string Prefix, string Uri, bool IsLocal)>();
        for (var holder = node; holder is not null; holder = holder.Parent)
        {
            var declared = ((OpenElement)holder.Content).Namespaces;
            for (var i = declared.Length - 1; i >= 0; i--)
            {
                var (prefix, uri) = declared[i];
                if (prefix != "xml" && !found.Exists(inner => inner.Prefix == prefix))
                {
                    found.Add((prefix, uri, holder == node));
                }
            }
        }

        found.Add(("xml", XNamespace.Xml.NamespaceName, false));
        return found;
    }

    private string TextBelow()
    {
        var (text, above) = (new StringBuilder(), new Stack<BufferedNode>());
        for (var at = node.FirstChild(); at is not null || above.Count > 0;)
        {
            if (at is null)
            {
                at = above.Pop().Next();
                continue;
            }

            text.Append((at.Content as OpenText)?.Value);
            above.Push(at);
            at = at.FirstChild();
        }

        return text.ToString();
    }

    private sealed class NamedChildren(XPathNavigator at, string local, string space) : XPathNodeIterator
    {
        private int position;

        public override XPathNavigator Current => at;

        public override int CurrentPosition => position;

        public override XPathNodeIterator Clone() => new NamedChildren(at.Clone(), local, space) { position = position };

        public override bool MoveNext()
        {
            var moved = position == 0 ? at.MoveToChild(local, space) : at.MoveToNext(local, space);
            position += moved ? 1 : 0;
            return moved;
        }
    }
}
