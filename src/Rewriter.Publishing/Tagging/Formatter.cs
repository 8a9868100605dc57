using System.Buffers;
using System.Text;
using Rewriter.Mappings;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Routing;
using Rewriter.Publishing.Tagging.Xml;
using Rewriter.Trees;

namespace Rewriter.Publishing.Tagging;

/// <summary>Turns the rows in scope into markup. It knows nothing of clients: what it writes once is copied to all who want it.</summary>
internal sealed class Formatter(RowScope scope, MarkReader? marks)
{
    private readonly ArrayBufferWriter<byte> scratch = new();

    /// <summary>The forbidden characters that it has replaced since this was last reset.</summary>
    public Replacements Replaced { get; set; }

    /// <summary>Whether a failure is a mark's, and so concerns only the clients that want the mark.</summary>
    public bool IsResolving { get; set; }

    /// <summary>The node's text, or NULL. A node without text has an empty one.</summary>
    public Cell TextOf(Template node) =>
        node.HasColumn ? scope[node.Slot]
        : node.Constant is not null || !node.HasText ? new Cell(ValueClass.Text, node.Constant)
        : Resolve(node);

    /// <summary>Writes a node with all below it, which must be uniform. Gives whether the node is there.</summary>
    public bool WriteWhole(Template node, XmlBuffer buffer)
    {
        var text = TextOf(node);
        if (text.IsNull && node.OnNull == NullRule.Omit)
        {
            return false;
        }

        if (node.Kind == TagKind.Attribute)
        {
            buffer.Write(node.Opening);
            WriteText(node, text, buffer);
            buffer.Write(node.End);
            return true;
        }

        if (node.Attributes.Length == 0 && !text.IsNull)
        {
            buffer.Write(node.Opening);
        }
        else
        {
            buffer.Write(node.Start);
            WriteAll(node.Attributes, buffer);
            CloseStartTag(node, text, buffer);
        }

        var opened = buffer.Length;
        if (node.HasText)
        {
            WriteText(node, text, buffer);
        }
        else
        {
            WriteAll(node.Content, buffer);
        }

        End(node, buffer, opened);
        return true;
    }

    public static void CloseStartTag(Template node, Cell text, XmlBuffer buffer)
    {
        if (text.IsNull)
        {
            buffer.Write(node.Nil);
        }

        buffer.Write(">"u8);
    }

    /// <summary>Ends an element whose start tag ended at <paramref name="opened"/>.</summary>
    public static void End(Template node, XmlBuffer buffer, int opened)
    {
        if (buffer.Length == opened)
        {
            buffer.Length--;
            buffer.Write("/>"u8);
        }
        else
        {
            buffer.Write(node.End);
        }
    }

    public void WriteText(Template node, Cell cell, XmlBuffer buffer)
    {
        var text = ValueText.Of(cell, scratch);
        if (node.Place != TextPlace.CData && cell.Class is not (ValueClass.Text or ValueClass.PaddedText))
        {
            buffer.Write(text);
        }
        else if (!text.IsEmpty)
        {
            WriteEscaped(node, text, buffer);
        }
    }

    private void Note(Template node, int replaced)
    {
        if (replaced > 0)
        {
            Replaced = Replaced.Plus(new(replaced, Replaced.First ?? Locate(node)));
        }
    }

    private void WriteAll(Template[] nodes, XmlBuffer buffer)
    {
        foreach (var node in nodes)
        {
            if (node.Shared.Guard?.Holds(scope) == false)
            {
                continue;
            }

            // The commonest node by far, written without a call.
            if (node.IsVerbatim && scope[node.Slot] is { Class: ValueClass.Integer or ValueClass.Literal } value)
            {
                buffer.Write(node.Opening);
                buffer.Write(value.Bytes);
                buffer.Write(node.End);
            }
            else
            {
                WriteWhole(node, buffer);
            }
        }
    }

    private void WriteEscaped(Template node, ReadOnlySpan<byte> text, XmlBuffer buffer)
    {
        var isCData = node.Place == TextPlace.CData;
        buffer.Write(isCData ? "<![CDATA["u8 : []);
        Note(node, Escaping.WriteUnchecked(buffer, text, node.Place));
        buffer.Write(isCData ? "]]>"u8 : []);
    }

    private Cell Resolve(Template template)
    {
        var node = template.Node;
        string? Read(BoundColumn column) =>
            column.Owner is null
                ? template.Shared.Level.Session.Bound.Parameter(column.Column).Text
                : ValueText.AsString(scope[template.Shared.Slots[column]]);

        if (node.MarkColumns.TryGetValue("doc", out var document) && Read(document) is null)
        {
            return default;
        }

        var fields = node.Definition.Mark!.Fields.Select(field => field.Constant ?? Read(node.MarkColumns[field.Name])).ToArray();
        IsResolving = true;
        var text = (marks ?? throw new InvalidOperationException("No reader of marks was given."))(node, fields);
        IsResolving = false;
        return new(ValueClass.Text, Encoding.UTF8.GetBytes(text));
    }

    private Origin Locate(Template template)
    {
        var row = scope.ValuesAt(template.Shared.Level.Depth);
        var key = row
            ?.Node.Rows!.Key.Where(template.Shared.Level.Columns.Contains)
            .Select(column => $"{column.Label} = {row.Text(column) ?? "NULL"}");
        return new(template.Node, Escaping.Clean(string.Join(", ", key ?? [])));
    }
}
