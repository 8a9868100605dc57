using System.Text;
using Rewriter.Mappings;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Routing;
using Rewriter.Publishing.Tagging;
using Rewriter.Publishing.Tagging.Xml;
using Rewriter.Transformation;
using Rewriter.Trees;

namespace Rewriter.Publishing.Plain;

/// <summary>The plain plan: writes a mapping's full document by the slowest, surest way, one node at a time.</summary>
internal sealed class PlainWriter(BoundMapping mapping, PlainReader reader, Hooks hooks, Drafts drafts, Style style, Action report)
{
    private readonly Draft draft = drafts[0];

    public void Write()
    {
        drafts.Begin();
        Write(mapping.Tree.Root, null);
        drafts.End();
    }

    private void Write(TagNode node, RowValues? outer)
    {
        Nesting.Check(node);
        var scopes = node.Rows is null ? [outer] : reader.Rows(node, outer).Cast<RowValues?>();
        foreach (var scope in scopes)
        {
            if (reader.WhereHolds(node, scope) && (node.Filter is null || hooks.Reading.Conditions!(node.Filter, [scope])[0]))
            {
                WriteOne(node.IsTooDeep ? throw Nesting.TooDeep(node) : node, scope);
            }

            report();
        }
    }

    private void WriteOne(TagNode node, RowValues? scope)
    {
        if (node.Kind == TagKind.Mount)
        {
            new MountWriter(hooks.Mounts, drafts, style, report).Copy(KeptNode.Whole(node), 0);
            return;
        }

        var (text, buffer) = (TextOf(node, scope), draft.Buffer);
        if (text is null && node.Definition.Null == NullRule.Omit && node.Parent is not null)
        {
            return;
        }

        if (node.Kind == TagKind.Attribute)
        {
            buffer.Write($" {node.Name}=\"");
            WriteText(node, scope, text, TextPlace.Attribute);
            buffer.Write("\"");
            return;
        }

        buffer.Write(node.Parent is null ? $"<{node.Name}{style.RootDeclarations}" : $"{style.Margin(node.Depth)}<{node.Name}");
        WriteAll(node.Children.Where(child => child.Kind == TagKind.Attribute), scope);
        buffer.Write(text is null && node.Definition.Null == NullRule.Nil ? $"{style.Nil}>" : ">");
        var opened = draft.Bytes;
        buffer.Write(node.Definition.CData && text is [_, ..] ? "<![CDATA[" : "");
        WriteText(node, scope, text, node.Definition.CData ? TextPlace.CData : TextPlace.Content);
        buffer.Write(node.Definition.CData && text is [_, ..] ? "]]>" : "");
        WriteAll(node.Children.Where(child => child.Kind != TagKind.Attribute), scope);
        var isEmpty = draft.Bytes == opened;
        buffer.Length -= isEmpty ? 1 : 0;
        buffer.Write(isEmpty ? "/>" : $"{(node.HasText ? "" : style.Margin(node.Depth))}</{node.Name}>");
        if (node.Rows is not null)
        {
            draft.AddRow();
            drafts.SendIfDue(0);
        }
    }

    private void WriteAll(IEnumerable<TagNode> nodes, RowValues? scope)
    {
        foreach (var node in nodes)
        {
            Write(node, scope);
        }
    }

    private void WriteText(TagNode node, RowValues? scope, string? text, TextPlace place)
    {
        if (Escaping.Write(draft.Buffer, text ?? "", place) is > 0 and var replaced)
        {
            draft.Replaced = draft.Replaced.Plus(new(replaced, new(node, "")));
        }
    }

    // Null for NULL, and empty for a node without text.
    private string? TextOf(TagNode node, RowValues? scope)
    {
        string? Read(BoundColumn value) => value.Owner is null ? mapping.Parameter(value.Column).Text : scope!.Of(value.Owner).Text(value.Column);

        return node.Value is { } value ? Read(value)
            : node.Definition.Mark is not { } mark ? node.Definition.Constant ?? ""
            : node.MarkColumns.TryGetValue("doc", out var document) && Read(document) is null ? null
            : hooks.Marks!(node, [.. mark.Fields.Select(field => field.Constant ?? Read(node.MarkColumns[field.Name]))]);
    }
}
