namespace Rewriter.Marks;

/// <summary>How much of a Sixml document a query sees. Each scope adds to the one before; the rest is cloaked.</summary>
public enum MarkScope
{
    /// <summary>The superimposed information alone: the document with its values filled in, and no associations.</summary>
    Si,

    /// <summary>Mark associations, as children of the nodes that they belong to.</summary>
    Associations,

    /// <summary>Each association's <c>sixml:Descriptor</c>.</summary>
    Descriptors,

    /// <summary>Each association's <c>sixml:Context</c>, read from its base document.</summary>
    Context,
}

internal static class MarkScopes
{
    extension(MarkScope scope)
    {
        public bool ShowsAssociations => scope is MarkScope.Associations or MarkScope.Descriptors or MarkScope.Context;

        public bool ShowsDescriptors => scope is MarkScope.Descriptors or MarkScope.Context;
    }
}
