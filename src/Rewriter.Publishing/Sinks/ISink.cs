using Rewriter.Diagnostics;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Walking;
using Rewriter.Trees;

namespace Rewriter.Publishing.Sinks;

/// <summary>
/// Takes the nodes that the walker finds, in document order, and gives them a shape. A sink is a struct, so that the walker is compiled
/// for it and no value costs a virtual call. Nodes come in pieces, each of which is the same for all the clients that get it.
/// </summary>
internal interface ISink
{
    /// <summary>The clients that have not failed.</summary>
    Clients Alive { get; }

    void BeginPiece(Clients clients);

    /// <summary>With <paramref name="isRow"/>, the piece was the whole element of a row.</summary>
    void EndPiece(Clients clients, bool isRow);

    /// <summary>An attribute, or an element with nothing but text, which may be NULL.</summary>
    void Leaf(PlanNode node, Cell text);

    /// <summary>Begins an element. Its attributes follow.</summary>
    void Start(PlanNode node);

    /// <summary>Ends its attributes. Its children follow, unless it has text.</summary>
    void Content(PlanNode node, Cell text);

    void End(PlanNode node);

    /// <summary>Comes before an element that takes several pieces.</summary>
    void Enter(PlanNode node, Clients clients);

    /// <summary>Ends such an element, or takes it back where it was deferred and no row came.</summary>
    void Leave(PlanNode node, Clients clients);

    void Mount(PlanNode node, Clients clients);

    /// <summary>A list that has not been read, because the walker is pulled.</summary>
    void Unread(PlanNode list);

    void Fail(Clients clients, RewriterException error);
}

/// <summary>Is told where the elements of one client's XML begin and end, as it is written.</summary>
internal interface IOutlineSink
{
    /// <summary>The columns that it needs of a node's rows.</summary>
    IEnumerable<Column> ColumnsOf(TagNode node) => [];

    /// <param name="name">The element's name as written.</param>
    /// <param name="position">Where the tag before it ends.</param>
    /// <param name="row">If it is the element of a row, a scope that is on that row.</param>
    void Start(string name, long position, RowScope? row);

    void End(long position);

    /// <summary>In place of its end: the innermost element is gone, with all that was in it.</summary>
    void TakeBack();
}
