using System.Text;
using System.Xml;
using System.Xml.XPath;
using Rewriter.Marks.BaseDocuments;
using Rewriter.Marks.Dom;
using Rewriter.Navigation.Transforming;
using Rewriter.Trees;

namespace Rewriter.Marks.Bilevel;

/// <summary>
/// A node of XPath's data model as Sixml extends it: any node's associations are its last children, and an association's children are
/// its descriptor and its context. Nodes are made as they are visited, and those that the scope cloaks never are.
/// </summary>
internal sealed class BilevelNode
{
    private BilevelNode(View view, BilevelNode? parent, int index, XPathNodeType type, XmlNode dom) =>
        (Tree, Parent, Index, Type, Dom, Depth) = (view, parent, index, type, dom, (parent?.Depth ?? -1) + 1);

    public View Tree { get; }

    public BilevelNode? Parent { get; }

    /// <summary>Its place among its parent's children, attributes or namespaces, whichever it is one of.</summary>
    public int Index { get; }

    public int Depth { get; }

    public XPathNodeType Type { get; }

    /// <summary>The DOM's node; for a text, the first of the neighbours that XPath sees as one.</summary>
    public XmlNode Dom { get; }

    /// <summary>On an association and on its context.</summary>
    public MarkAssociation? Association { get; private init; }

    public bool IsContext => Dom == Tree.Context;

    public BilevelNode[] Children => field ??= MakeChildren();

    public BilevelNode[] Attributes =>
        field ??=
            Type != XPathNodeType.Element
                ? []
                :
                [
                    .. Namespaces
                        .AttributesOf(Dom)
                        .Where(one => !Namespaces.IsDeclaration(one))
                        .Select((one, i) => Below(i, XPathNodeType.Attribute, one)),
                ];

    /// <summary>The namespaces in scope, innermost first.</summary>
    public BilevelNode[] NamespaceNodes =>
        field ??=
            Type != XPathNodeType.Element
                ? []
                :
                [
                    .. InScope()
                        .DistinctBy(one => one.Prefix)
                        .Where(one => one.Uri.Length > 0)
                        .Select((one, i) => Below(i, XPathNodeType.Namespace, Tree.Declaration(one))),
                ];

    /// <summary>The string value, which leaves associations out.</summary>
    public string Value =>
        Type switch
        {
            XPathNodeType.Element when Association is null && Tree.Space is null => Dom.InnerText,
            XPathNodeType.Element or XPathNodeType.Root => string.Concat(
                from child in Children
                where child.Type is XPathNodeType.Element or XPathNodeType.Text && (child.Association is null || child.IsContext)
                select child.Value
            ),
            XPathNodeType.Text when IsText(Dom.NextSibling) => Pieces()
                .Aggregate(new StringBuilder(), (text, piece) => text.Append(piece.Value))
                .ToString(),
            _ => Dom.Value!,
        };

    public static BilevelNode RootOf(SixmlDocument document, MarkScope scope, SpaceRules? space = null) =>
        new(new View(document, scope, space), null, 0, XPathNodeType.Root, document);

    /// <summary>False only where that is known without opening a file.</summary>
    public bool MayHold(string localName, string namespaceUri) =>
        !IsContext
        || (namespaceUri.Length == 0 && (Tree.Document.Options.Types.Count > 0 || BuiltInTypes.ContextNames.Contains(localName)));

    /// <summary>The DOM's nodes that it stands for.</summary>
    public IEnumerable<XmlNode> Pieces()
    {
        yield return Dom;
        for (var next = Dom.NextSibling; Type == XPathNodeType.Text && IsText(next); next = next.NextSibling)
        {
            yield return next!;
        }
    }

    private static bool IsText([System.Diagnostics.CodeAnalysis.NotNullWhen(true)] XmlNode? node) =>
        node is XmlCharacterData and not XmlComment;

    private BilevelNode Below(int index, XPathNodeType type, XmlNode dom, MarkAssociation? association = null) =>
        new(Tree, this, index, type, dom) { Association = association };

    private BilevelNode[] MakeChildren()
    {
        var children = new List<BilevelNode>();
        if (Type is XPathNodeType.Root or XPathNodeType.Element && (Association is null || Tree.Scope.ShowsDescriptors))
        {
            AddChildren(IsContext ? Association!.GetContext() : Dom, children);
        }

        if (Association is null && Tree.Scope.ShowsAssociations)
        {
            foreach (var association in Pieces().SelectMany(Tree.Document.GetAssociations))
            {
                children.Add(Below(children.Count, XPathNodeType.Element, association.Element, association));
            }
        }
        else if (Association is not null && !IsContext && Tree.Scope == MarkScope.Context)
        {
            children.Add(Below(children.Count, XPathNodeType.Element, Tree.Context, Association));
        }

        return [.. children];
    }

    private void AddChildren(XmlNode parent, List<BilevelNode> children)
    {
        for (XmlNode? child = parent.FirstChild, previous = null; child is not null; previous = child, child = child.NextSibling)
        {
            XPathNodeType? type = child switch
            {
                XmlElement => XPathNodeType.Element,
                XmlComment => XPathNodeType.Comment,
                XmlProcessingInstruction => XPathNodeType.ProcessingInstruction,
                XmlCharacterData when parent is XmlElement && !IsText(previous) => XPathNodeType.Text,
                _ => null,
            };
            if (type is { } kind && Below(children.Count, kind, child) is var node && (kind != XPathNodeType.Text || node.HasText()))
            {
                children.Add(node);
            }
        }
    }

    private bool HasText() =>
        Pieces().Any(MayHaveText)
        && !(
            Tree.Space is { } space
            && Pieces().All(piece => piece is XmlWhitespace)
            && space.Strips(Parent!.Dom.LocalName, Parent.Dom.NamespaceURI)
        );

    // XPath has no empty text. But one with marks stays: it holds its associations, and to learn its value would open a file.
    private bool MayHaveText(XmlNode piece) =>
        piece is not IValueNode { Stored: "" }
        || Tree.Document.GetAssociations(piece).Any(association => association.IsValueSource || Tree.Scope.ShowsAssociations);

    private IEnumerable<(string Prefix, string Uri)> InScope()
    {
        for (var node = this; node is not null; node = node.Parent)
        {
            foreach (var binding in node.Dom is XmlElement element ? Namespaces.BoundBy(element) : [])
            {
                yield return binding;
            }
        }

        yield return ("xml", XmlName.Xml);
    }

    /// <summary>What the nodes of one navigator share.</summary>
    internal sealed class View(SixmlDocument document, MarkScope scope, SpaceRules? space)
    {
        private readonly Dictionary<(string, string), XmlAttribute> declarations = [];

        public SixmlDocument Document => document;

        public MarkScope Scope => scope;

        public SpaceRules? Space => space;

        /// <summary>Stands for every context until its children are asked for.</summary>
        public XmlElement Context { get; } = Contexts.Empty(document);

        public XmlAttribute Declaration((string Prefix, string Uri) binding)
        {
            if (!declarations.TryGetValue(binding, out var declaration))
            {
                declarations[binding] = declaration = document.CreateAttribute(
                    binding.Prefix.Length == 0 ? "xmlns" : $"xmlns:{binding.Prefix}"
                );
                declaration.Value = binding.Uri;
            }

            return declaration;
        }
    }
}
