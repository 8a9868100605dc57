using System.Xml;
using Rewriter.Diagnostics;
using Rewriter.Text;
using Rewriter.Trees;

namespace Rewriter.Marks.Dom;

/// <summary>Builds a Sixml document in one pass, attaching each association to its node rather than making it a child.</summary>
internal sealed class SixmlReader(XmlReader reader, string file, SixmlDocument document)
{
    private Place Here =>
        reader is IXmlLineInfo line ? new Place(file, line.LineNumber, Math.Max(0, line.LinePosition - 1)) : new Place(file);

    public static void Read(XmlReader reader, string file, SixmlDocument document)
    {
        try
        {
            new SixmlReader(reader, file, document).ReadDocument();
        }
        catch (XmlException failure)
        {
            var place = new Place(file, failure.LineNumber, failure.LinePosition);
            throw new RewriterException("bad-xml", place, failure.Message, "Make the file well-formed XML.", cause: failure);
        }
    }

    private static RewriterException Bad(Place place, string message, string remedy) => new("bad-association", place, message, remedy);

    private void ReadDocument()
    {
        var more = reader.ReadState == ReadState.Interactive || reader.Read();
        for (; more && reader.NodeType != XmlNodeType.EndElement; more = reader.Read())
        {
            if (reader.NodeType is not (XmlNodeType.XmlDeclaration or XmlNodeType.Whitespace))
            {
                document.AppendChild(
                    ReadPart(insideAssociation: false) is { Kind: null } part
                        ? part.Node
                        : throw Bad(Here, "The root element is a mark association.", "Put it inside the element that it belongs to.")
                );
            }
        }
    }

    private Part ReadPart(bool insideAssociation) =>
        reader.NodeType switch
        {
            XmlNodeType.Element => ReadElement(insideAssociation),
            XmlNodeType.Whitespace => new(document.CreateWhitespace(reader.Value)),
            XmlNodeType.SignificantWhitespace => new(document.CreateSignificantWhitespace(reader.Value)),
            XmlNodeType.Text => new(document.CreateTextNode(reader.Value)),
            XmlNodeType.CDATA => new(document.CreateCDataSection(reader.Value)),
            XmlNodeType.Comment => new(document.CreateComment(reader.Value)),
            XmlNodeType.ProcessingInstruction => new(document.CreateProcessingInstruction(reader.Name, reader.Value)),
            XmlNodeType.DocumentType => new(document.CreateDocumentType(reader.Name, reader["PUBLIC"], reader["SYSTEM"], reader.Value)),
            _ => throw new XmlException($"The reader must expand entities, and gave the {reader.NodeType} '{reader.Name}'."),
        };

    private Part ReadElement(bool insideAssociation)
    {
        if (reader.Depth >= Limits.MarkupDepth)
        {
            throw Limits.Exceeded(Here, Limits.MarkupDepth, "levels of elements", "Make the document flatter.");
        }

        var kind = AssociationMarkup.KindAt(reader, () => Here);
        if (kind is null && !insideAssociation && reader.NamespaceURI == SixmlDocument.Namespace && reader.Depth > 0)
        {
            throw AssociationMarkup.UnknownType(reader.Name, Here);
        }

        var element = document.CreateElement(reader.Prefix, reader.LocalName, reader.NamespaceURI);
        var part = new Part(element, kind, kind is null ? null : Here, reader.XmlSpace == XmlSpace.Preserve);
        var isEmpty = reader.IsEmptyElement;
        while (reader.MoveToNextAttribute())
        {
            element.Attributes.Append(document.CreateAttribute(reader.Prefix, reader.LocalName, reader.NamespaceURI)).Value = reader.Value;
        }

        var inside = new List<Part>();
        while (!isEmpty && reader.Read() && reader.NodeType != XmlNodeType.EndElement)
        {
            inside.Add(ReadPart(insideAssociation || kind is not null));
        }

        if (kind is null)
        {
            Fill(element, inside);
        }

        return kind is null ? part : part with { Inside = inside };
    }

    private void Fill(XmlElement element, List<Part> parts)
    {
        for (var i = 0; i < parts.Count; i++)
        {
            if (parts[i].Kind is not null)
            {
                Associate(element, parts[i]);
            }
            else if (!IsLayout(parts, i, isFirst: !element.HasChildNodes))
            {
                element.AppendChild(parts[i].Node);
            }
        }
    }

    // A line break that only puts an association on a line of its own. Between a wrapped text and other content it is a word space.
    private static bool IsLayout(List<Part> parts, int at, bool isFirst) =>
        parts[at].Node is XmlWhitespace space
        && Layout.Is(space.Data)
        && (
            at + 1 < parts.Count
                ? parts[at + 1] is { Kind: { } next, KeepsSpace: false }
                    && (isFirst || next is AssociationKind.EMark or AssociationKind.AMark)
                : at > 0 && parts[at - 1] is { Kind: not null, KeepsSpace: false }
        );

