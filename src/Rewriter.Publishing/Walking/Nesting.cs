using System.Runtime.CompilerServices;
using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Trees;

namespace Rewriter.Publishing.Walking;

/// <summary>The errors for data that nests too deeply.</summary>
internal static class Nesting
{
    /// <summary>Recursions inside one another can go deeper than any one <c>maxDepth</c>.</summary>
    public static void Check(TagNode node)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new RewriterException(
                "too-deep",
                node.Definition.Place,
                $"The document nests too deeply at '{node.Name}'.",
                "Lower 'maxDepth', or flatten the mapping."
            );
        }
    }

    /// <summary>For a row of a node that <see cref="TagNode.IsTooDeep"/>.</summary>
    public static RewriterException TooDeep(TagNode node) =>
        new(
            "too-deep",
            node.Definition.Place,
            $"The data nests '{node.Name}' more than {node.Definition.MaxDepth ?? MappingNode.DefaultMaxDepth} levels deep, or in a cycle.",
            "Raise 'maxDepth', or mend the cycle."
        );
}
