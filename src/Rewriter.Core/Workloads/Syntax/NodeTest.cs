namespace Rewriter.Workloads.Syntax;

internal enum Axis
{
    Child,
    Attribute,
    Namespace,
    Self,
    Descendant,
    DescendantOrSelf,
    FollowingSibling,
    Following,
    Parent,
    Ancestor,
    AncestorOrSelf,
    PrecedingSibling,
    Preceding,
}

internal static class AxisDirections
{
    extension(Axis axis)
    {
        /// <summary>Whether it stays at or below the context node.</summary>
        public bool LeadsDown =>
            axis is Axis.Child or Axis.Attribute or Axis.Namespace or Axis.Self or Axis.Descendant or Axis.DescendantOrSelf;

        /// <summary>Whether it counts positions backwards.</summary>
        public bool IsReverse => axis is Axis.Parent or Axis.Ancestor or Axis.AncestorOrSelf or Axis.PrecedingSibling or Axis.Preceding;
    }
}

internal enum NodeKind
{
    Any,
    Document,
    Element,
    Attribute,
    Text,
    Namespace,
    Comment,
    ProcessingInstruction,
}

/// <summary>A name test has the kind that its axis implies. A null part matches any; no namespace is the empty string.</summary>
internal sealed record NodeTest(NodeKind Kind, string? Namespace = null, string? Local = null)
{
    public static NodeTest AnyNode { get; } = new(NodeKind.Any);

    /// <summary>Whether a text node passes it.</summary>
    public bool MatchesText => Kind is NodeKind.Any or NodeKind.Text;
}
