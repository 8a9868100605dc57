using System.Xml;
using Rewriter.Diagnostics;
using Rewriter.Text;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Workloads.Xslt.Reading;

/// <summary>Reads one file of a stylesheet into a tree, without the white space that XSLT ignores.</summary>
internal sealed class XslReader
{
    private static readonly ExpandedName NoName = new("", "", "text");

    private readonly string text;
    private readonly LineMap lines;
    private readonly XmlReader xml;

    private XslReader(WorkloadFile file, XmlReader xml) =>
        (text, lines, this.xml) = (file.Text, new LineMap(file.Text, new Place(file.Name)), xml);

    private int Offset => xml is IXmlLineInfo at ? lines.OffsetOf(at.LineNumber, at.LinePosition) : 0;

    public static XslNode Read(WorkloadFile file, ModuleResolver modules)
    {
        try
        {
            using var xml = modules.Open(file);
            xml.MoveToContent();
            var root = new XslReader(file, xml).ReadElement(null);
            while (xml.Read())
            {
                // Only to find what is malformed after the root.
            }

            return root;
        }
        catch (XmlException error)
            when (error.Message.Contains(nameof(XmlReaderSettings.MaxCharactersFromEntities), StringComparison.Ordinal))
        {
            var limit = ModuleResolver.EntityCharacters(file);
            throw Limits.Exceeded(new(file.Name), limit, "characters from entities", "Use variables or named templates for long texts.");
        }
        catch (XmlException error)
        {
            throw Malformed(file, error, modules.IsOnDisk);
        }
    }

    private XslNode ReadElement(XslNode? parent)
    {
        var place = lines.At(Math.Max(Offset - 1, 0));
        if (xml.Depth >= Limits.Nesting)
        {
            throw Limits.Exceeded(place, Limits.Nesting, "levels of nesting", "Move the inner part to a named template.");
        }

        var (node, isEmpty) = (new XslNode(parent, new ExpandedName(xml.NamespaceURI, xml.LocalName, xml.Name), place), xml.IsEmptyElement);
        while (xml.MoveToNextAttribute())
        {
            ReadAttribute(node);
        }

        if (node.Standard("xpath-default-namespace") is { } uri && !node.IsVersion1)
        {
            node.Context = node.Context.With("", uri.Text.Trim());
        }

        while (!isEmpty && xml.Read() && xml.NodeType != XmlNodeType.EndElement)
        {
            if (xml.NodeType == XmlNodeType.Element)
            {
                node.Children.Add(ReadElement(node));
            }
            else if (IsKeptText(node))
            {
                node.Children.Add(new XslNode(node, NoName, lines.At(Offset)) { Text = Placed(xml.Value, Offset) });
            }
        }

        return node;
    }

    private bool IsKeptText(XslNode parent) =>
        xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA or XmlNodeType.Whitespace or XmlNodeType.SignificantWhitespace
        && (parent.Kind == "text" || xml.XmlSpace == XmlSpace.Preserve || xml.Value.AsSpan().ContainsAnyExcept(" \t\r\n"));

    private void ReadAttribute(XslNode node)
    {
        if (xml.Prefix == "xmlns")
        {
            node.Context = node.Context.With(xml.LocalName, xml.Value);
        }
        else if (xml.Name != "xmlns")
        {
            var valueStart = Offset + text.AsSpan(Math.Min(Offset, text.Length)).IndexOfAny('"', '\'') + 1;
            node.Attributes[new ExpandedName(xml.NamespaceURI, xml.LocalName, xml.Name).Key] = Placed(xml.Value, valueStart);
        }
    }

    // A reference such as &lt; is one character of the value and several of the file.
    private PlacedText Placed(string value, int start)
    {
        var offsets = new Lazy<int[]>(() =>
        {
            var all = new int[value.Length + 1];
            for (var (i, at) = (0, start); i < all.Length; i++)
            {
                all[i] = at;
                at = at < text.Length && text[at] == '&' ? Math.Max(text.IndexOf(';', at), at) + 1 : at + 1;
            }

            return all;
        });
        return new PlacedText(value, offset => lines.At(offsets.Value[Math.Min(offset, value.Length)]));
    }

    private static RewriterException Malformed(WorkloadFile file, XmlException error, bool allowsDtd)
    {
        var place = new Place(file.Name, error.LineNumber, error.LinePosition);
        var offset = new LineMap(file.Text, new Place(file.Name)).OffsetOf(error.LineNumber, error.LinePosition);
        var hasDtd = file.Text.Contains("<!DOCTYPE", StringComparison.Ordinal);
        return hasDtd && !allowsDtd && error.LineNumber == 0
                ? Error("A stylesheet that is given as text may not have a DOCTYPE.", "Remove it; write &#160; and the like for entities.")
            : hasDtd && error.InnerException is not null
                ? Error("The DOCTYPE refers to another file, which is not opened.", "Copy its declarations here, or use xsl:include.")
            : offset < file.Text.Length && Characters.Lookalike(file.Text[offset]) is var (name, mend) ? Error($"This is {name}.", mend)
            : Error($"This is not well-formed XML: {error.Message.Split(" Line ")[0]}", "Correct it. In a value, < is written &lt;.");

        RewriterException Error(string message, string remedy) => new("bad-xml", place, message, remedy, cause: error);
    }
}
