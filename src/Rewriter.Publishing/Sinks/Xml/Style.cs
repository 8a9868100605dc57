using System.Text;
using Rewriter.Mappings;
using Rewriter.Trees;

namespace Rewriter.Publishing.Sinks.Xml;

/// <summary>What the markup of one mapping's documents has in common: namespaces and indentation.</summary>
/// <param name="Mapping">The mapping.</param>
/// <param name="Indents">Whether it is for people.</param>
/// <param name="Top">For an item of a query's answer, its element. An item is spelt as <c>XmlWriter</c> spells those of other sources.</param>
internal sealed record Style(Mapping Mapping, bool Indents, TagNode? Top = null)
{
    public byte[] EmptyEnd { get; } = Top is null ? [.. "/>"u8] : [.. " />"u8];

    public bool UsesHex => Top is not null;

    public string DefaultNamespace => Mapping.Namespaces.FirstOrDefault(known => known.Prefix.Length == 0).Uri ?? "";

    /// <summary>The attributes that make an element nil.</summary>
    public string Nil =>
        NilPrefix(Mapping) is var (prefix, isDeclared) && isDeclared ? $" {prefix}:nil=\"true\""
        : Top is null ? $"{Declaration(prefix, XmlName.SchemaInstance)} {prefix}:nil=\"true\""
        : $" {prefix}:nil=\"true\"{Declaration(prefix, XmlName.SchemaInstance)}";

    /// <summary>The prefix of <c>nil</c>, and whether the root declares it; if not, each nil element does.</summary>
    public static (string Prefix, bool IsDeclared) NilPrefix(Mapping mapping) =>
        mapping.Namespaces.FirstOrDefault(known => known is { Prefix.Length: > 0, Uri: XmlName.SchemaInstance }).Prefix is { } declared
            ? (declared, true)
            : ("xsi", false);

    public static string Declaration(string prefix, string uri)
    {
        var escaped = new XmlBuffer(0);
        Escaping.Write(escaped, uri, TextPlace.Attribute);
        return $" xmlns{(prefix.Length == 0 ? "" : ":")}{prefix}=\"{Encoding.UTF8.GetString(escaped.From(0))}\"";
    }

    /// <summary>
    /// The namespaces that an element declares before its attributes, and after them. The root declares all the mapping's, so that full
    /// and partial documents have the same namespace nodes. In an item below the root, each is declared where it is first used.
    /// </summary>
    public (string Early, string Late) DeclarationsOf(TagNode node)
    {
        bool IsInScope(TagNode inner) => inner != Top && (inner.Parent!.Name.Prefix == node.Name.Prefix || IsInScope(inner.Parent));

        var all = node.Parent is null ? Mapping.Namespaces.Where(known => known.Prefix != "xml") : [];
        var declared = string.Concat(all.Select(known => Declaration(known.Prefix, known.Uri)));
        return Top is null ? (declared, "")
            : Top.Parent is null || node.Name is { Namespace: "" or XmlName.Xml } || IsInScope(node) ? ("", declared)
            : ("", Declaration(node.Name.Prefix, node.Name.Namespace));
    }

    /// <summary>What comes before a tag at a depth.</summary>
    public string Margin(int depth) => Indents ? $"\n{new string(' ', 2 * depth)}" : "";
}
