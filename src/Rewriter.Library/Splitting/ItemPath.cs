using Rewriter.Diagnostics;
using Rewriter.Trees;

namespace Rewriter.Splitting;

/// <summary>The names from the root down to the items: the elements between which a document is cut.</summary>
internal sealed record ItemPath(ImmutableArray<string> Names)
{
    public static ItemPath Find(TagNode root, string element)
    {
        var nodes = Below(root).ToList();
        var elements = nodes.Where(node => node.Kind == TagKind.Element).ToList();
        var named = elements
            .Where(node => node.Path == element || node.Label == element || node.Name.Local == element)
            .Select(node => node.Path)
            .ToList();
        var outermost = named
            .Distinct()
            .Where(path => !named.Exists(other => path.StartsWith(other + "/", StringComparison.Ordinal)))
            .ToList();
        if (outermost.Count > 1)
        {
            throw new RewriterException(
                "split",
                null,
                $"The mapping has '{element}' in several places: {string.Join(", ", outermost)}.",
                "Give --split one of these paths."
            );
        }

        // Only a source knows what lies below its mount, so there a path is taken on trust.
        var hasMounts = nodes.Exists(node => node.Kind == TagKind.Mount);
        var found = outermost.FirstOrDefault()
            ?? (hasMounts && element.StartsWith('/') ? element : null)
            ?? throw new RewriterException(
                "split",
                null,
                $"The mapping has no element '{element}' to split at.",
                hasMounts
                    ? "For an element that a source gives, write its whole path, as in /feed/entry."
                    : Spelling.Suggest(element, elements.Select(node => element.StartsWith('/') ? node.Path : node.Label), "Choose from")
            );
        return found.Split('/', StringSplitOptions.RemoveEmptyEntries) is { Length: > 1 } names
            ? new ItemPath([.. names])
            : throw new RewriterException(
                "split",
                null,
                $"'{element}' is the root, of which there is only one.",
                "Split at an element that repeats."
            );
    }

    /// <summary>The node and all below it, with each recursion visited once.</summary>
    public static IEnumerable<TagNode> Below(TagNode node) =>
        node.Definition.Like is null ? node.Children.SelectMany(Below).Prepend(node) : [node];

    public override string ToString() => "/" + string.Join('/', Names);
}
