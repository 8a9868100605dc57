using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using Rewriter.Mediation.Demands;
using Rewriter.Navigation;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Mediation.Sources;

/// <summary>
/// Streams the elements that child steps reach in an XML file, as one list of siblings. Each comes whole, and declares all the
/// namespaces in scope. A hole's id is the number of elements before it; going back reads the file from its start.
/// </summary>
/// <param name="path">The file.</param>
/// <param name="steps">A test for each level, from the root element down.</param>
/// <param name="check">Called with the open file after each reply is read, to throw if it has changed.</param>
internal sealed class FileElements(string path, ImmutableArray<NodeTest> steps, Action<FileStream> check) : IDocumentSource, IDisposable
{
    private const int ReplyNodes = 1024;

    private readonly Dictionary<(string, string, string), OpenName> names = [];
    private FileStream? file;
    private XmlReader? reader;

    // The elements given so far, and how many of the open ancestors passed their steps.
    private long given;
    private int matched;
    private int nodesRead;

    public Hole Root(CancellationToken cancellation = default) => new("0");

    public IReadOnlyList<OpenNode> Fill(Hole hole, CancellationToken cancellation = default)
    {
        var from = long.Parse(hole.Id, CultureInfo.InvariantCulture);
        try
        {
            return XmlFile.Reading(path, () => XmlFile.Parsing(path, () => Reply(from, cancellation)));
        }
        catch
        {
            // A reader that has failed reports the end of the file, which the next client would take for a complete list.
            reader = null;
            throw;
        }
    }

    public void Dispose() => file?.Dispose();

    private List<OpenNode> Reply(long from, CancellationToken cancellation)
    {
        if (reader is null || from < given)
        {
            (file ??= XmlFile.Open(path)).Position = 0;
            (reader, given, matched) = (XmlFile.ReaderOf(file), 0, 0);
        }

        var reply = new List<OpenNode>();
        for (nodesRead = 0; nodesRead < ReplyNodes && MoveToNextMatch(reader, cancellation); given++)
        {
            if (given >= from)
            {
                reply.Add(Element(reader, XmlNamespaceScope.ExcludeXml));
            }
        }

        check(file!);
        return reader.EOF ? reply : [.. reply, new Hole(given.ToString(CultureInfo.InvariantCulture))];
    }

    private bool MoveToNextMatch(XmlReader xml, CancellationToken cancellation)
    {
        while (Read(xml))
        {
            cancellation.ThrowIfCancellationRequested();
            matched = Math.Min(matched, xml.Depth);
            if (
                xml.NodeType == XmlNodeType.Element
                && xml.Depth == matched
                && matched < steps.Length
                && steps[matched].Includes(new(NodeKind.Element, xml.NamespaceURI, xml.LocalName))
                && ++matched == steps.Length
            )
            {
                return true;
            }
        }

        return false;
    }

    private OpenElement Element(XmlReader xml, XmlNamespaceScope scope)
    {
        var (name, isEmpty) = (NameOf(xml), xml.IsEmptyElement);
        var (attributes, children) = (ImmutableArray.CreateBuilder<OpenAttr>(0), ImmutableArray.CreateBuilder<OpenNode>(0));
        ImmutableArray<(string, string)> namespaces =
            scope == XmlNamespaceScope.Local && !xml.HasAttributes
                ? []
                : [.. ((IXmlNamespaceResolver)xml).GetNamespacesInScope(scope).Select(space => (space.Key, space.Value))];
        while (xml.MoveToNextAttribute())
        {
            if (xml.NamespaceURI != XNamespace.Xmlns.NamespaceName)
            {
                attributes.Add(new(NameOf(xml), xml.Value));
            }
        }

        while (!isEmpty && Read(xml) && xml.NodeType != XmlNodeType.EndElement)
        {
            children.Add(
                xml.NodeType switch
                {
                    XmlNodeType.Element => Element(xml, XmlNamespaceScope.Local),
                    XmlNodeType.Comment => new OpenComment(xml.Value),
                    XmlNodeType.ProcessingInstruction => new OpenInstruction(xml.Name, xml.Value),
                    _ => new OpenText(xml.Value),
                }
            );
        }

        nodesRead += 1 + children.Count;
        return new(name, attributes.DrainToImmutable(), children.DrainToImmutable()) { Namespaces = namespaces };
    }

    private bool Read(XmlReader xml) => xml.Read() && (xml.Depth <= Limits.SourceDepth ? true : throw FileSource.TooDeep(path));

    private OpenName NameOf(XmlReader xml) =>
        (xml.LocalName, xml.NamespaceURI, xml.Prefix) is var key && names.TryGetValue(key, out var name)
            ? name
            : names[key] = new(key.LocalName, key.NamespaceURI, key.Prefix);
}
