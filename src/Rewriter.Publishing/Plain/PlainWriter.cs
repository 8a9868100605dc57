using Rewriter.Mappings;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Sinks.Xml;
using Rewriter.Publishing.Walking;
using Rewriter.Transformation;
using Rewriter.Trees;

namespace Rewriter.Publishing.Plain;

/// <summary>The plain plan: writes a mapping's full document by the slowest, surest way, one node at a time.</summary>
internal sealed class PlainWriter(BoundMapping mapping, PlainReader reader, Hooks hooks, Drafts drafts, Style style, Action report)
{
    private readonly Draft draft = drafts[0];

    public void Write(TagNode node, RowValues? outer)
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
            new MountWriter(hooks.Mounts, drafts, style, report).Write(KeptNode.Whole(node), 0);
            return;
        }

        var buffer = draft.Buffer;
        var text =
            node.Value is { } value ? mapping.TextOf(value, scope)
            : node.Definition.Mark is not null ? hooks.MarkText(mapping, node, scope)
            : node.Definition.Constant ?? "";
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

        draft.Outline?.Start(node.Name.ToString(), draft.Bytes, null);
        buffer.Write(node.Parent is null ? $"<{node.Name}{style.DeclarationsOf(node).Early}" : $"{style.Margin(node.Depth)}<{node.Name}");
        WriteAll(node.Children.Where(child => child.Kind == TagKind.Attribute), scope);
        buffer.Write(text is null && node.Definition.Null == NullRule.Nil ? $"{style.Nil}>" : ">");
        var opened = draft.Bytes;
        WriteText(node, scope, text, node.Definition.CData ? TextPlace.CData : TextPlace.Content);
        WriteAll(node.Children.Where(child => child.Kind != TagKind.Attribute), scope);
        var isEmpty = draft.Bytes == opened;
        buffer.Length -= isEmpty ? 1 : 0;
        buffer.Write(isEmpty ? "/>" : $"{(node.HasText ? "" : style.Margin(node.Depth))}</{node.Name}>");
        draft.Outline?.End(draft.Bytes);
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

    private void WriteText(TagNode node, RowValues? scope, string? text, TextPlace place) =>
        draft.Replaced = draft.Replaced.Plus(Escaping.Write(draft.Buffer, text ?? "", place), node, scope);
}
