using System.Text;
using Rewriter.Mappings;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Routing;
using Rewriter.Publishing.Tagging.Xml;
using Rewriter.Trees;

namespace Rewriter.Publishing.Tagging;

/// <summary>A node's markup, encoded once.</summary>
internal sealed class Template
{
    private readonly Style style;
    private Template[]? content;

    public Template(SharedNode shared, Style style)
    {
        shared.Build();
        var node = shared.Node;
        IsTooDeep = node.IsTooDeep;
        (Shared, Node, this.style, Kind, HasText) = (shared, node, style, node.Kind, node.HasText);
        var isAttribute = Kind == TagKind.Attribute;
        var start =
            isAttribute ? $" {node.Name}=\""
            : node.Parent is null ? $"<{node.Name}{style.RootDeclarations}"
            : $"{style.Margin(node.Depth)}<{node.Name}";
        Start = Encoding.UTF8.GetBytes(start);
        Opening = Encoding.UTF8.GetBytes(isAttribute ? start : $"{start}>");
        End = Encoding.UTF8.GetBytes(isAttribute ? "\"" : $"{(HasText ? "" : style.Margin(node.Depth))}</{node.Name}>");
        Place =
            isAttribute ? TextPlace.Attribute
            : node.Definition.CData ? TextPlace.CData
            : TextPlace.Content;

        // A document must have its root.
        OnNull = node.Parent is null && node.Definition.Null == NullRule.Omit ? NullRule.Empty : node.Definition.Null;
        Nil = OnNull == NullRule.Nil ? Encoding.UTF8.GetBytes(style.Nil) : [];
        if (node.Value is { Owner: not null } value && !IsTooDeep)
        {
            (Slot, HasColumn) = (shared.Slots[value], true);
        }
        else if (
            (node.Value is { } parameter ? shared.Level.Session.Bound.Parameter(parameter.Column).Text : node.Definition.Constant)
                is { } text
            && !IsTooDeep
        )
        {
            Constant = Encoding.UTF8.GetBytes(text);
        }

        IsVerbatim = HasColumn && Place != TextPlace.CData && shared.Children.Length == 0;
        Attributes = [.. shared.Children.Where(child => child.Node.Kind == TagKind.Attribute).Select(child => new Template(child, style))];
    }

    public SharedNode Shared { get; }

    public TagNode Node { get; }

    public TagKind Kind { get; }

    public bool IsTooDeep { get; }

    public bool HasText { get; }

    public bool HasColumn { get; }

    /// <summary>Whether it is just a printed number or date between two tags.</summary>
    public bool IsVerbatim { get; }

    public Slot Slot { get; }

    public byte[]? Constant { get; }

    public NullRule OnNull { get; }

    public TextPlace Place { get; }

    /// <summary><c>&lt;name</c>, before any attributes.</summary>
    public byte[] Start { get; }

    /// <summary>All that comes before the text, if there are no attributes.</summary>
    public byte[] Opening { get; }

    public byte[] End { get; }

    public byte[] Nil { get; }

    public Template[] Attributes { get; }

    /// <summary>Made on first use, since recursion is unrolled only as rows reach it.</summary>
    public Template[] Content =>
        content ??= [.. Shared.Children.Where(child => child.Node.Kind != TagKind.Attribute).Select(child => new Template(child, style))];
}
