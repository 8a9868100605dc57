using System.Xml;
using Rewriter.Navigation.Querying;
using Rewriter.Trees;

namespace Rewriter.Marks.Dom;

/// <summary>Writes nodes of a Sixml document, with as much of their associations as a scope shows, in the form that is read.</summary>
/// <param name="document">The document that the nodes belong to.</param>
/// <param name="xml">Where to write.</param>
/// <param name="scope">What to show.</param>
/// <param name="reconstitutes">Whether values come from their marks, rather than as they are stored.</param>
/// <param name="cancellation">Stops it.</param>
internal sealed class SixmlWriter(
    SixmlDocument document,
    XmlWriter xml,
    MarkScope scope,
    bool reconstitutes,
    CancellationToken cancellation
)
{
    public static XmlWriterSettings Settings
    {
        get
        {
            var settings = NodeXml.Settings;
            (settings.OmitXmlDeclaration, settings.ConformanceLevel) = (false, ConformanceLevel.Document);
            return settings;
        }
    }

    public static SixmlWriter Condensed(SixmlDocument document, XmlWriter xml) =>
        new(document, xml, MarkScope.Descriptors, reconstitutes: false, CancellationToken.None);

    public void Write(XmlNode node)
    {
        cancellation.ThrowIfCancellationRequested();
        if (node is XmlElement element)
        {
            WriteElement(element);
        }
        else if (node is XmlDocument)
        {
            WriteChildren(node);
        }
        else if (AssociationsOf(node) is [var outer, ..] all)
        {
            // The first association wraps the node, and holds the others after its own descriptor.
            Start(outer.Element, keepsSpace: IsBlank(node.PreviousSibling) || IsBlank(node.NextSibling) || HasLayout(node));
            WriteValue(node);
            WriteInside(outer);
            foreach (var inner in all.Skip(1))
            {
                Write(inner);
            }

            xml.WriteEndElement();
        }
        else
        {
            WriteValue(node);
        }
    }

    public void Write(MarkAssociation association, bool keepsSpace = false)
    {
        Start(association.Element, keepsSpace);
        WriteInside(association);
        xml.WriteEndElement();
    }

    private bool IsBlank(XmlNode? sibling) =>
        sibling is XmlWhitespace or XmlText && AssociationsOf(sibling).Count == 0 && Layout.IsBlank(sibling.Value);

    private bool HasLayout(XmlNode node) => node is XmlText && ValueOf(node) is var text && Layout.Trim(text) != text;

    private IReadOnlyList<MarkAssociation> AssociationsOf(XmlNode node) => scope == MarkScope.Si ? [] : document.GetAssociations(node);

    private string ValueOf(XmlNode node) => !reconstitutes && node is IValueNode stored ? stored.Stored : node.Value!;

    // The paper's order: the children, then the attributes' associations, then the element's own.
    private void WriteElement(XmlElement element)
    {
        Start(element, keepsSpace: false);
        WriteChildren(element);
        var keepsSpace = IsBlank(element.LastChild);
        foreach (var association in Namespaces.AttributesOf(element).SelectMany(AssociationsOf).Concat(AssociationsOf(element)))
        {
            Write(association, keepsSpace);
            keepsSpace = false;
        }

        xml.WriteEndElement();
    }

    private void Start(XmlElement element, bool keepsSpace)
    {
        xml.WriteStartElement(element.Prefix, element.LocalName, element.NamespaceURI);
        foreach (var attribute in Namespaces.AttributesOf(element))
        {
            xml.WriteAttributeString(attribute.Prefix, attribute.LocalName, attribute.NamespaceURI, ValueOf(attribute));
        }

        if (keepsSpace)
        {
            xml.WriteAttributeString("xml", "space", XmlName.Xml, "preserve");
        }
    }

    private void WriteChildren(XmlNode parent)
    {
        for (var child = parent.FirstChild; child is not null; child = child.NextSibling)
        {
            Write(child);
        }
    }

    private void WriteInside(MarkAssociation association)
    {
        if (scope.ShowsDescriptors)
        {
            WriteChildren(association.Element);
        }

        if (scope == MarkScope.Context)
        {
            WriteElement(association.GetContext());
        }
    }

    private void WriteValue(XmlNode node)
    {
        switch (node)
        {
            case XmlText:
                xml.WriteString(ValueOf(node));
                break;
            case XmlCDataSection:
                xml.WriteCData(ValueOf(node));
                break;
            case XmlComment:
                xml.WriteComment(ValueOf(node));
                break;
            case XmlProcessingInstruction:
                xml.WriteProcessingInstruction(node.Name, ValueOf(node));
                break;

            // The writer makes its own declaration. A DTD has done its work once the values are filled in.
            case XmlDeclaration:
            case XmlDocumentType when reconstitutes:
                break;
            default:
                node.WriteTo(xml);
                break;
        }
    }
}
