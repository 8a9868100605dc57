using System.Runtime.CompilerServices;
using Rewriter.Formulas;
using Rewriter.Mappings;
using Rewriter.Trees;

namespace Rewriter.Analysis.Normalization;

/// <summary>
/// The finite part of a tagging tree that the analysis looks at. Recursion is unrolled for some levels; a node where that stops hides
/// what lies below it, and is kept whole or not at all.
/// </summary>
internal sealed class Horizon
{
    // Each level nests one more subquery in the conditions above it.
    public const int MostRepeats = 8;
    private const int MostRepeatedNodes = 1000;

    private static readonly ConditionalWeakTable<TagNode, Horizon> Known = [];

    private readonly HashSet<TagNode> hiding = [];
    private readonly Dictionary<TagNode, (int Start, int End)> spans = [];
    private readonly List<TagNode> elements = [];

    private Horizon(TagNode root)
    {
        Root = root;
        var room = MostRepeatedNodes;
        var pending = new Queue<(TagNode Node, int Repeats)>([(root, 0)]);
        while (pending.TryDequeue(out var next))
        {
            var isRepeat = next.Node.Definition.Like is not null;
            var repeats = next.Repeats + (isRepeat ? 1 : 0);
            room -= repeats > 0 ? 1 : 0;
            if (isRepeat && (next.Node.IsTooDeep || repeats > MostRepeats || room < 0))
            {
                hiding.Add(next.Node);
                continue;
            }

            foreach (var child in next.Node.Children)
            {
                pending.Enqueue((child, repeats));
            }
        }

        List(root);
    }

    public TagNode Root { get; }

    /// <summary>Every element and mount in sight, in document order.</summary>
    public IReadOnlyList<TagNode> Elements => elements;

    public static Horizon Of(TagNode root) => Known.GetValue(root, _ => new Horizon(root));

    /// <summary>Whether a node below a hiding one can have this local name.</summary>
    public static bool MayHold(TagNode hiding, string local)
    {
        // All that recursion can repeat lies below the outermost ancestor that a `like` names.
        var named = new HashSet<string?>();
        var outermost = hiding.Definition;
        for (var above = hiding; above is not null; above = above.Parent)
        {
            if (above == hiding || (above.Definition.For is not null && named.Contains(above.Definition.For)))
            {
                outermost = above.Definition;
                named.UnionWith(Within(outermost).Select(node => node.Like));
            }
        }

        return Within(outermost)
            .Any(node =>
                node.Mount is not null
                || (local == "nil" && node.Null == NullRule.Nil)
                || (node.Element ?? node.Attribute)?.Split(':')[^1] == local
            );
    }

    public bool Hides(TagNode node) => hiding.Contains(node);

    public ImmutableArray<TagNode> ChildrenOf(TagNode node) => Hides(node) ? [] : node.Children;

    /// <summary>The element or mount, then those below it.</summary>
    public IEnumerable<TagNode> AtOrBelow(TagNode node)
    {
        var (start, end) = spans[node];
        Effort.Add(end - start);
        return elements.Take(start..end);
    }

    private static IEnumerable<MappingNode> Within(MappingNode node) => node.Children.SelectMany(Within).Prepend(node);

    private void List(TagNode node)
    {
        var start = elements.Count;
        elements.Add(node);
        foreach (var child in ChildrenOf(node).Where(child => child.Kind != TagKind.Attribute))
        {
            List(child);
        }

        spans[node] = (start, elements.Count);
    }
}