    private void Associate(XmlElement owner, Part association)
    {
        var (marks, wrapped) = (new List<(XmlElement Element, Place Place)>(), new List<XmlNode>());
        Unwrap(association, marks, wrapped);
        var target = association.Kind switch
        {
            AssociationKind.EMark or AssociationKind.AMark when wrapped.Exists(node => !string.IsNullOrWhiteSpace(node.Value)) => throw Bad(
                association.Place!,
                $"{association.Node.Name} holds text.",
                "To mark a text, wrap it in sixml:TMark."
            ),
            AssociationKind.EMark => owner,
            AssociationKind.AMark => TargetOf(association, owner),
            _ => owner.AppendChild(Wrapped(association, wrapped))!,
        };
        foreach (var (element, place) in marks)
        {
            if (document.Attach(new MarkAssociation(target, element, place)).IsValueSource && target is XmlElement)
            {
                throw Bad(
                    place,
                    $"{element.Name} is a value source, but an element has no value.",
                    "Write sixml:TMark to supply its text."
                );
            }
        }
    }

    // Several marks on one node are nested associations, or several descriptors in one. They count in the order of the descriptors.
    private static void Unwrap(Part association, List<(XmlElement, Place)> marks, List<XmlNode> wrapped)
    {
        var (element, current) = ((XmlElement)association.Node, (XmlElement?)null);
        element.RemoveAttribute("space", XmlName.Xml);
        foreach (var part in association.Inside!)
        {
            if (part.Kind is not null)
            {
                Unwrap(part.Kind == association.Kind ? part : throw Nested(part, element), marks, wrapped);
            }
            else if (Descriptors.IsDescriptor(part.Node))
            {
                current = current is null ? element : (XmlElement)element.CloneNode(deep: false);
                current.AppendChild(part.Node);
                marks.Add((current, association.Place!));
            }
            else if (IsWrapped(part.Node, association.Kind))
            {
                wrapped.Add(part.Node);
            }
            else if (part.Node is not { LocalName: Contexts.Name, NamespaceURI: SixmlDocument.Namespace })
            {
                // A context that was written out is dropped, to be read afresh. Anything else is the user's and stays.
                element.AppendChild(part.Node);
            }
        }

        if (current is null)
        {
            marks.Add((element, association.Place!));
        }
    }

    private static RewriterException Nested(Part inner, XmlElement outer) =>
        Bad(inner.Place!, $"{inner.Node.Name} stands inside {outer.Name}, an association of another type.", "Put them side by side.");

    private static bool IsWrapped(XmlNode node, AssociationKind? kind) =>
        node switch
        {
            XmlComment => kind == AssociationKind.CommentMark,
            XmlProcessingInstruction => kind == AssociationKind.PIMark,
            _ => node is XmlCharacterData,
        };

    private XmlNode Wrapped(Part association, List<XmlNode> nodes)
    {
        var content = nodes.FindAll(node => node is not XmlWhitespace);
        return (association.Kind, content) switch
        {
            (AssociationKind.CommentMark, [XmlComment]) or (AssociationKind.PIMark, [XmlProcessingInstruction]) => content[0],
            (AssociationKind.CommentMark or AssociationKind.PIMark, _) => throw Bad(
                association.Place!,
                $"{association.Node.Name} does not wrap one comment or processing instruction.",
                "Put just that in it, and a descriptor."
            ),
            (_, [XmlCDataSection]) => content[0],
            (AssociationKind.CDataMark, _) => document.CreateCDataSection(TextOf(nodes, association.KeepsSpace)),
            _ => document.CreateTextNode(TextOf(nodes, association.KeepsSpace)),
        };
    }

    private static string TextOf(List<XmlNode> nodes, bool keepsSpace) =>
        string.Concat(nodes.Select(node => node.Value)) is var text && keepsSpace ? text : Layout.Trim(text);

    private static XmlAttribute TargetOf(Part association, XmlElement owner)
    {
        var name = AssociationMarkup.Setting((XmlElement)association.Node, AssociationMarkup.Target)
            ?? throw Bad(association.Place!, $"{association.Node.Name} has no sixml:target.", "Name an attribute of its parent there.");
        if (owner.GetAttributeNode(name) is { } target && !Namespaces.IsDeclaration(target))
        {
            return target;
        }

        throw Bad(
            association.Place!,
            $"{owner.Name} has no attribute {Characters.Quote(name)} for {association.Node.Name} to mark.",
            Spelling.Likely(name, Namespaces.AttributesOf(owner).Select(other => other.Name)) is { } likely
                ? $"Did you mean '{likely}'?"
                : "Add the attribute, with an empty value if the mark supplies it."
        );
    }

    /// <summary>A node as it was read. An association has a kind, and what is inside it has yet to be sorted out.</summary>
    private readonly record struct Part(
        XmlNode Node,
        AssociationKind? Kind = null,
        Place? Place = null,
        bool KeepsSpace = false,
        List<Part>? Inside = null
    );
}
