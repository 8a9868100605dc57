using Rewriter.Diagnostics;
using Rewriter.Mappings;

namespace Rewriter.Trees;

/// <summary>What a <c>like</c> node stands for, and when unrolling one more can show nothing new.</summary>
internal sealed class Unrolling
{
    // Recursions that rebind each other's variables multiply their situations; real mappings have a handful.
    private const int MostSituations = 20_000;

    private readonly HashSet<string> situations = [];
    private readonly Dictionary<object, int> numbers = new(ReferenceEqualityComparer.Instance);

    /// <summary>The keys of the node that began the recursion, under those that the <c>like</c> node has itself.</summary>
    public static MappingNode Overlay(TagNode repeated, MappingNode like)
    {
        while (repeated.Definition.Like is { } variable)
        {
            repeated = new Scope(repeated.Parent, []).BinderOf(variable, variable, null);
        }

        var origin = repeated.Definition;
        return origin with
        {
            Place = like.Place,
            Like = like.Like,
            MaxDepth = like.MaxDepth,
            Where = like.Where,
            Filter = like.Filter,
            Query = like.Query ?? origin.Query,
            Db = like.Db ?? origin.Db,
            Key = like.Key.IsEmpty ? origin.Key : like.Key,
            OrderBy = like.OrderBy.IsEmpty ? origin.OrderBy : like.OrderBy,
            Keep = like.Keep || origin.Keep,
        };
    }

    /// <summary>False for a <c>like</c> node whose children would bind just as those of one that was seen before.</summary>
    public bool IsNew(TagNode node)
    {
        if (node.Definition.Like is null)
        {
            return true;
        }

        var variables = new Scope(node, []).Binders.Select(binder =>
            $"{NumberOf(binder.Definition.Query!)}:{binder.Database}:"
            + string.Join(',', binder.Rows!.Columns.Select(column => column.TypeName))
        );
        var isNew = situations.Add($"{NumberOf(node.Definition.Query!)} {string.Join(' ', variables.Order(StringComparer.Ordinal))}");
        return situations.Count <= MostSituations
            ? isNew
            : throw new RewriterException(
                "recursion-too-intricate",
                node.Definition.Place,
                $"The mapping's \"like\" nodes combine in more than {MostSituations} ways.",
                "Let fewer recursions lie inside each other."
            );
    }

    private int NumberOf(SqlTemplate query) => numbers.TryGetValue(query, out var number) ? number : numbers[query] = numbers.Count;
}
