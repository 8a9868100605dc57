using System.Collections.Concurrent;
using Rewriter.Navigation;
using Rewriter.Trees;

namespace Rewriter.Publishing.Lazy.Profiles;

/// <summary>Watches one navigation. A list counts as visited once its rows are asked for, also if it has none.</summary>
internal sealed class VisitCounter
{
    private readonly ConcurrentDictionary<TagNode, long> elements = [];
    private readonly ConcurrentDictionary<TagNode, long> lists = [];

    public void Visited(OpenElement element)
    {
        if ((element.Origin as TagNode ?? (element.Origin as Subtree)?.Node.Node) is { } node)
        {
            elements.AddOrUpdate(node, 1, (_, count) => count + 1);
        }
    }

    public void Entered(TagNode list) => lists.AddOrUpdate(list, 1, (_, count) => count + 1);

    public void AddTo(NavigationProfile profile)
    {
        foreach (var (parent, samples) in elements)
        {
            foreach (var child in parent.Children.Where(child => child.Kind != TagKind.Attribute))
            {
                var visits = (child.Rows is null && child.Kind == TagKind.Element ? elements : lists).GetValueOrDefault(child);
                profile.Observe(NavigationProfile.PathOf(child), Math.Min(1, (double)visits / samples), samples);
            }
        }
    }
}
