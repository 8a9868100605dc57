using System.Text;
using Rewriter.Mappings;
using Rewriter.Trees;

namespace Rewriter.Publishing.Sinks.Xml;

/// <summary>A node's markup, encoded once.</summary>
internal sealed class Template
{
    public Template(TagNode node, Style style)
    {
        var isAttribute = node.Kind == TagKind.Attribute;
        var (early, late) = style.DeclarationsOf(node);
        var start = isAttribute ? $" {node.Name}=\"" : $"{(node.Parent is null ? "" : style.Margin(node.Depth))}<{node.Name}{early}";
        (Name, Start, Closing) = (node.Name.ToString(), Encoding.UTF8.GetBytes(start), Encoding.UTF8.GetBytes($"{late}>"));
        NullClosing = node.Definition.Null == NullRule.Nil ? [.. Encoding.UTF8.GetBytes(style.Nil), .. Closing] : Closing;
        Opening = isAttribute ? Start : [.. Start, .. Closing];
        End = Encoding.UTF8.GetBytes(isAttribute ? "\"" : $"{(node.HasText ? "" : style.Margin(node.Depth))}</{node.Name}>");
        Place =
            isAttribute ? TextPlace.Attribute
            : node.Definition.CData && style.Top is null ? TextPlace.CData
            : TextPlace.Content;
    }

    public string Name { get; }

    public TextPlace Place { get; }

    /// <summary><c>&lt;name</c>, before any attributes.</summary>
    public byte[] Start { get; }

    /// <summary>The rest of the start tag, after them.</summary>
    public byte[] Closing { get; }

    public byte[] NullClosing { get; }

    /// <summary>All that comes before the text, if there are no attributes.</summary>
    public byte[] Opening { get; }

    public byte[] End { get; }
}
