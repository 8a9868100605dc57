using Rewriter.Formulas;
using Rewriter.Trees;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Analysis.Normalization;

internal enum Part
{
    /// <summary>The element or attribute itself.</summary>
    Self,
    Text,
    Nil,
    Namespace,
    Document,

    /// <summary>Nodes that the tree does not show: a mount's, or those below the horizon.</summary>
    Inside,

    /// <summary>An item that is not the document's: a value, or a constructed node.</summary>
    Outside,

    /// <summary>An item that may be any node of the document, and is already demanded whole.</summary>
    Lost,
}

/// <summary>Stands for one node of the full document: a node of the tagging tree, and a variable for each row above it.</summary>
/// <param name="Node">The tree's node; the root where the part has none.</param>
/// <param name="Row">The innermost row.</param>
/// <param name="Part">Which of the things that the tree's node writes.</param>
/// <param name="Path">Inside a mount, the XPath that finds it in the source, if that is known.</param>
internal sealed record Cursor(TagNode Node, Row? Row, Part Part = Part.Self, string? Path = null)
{
    /// <summary>Of a node that the tree does not show, the test that it is known to pass.</summary>
    public NodeTest Passed { get; init; } = NodeTest.AnyNode;

    public bool IsInDocument => Part is not (Part.Outside or Part.Lost);

    /// <summary>Whether the tree shows the node, and gives it at most once for each row.</summary>
    public bool IsCountable => Part is Part.Self or Part.Text or Part.Nil or Part.Document;

    public bool HasSubtree => Part is Part.Self or Part.Document or Part.Inside;

    /// <summary>Whether its string value lies in other elements, so that it can be present with the wrong one.</summary>
    public bool HasSpreadText =>
        Part is Part.Document or Part.Inside || (Part == Part.Self && Node.Children.Any(child => child.Kind != TagKind.Attribute));

    /// <summary>Innermost first.</summary>
    public IEnumerable<Row> Rows => Row?.Chain ?? [];

    public Cursor? Parent =>
        Part switch
        {
            Part.Document or Part.Outside or Part.Lost => null,
            not Part.Self when Node.Kind != TagKind.Mount => new(Node, Row),
            _ when Node.Parent is null => Document(Node),
            _ => new(Node.Parent, Node.Rows is null ? Row : Row!.Outer),
        };

    public IEnumerable<Cursor> Ancestors
    {
        get
        {
            for (var above = Parent; above is not null; above = above.Parent)
            {
                yield return above;
            }
        }
    }

    public static Cursor Document(TagNode root) => new(root, null, Part.Document);

    /// <summary>The same node, with the rows of one copy given another.</summary>
    public Cursor Relabel(int from, int to) => Row?.Copy == from ? this with { Row = Relabel(Row, from, to) } : this;

    /// <summary>Whether a document that has this node has the other too.</summary>
    public bool IsAtOrBelow(Cursor other) =>
        other.Part == Part.Document
        || (
            other.Path is null
                ? other.Part != Part.Inside && (this == other || Ancestors.Contains(other))
                : Node == other.Node && Row == other.Row && Path is not null && Path.StartsWith(other.Path + "/", StringComparison.Ordinal)
        );

    /// <summary>The deepest element or attribute that is known to lie at or above both.</summary>
    public TagNode? SharedWith(Cursor other)
    {
        if (!other.IsInDocument || other.Part == Part.Document)
        {
            return null;
        }

        var (mine, theirs) = (new Cursor(Node, Row), new Cursor(other.Node, other.Row));
        while (mine != theirs)
        {
            (mine, theirs) = mine.Node.Depth >= theirs.Node.Depth ? (mine.Above, theirs) : (mine, theirs.Above);
        }

        return mine.Node;
    }

    private Cursor Above => new(Node.Parent!, Node.Rows is null ? Row : Row!.Outer);

    private static Row? Relabel(Row? row, int from, int to) => row?.Copy == from ? new(row.Node, Relabel(row.Outer, from, to), to) : row;
}

/// <summary>The instances of a node that an expression yields: those for which <paramref name="When"/> holds.</summary>
internal sealed record Match(Cursor At, Truth When);
