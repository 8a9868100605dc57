using System.Text;
using System.Xml.XPath;
using Rewriter.Trees;

namespace Rewriter.Mediation.Nodes;

/// <summary>What a variable is bound to: a node or a list of nodes.</summary>
internal abstract class Value
{
    public abstract Cursor<Node>? Items();
}

/// <summary>A node whose children are computed only when someone goes down to them.</summary>
internal abstract class Node : Value
{
    /// <summary>White space is <see cref="XPathNodeType.Text"/> like any other.</summary>
    public abstract XPathNodeType Kind { get; }

    public virtual XmlName Name => XmlName.None;

    /// <summary>The name as a document writes it.</summary>
    public virtual string QualifiedName => Name.ToString();

    public virtual string LocalName => Name.Local;

    public virtual string NamespaceUri => Name.Namespace;

    /// <summary>The string value.</summary>
    public virtual string Text =>
        string.Concat(Down().Items().Where(child => child.Kind is XPathNodeType.Element or XPathNodeType.Text).Select(child => child.Text));

    public virtual Cursor<Node>? Attributes() => null;

    /// <summary>All the namespaces in scope, but for <c>xml</c>.</summary>
    public virtual ImmutableArray<(string Prefix, string Uri)> Namespaces => [];

    public virtual Cursor<Node>? Down() => null;

    public sealed override Cursor<Node> Items() => Cursor.Only(this);

    /// <summary>The nodes as a parser would give them back: no text is empty, and none stands beside another.</summary>
    protected static Cursor<Node>? WithTextMerged(Cursor<Node>? at)
    {
        if (at is not { Current.Kind: XPathNodeType.Text })
        {
            return at is null ? null : new Merging(at.Current, at, isPast: false);
        }

        var text = new StringBuilder();
        for (; at is { Current.Kind: XPathNodeType.Text }; at = at.Right())
        {
            text.Append(at.Current.Text);
        }

        return text.Length == 0
            ? WithTextMerged(at)
            : new Merging(new Leaf(XPathNodeType.Text, XmlName.None, text.ToString()), at, isPast: true);
    }

    // Finding the end of a text has already moved past it.
    private sealed class Merging(Node node, Cursor<Node>? at, bool isPast) : Cursor<Node>(node)
    {
        public override Cursor<Node>? Right() => WithTextMerged(isPast ? at : at!.Right());
    }
}

/// <summary>A text or an attribute that no source holds.</summary>
internal sealed class Leaf(XPathNodeType kind, XmlName name, string text) : Node
{
    public override XPathNodeType Kind => kind;

    public override XmlName Name => name;

    public override string Text => text;
}
