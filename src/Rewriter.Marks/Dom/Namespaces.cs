using System.Xml;

namespace Rewriter.Marks.Dom;

/// <summary>The DOM keeps namespace declarations as attributes, and may leave out those that its names imply.</summary>
internal static class Namespaces
{
    public static bool IsDeclaration(XmlAttribute attribute) => attribute.NamespaceURI == "http://www.w3.org/2000/xmlns/";

    public static IEnumerable<XmlAttribute> AttributesOf(XmlNode node) =>
        node is XmlElement { HasAttributes: true } ? node.Attributes!.Cast<XmlAttribute>() : [];

    /// <summary>The prefixes that an element declares or uses.</summary>
    public static IEnumerable<(string Prefix, string Uri)> BoundBy(XmlElement element) =>
        AttributesOf(element)
            .Where(attribute => attribute.Prefix.Length > 0 || IsDeclaration(attribute))
            .Select(attribute =>
                IsDeclaration(attribute)
                    ? (attribute.Prefix.Length == 0 ? "" : attribute.LocalName, attribute.Value)
                    : (attribute.Prefix, attribute.NamespaceURI)
            )
            .Append((element.Prefix, element.NamespaceURI));
}
