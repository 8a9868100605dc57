using System.Buffers;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Walking;

namespace Rewriter.Publishing.Sinks.Xml;

/// <summary>Writes XML in UTF-8. A piece is formatted into the draft of one client, and copied to the others'.</summary>
internal struct XmlSink(Drafts drafts, Style style, RowScope scope, MountWriter mounts) : ISink
{
    private readonly ArrayBufferWriter<byte> scratch = new();
    private readonly IOutlineSink? outline = drafts[0].Outline;
    private Template?[] templates = [];
    private Draft draft = drafts[0];
    private XmlBuffer buffer = drafts[0].Buffer;
    private int pieceStart;
    private Replacements replaced;

    public readonly Clients Alive => drafts.Alive;

    public void BeginPiece(Clients clients)
    {
        WriteTo(clients.First);
        pieceStart = buffer.Length;
    }

    public void EndPiece(Clients clients, bool isRow)
    {
        var piece = buffer.From(pieceStart);
        foreach (var client in clients)
        {
            if (drafts[client] is var other && other != draft)
            {
                other.Buffer.Write(piece);
                other.Opened = draft.Opened == buffer.Length ? other.Buffer.Length : other.Opened;
            }

            if (replaced.Count > 0)
            {
                other.Replaced = other.Replaced.Plus(replaced);
            }
        }

        replaced = replaced.Count > 0 ? default : replaced;
        foreach (var client in isRow ? clients : default)
        {
            drafts[client].AddRow();
            drafts.SendIfDue(client);
        }
    }

    public void Leaf(PlanNode node, Cell text)
    {
        var template = TemplateOf(node);
        if (template.Place == TextPlace.Attribute || (outline is null && !text.Bytes.IsEmpty && text.Class != ValueClass.PaddedText))
        {
            buffer.Write(template.Opening);
            WriteText(node, template, text);
            buffer.Write(template.End);
        }
        else
        {
            Start(node);
            Content(node, text);
            End(node);
        }
    }

    public void Start(PlanNode node)
    {
        var template = TemplateOf(node);
        outline?.Start(template.Name, draft.Bytes, node.IsRow ? scope : null);
        buffer.Write(template.Start);
    }

    public void Content(PlanNode node, Cell text)
    {
        var template = TemplateOf(node);
        buffer.Write(text.IsNull ? template.NullClosing : template.Closing);
        draft.Opened = buffer.Length;
        if (!text.Bytes.IsEmpty)
        {
            WriteText(node, template, text);
        }
    }

    public void End(PlanNode node)
    {
        var isEmpty = buffer.Length == draft.Opened;
        buffer.Length -= isEmpty ? 1 : 0;
        buffer.Write(isEmpty ? style.EmptyEnd : TemplateOf(node).End);
        outline?.End(draft.Bytes);
    }

    public readonly void Enter(PlanNode node, Clients clients)
    {
        foreach (var client in clients)
        {
            if (node.Deferred.Contains(client))
            {
                drafts[client].BeginTrial(node.IsRow);
            }
            else if (node.IsRow)
            {
                drafts[client].AddRow();
            }
        }
    }

    public void Leave(PlanNode node, Clients clients)
    {
        foreach (var client in clients)
        {
            if (node.Deferred.Contains(client) && drafts[client].EndTrial())
            {
                outline?.TakeBack();
                continue;
            }

            WriteTo(client);
            End(node);
            drafts.SendIfDue(client);
        }
    }

    public readonly void Mount(PlanNode node, Clients clients)
    {
        foreach (var client in clients)
        {
            mounts.Write(node.Kept[client]!, client);
        }
    }

    public readonly void Unread(PlanNode list) => throw new InvalidOperationException($"The rows of {list.Node} were not started.");

    public void Fail(Clients clients, RewriterException error)
    {
        replaced = default;
        foreach (var client in clients)
        {
            drafts.Fail(client, error);
        }
    }

    private void WriteTo(int client)
    {
        if (drafts[client] != draft)
        {
            (draft, buffer) = (drafts[client], drafts[client].Buffer);
        }
    }

    private Template TemplateOf(PlanNode node) =>
        (uint)node.Number < (uint)templates.Length && templates[node.Number] is { } known ? known : Encode(node);

    private Template Encode(PlanNode node)
    {
        Array.Resize(ref templates, node.Number < templates.Length ? templates.Length : 2 * node.Number + 16);
        return templates[node.Number] = new(node.Node, style);
    }

    private void WriteText(PlanNode node, Template template, Cell cell)
    {
        // The commonest values by far are their own text, with nothing in it to escape.
        if (cell.Class is ValueClass.Integer or ValueClass.Literal && template.Place != TextPlace.CData)
        {
            buffer.Write(cell.Bytes);
        }
        else if (Escaping.Write(buffer, ValueText.Of(cell, scratch), template.Place, style.UsesHex) is > 0 and var count)
        {
            replaced = replaced.Plus(count, node.Node, scope.ValuesAt(node.Depth));
        }
    }
}
