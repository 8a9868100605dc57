using Rewriter.Diagnostics;
using Rewriter.Mappings;

namespace Rewriter.Trees;

/// <summary>A mapping bound to its databases: every name resolved and every type known.</summary>
internal sealed record TaggingTree(Mapping Mapping, TagNode Root)
{
    public ImmutableArray<Column> Parameters { get; init; } = [];

    /// <summary>All that the databases said: enough to bind the same mapping again without them.</summary>
    public Descriptions Descriptions { get; init; } = new();

    /// <summary>What is probably wrong with the mapping, and what its databases cannot promise.</summary>
    public ImmutableArray<Diagnostic> Warnings { get; init; } = [];
}
