using System.Xml.XPath;

namespace Rewriter.Publishing.Sinks.Xml;

/// <summary>Copies an element of another source, with the namespaces in scope there, and its comments and processing instructions.</summary>
internal static class ForeignElement
{
    private static readonly ImmutableSortedDictionary<string, string> NoDeclarations = ImmutableSortedDictionary.Create<string, string>(
        StringComparer.Ordinal
    );

    /// <summary>Gives how many characters it replaced.</summary>
    /// <param name="draft">Where to.</param>
    /// <param name="element">The element. It is not moved.</param>
    /// <param name="margin">What comes before it.</param>
    /// <param name="defaultNamespace">The one in force where it is put.</param>
    /// <param name="completed">Called after each node, when the buffer may be emptied.</param>
    public static int Copy(Draft draft, XPathNavigator element, string margin, string defaultNamespace, Action completed)
    {
        var (buffer, node, depth, replaced, tagEnd) = (draft.Buffer, element.Clone(), 0, 0, draft.Bytes);
        void EndTag(string markup, bool endsElement)
        {
            buffer.Write(markup);
            tagEnd = draft.Bytes;
            (endsElement ? draft.Outline : null)?.End(tagEnd);
        }

        buffer.Write(margin);
        while (true)
        {
            if (node.NodeType != XPathNodeType.Element)
            {
                replaced += CopyLeaf(buffer, node);
            }
            else
            {
                draft.Outline?.Start(node.Name, tagEnd, null);
                replaced += CopyStartTag(buffer, node, depth == 0 ? defaultNamespace : null);
                if (node.MoveToFirstChild())
                {
                    EndTag(">", endsElement: false);
                    depth++;
                    continue;
                }

                EndTag("/>", endsElement: true);
            }

            for (; depth > 0 && !node.MoveToNext(); depth--)
            {
                node.MoveToParent();
                buffer.Write("</"u8);
                buffer.Write(node.Name);
                EndTag(">", endsElement: true);
            }

            completed();
            if (depth == 0)
            {
                return replaced;
            }
        }
    }

    private static int CopyLeaf(XmlBuffer buffer, XPathNavigator node)
    {
        if (node.NodeType is not (XPathNodeType.Comment or XPathNodeType.ProcessingInstruction))
        {
            return Escaping.Write(buffer, node.Value, TextPlace.Content);
        }

        buffer.Write(
            node.NodeType == XPathNodeType.Comment
                ? $"<!--{node.Value}-->"
                : $"<?{node.Name}{(node.Value.Length == 0 ? "" : " ")}{node.Value}?>"
        );
        return 0;
    }

    private static int CopyStartTag(XmlBuffer buffer, XPathNavigator element, string? outerDefault)
    {
        buffer.Write("<"u8);
        buffer.Write(element.Name);
        var scope = outerDefault is null ? XPathNamespaceScope.Local : XPathNamespaceScope.ExcludeXml;
        var declared = NoDeclarations;
        for (var more = element.MoveToFirstNamespace(scope); more; more = element.MoveToNextNamespace(scope) || !element.MoveToParent())
        {
            declared = declared.SetItem(element.LocalName, element.Value);
        }

        // An element in no namespace must say so under a default one, and a navigator need not show that as a declaration.
        if (
            outerDefault is null
                ? element.Name == element.LocalName && element.NamespaceURI.Length == 0 && HasDefaultAround(element)
                : outerDefault.Length > 0
        )
        {
            declared = declared.ContainsKey("") ? declared : declared.Add("", "");
        }

        if (!declared.IsEmpty)
        {
            foreach (var (prefix, uri) in declared.Remove("xml"))
            {
                buffer.Write(Style.Declaration(prefix, uri));
            }
        }

        var replaced = 0;
        for (var more = element.MoveToFirstAttribute(); more; more = element.MoveToNextAttribute() || !element.MoveToParent())
        {
            buffer.Write(" "u8);
            buffer.Write(element.Name);
            buffer.Write("=\""u8);
            replaced += Escaping.Write(buffer, element.Value, TextPlace.Attribute);
            buffer.Write("\""u8);
        }

        return replaced;
    }

    private static bool HasDefaultAround(XPathNavigator element) =>
        element.Clone() is var parent && parent.MoveToParent() && parent.GetNamespace("").Length > 0;
}
