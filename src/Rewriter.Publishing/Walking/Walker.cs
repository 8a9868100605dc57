using Rewriter.Diagnostics;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Sinks;
using Rewriter.Trees;

namespace Rewriter.Publishing.Walking;

/// <summary>
/// Turns rows into nodes, in document order. It is pushed through all the rows where a chunk's streams have been started, and pulled a
/// row at a time where they have not.
/// </summary>
/// <param name="sink">Takes the nodes.</param>
/// <param name="scope">The rows around the node at hand.</param>
/// <param name="markText">Gives the text of a node with a mark, or null for NULL.</param>
/// <param name="report">Is called every so many rows.</param>
internal sealed class Walker<TSink>(TSink sink, RowScope scope, Func<TagNode, RowValues?, string?> markText, Action report)
    where TSink : struct, ISink
{
    private const int RowsBetweenReports = 1024;

    private TSink sink = sink;
    private long rows;

    // Whether a failure is a mark's, and so concerns only the clients that want the mark.
    private bool isResolving;

    /// <summary>Walks a node in one row of its level.</summary>
    public void Walk(PlanNode node, Chunk chunk, int row)
    {
        scope.MoveTo(chunk, row);
        Walk(node, chunk.ClientsOf(row));
    }

    private void Walk(PlanNode node, Clients clients)
    {
        try
        {
            if (node.IsUniform)
            {
                sink.BeginPiece(clients);
                if (WalkUniform(node))
                {
                    sink.EndPiece(clients, node.IsRow);
                }
            }
            else if (node.Node.IsTooDeep)
            {
                sink.Fail(clients, Nesting.TooDeep(node.Node));
            }
            else if (node.Node.Kind == TagKind.Mount)
            {
                sink.Mount(node, clients);
            }
            else if (TextOf(node) is var text && !(text.IsNull && node.OmitsNull))
            {
                WalkInPieces(node, text, clients);
            }
        }
        catch (RewriterException e) when (isResolving)
        {
            isResolving = false;
            sink.Fail(clients, e);
        }
    }

    // Gives whether the node is there.
    private bool WalkUniform(PlanNode node)
    {
        var text = TextOf(node);
        if (text.IsNull && node.OmitsNull)
        {
            return false;
        }

        if (node.Attributes.Length + node.Content.Length == 0)
        {
            sink.Leaf(node, text);
            return true;
        }

        sink.Start(node);
        WalkUniform(node.Attributes);
        sink.Content(node, text);
        WalkUniform(node.Content);
        sink.End(node);
        return true;
    }

    private void WalkUniform(PlanNode[] nodes)
    {
        foreach (var node in nodes)
        {
            if (node.Guard?.Holds(scope) != false)
            {
                WalkUniform(node);
            }
        }
    }

    private void WalkInPieces(PlanNode node, Cell text, Clients clients)
    {
        var some = new Clients(stackalloc long[clients.Words]);
        sink.Enter(node, clients);
        sink.BeginPiece(clients);
        sink.Start(node);
        sink.EndPiece(clients, isRow: false);
        WalkEach(node.Attributes, clients, some);
        sink.BeginPiece(clients);
        sink.Content(node, text);
        sink.EndPiece(clients, isRow: false);
        WalkEach(node.Content, clients, some);
        sink.Leave(node, clients);
    }

    private void WalkEach(PlanNode[] nodes, Clients parents, Clients clients)
    {
        foreach (var node in nodes)
        {
            if (node.IsList)
            {
                WalkList(node, clients);
            }
            else if (node.Select(parents, scope, clients))
            {
                Walk(node, clients);
            }
        }
    }

    private void WalkList(PlanNode list, Clients clients)
    {
        var (parent, parentRow) = scope.PlaceAt(list.Depth);
        if (parent.Streams is null)
        {
            sink.Unread(list);
        }
        else if (parent.Streams[list.Branch] is { } stream)
        {
            Nesting.Check(list.Node);
            while (!sink.Alive.IsEmpty && stream.TryTake(parentRow, out var chunk, out var row))
            {
                if (clients.Intersect(chunk.ClientsOf(row), sink.Alive))
                {
                    scope.MoveTo(chunk, row);
                    Walk(chunk.Level.Top, clients);
                    if (++rows % RowsBetweenReports == 0)
                    {
                        report();
                    }
                }
            }
        }
    }

    private Cell TextOf(PlanNode node) =>
        node.Value is { } slot ? scope[slot]
        : node.Constant is { } constant ? new(ValueClass.Text, constant)
        : Resolve(node);

    private Cell Resolve(PlanNode node)
    {
        isResolving = true;
        var text = markText(node.Node, scope.ValuesAt(node.Depth));
        isResolving = false;
        return text is null ? default : new Value(ValueClass.Text, text).ToCell();
    }
}
