using Rewriter.Formulas;
using Rewriter.Transformation;
using Rewriter.Trees;

namespace Rewriter.Publishing.Statements;

/// <summary>What it takes to evaluate a formula or to write a subtree: columns of the rows around it, queries and databases.</summary>
internal static class Dependencies
{
    /// <summary>The columns that it reads of its free rows.</summary>
    public static IEnumerable<BoundColumn> Columns(Formula formula) =>
        formula
            .Parts()
            .SelectMany(part => Mentioned(part).Concat(ReadByGuards(part)))
            .Where(column => column.Owner is not null && formula.Free.Any(row => row.Node == column.Owner))
            .Distinct();

    /// <summary>The columns that a subtree reads of the rows above its top node.</summary>
    public static IEnumerable<BoundColumn> Columns(KeptNode top)
    {
        // Recursion has no end, but it repeats itself: its second round reads nothing from outside that the first did not.
        var rounds = new Dictionary<object, int>(ReferenceEqualityComparer.Instance);
        var found = new HashSet<BoundColumn>();
        for (var open = new Queue<KeptNode>([top]); open.TryDequeue(out var kept);)
        {
            var node = kept.Node;
            found.UnionWith(Own(node).Concat(Columns(kept.Condition)).Where(column => column.Owner?.Depth < top.Node.Depth));
            var repeats =
                kept.IsWhole
                && node.Definition is { Like: not null, Query: { } query }
                && (rounds[query] = rounds.GetValueOrDefault(query) + 1) > 2;
            foreach (var child in repeats || node.IsTooDeep ? [] : kept.Children)
            {
                open.Enqueue(child);
            }
        }

        return found;
    }

    /// <summary>The nodes whose queries its subqueries run.</summary>
    public static IEnumerable<TagNode> Queried(Formula formula) =>
        formula.Parts().SelectMany(Traversal.Bound).Select(row => row.Node).Distinct();

    /// <summary>Whether one database can evaluate it inside a larger statement.</summary>
    /// <param name="formula">The formula.</param>
    /// <param name="witness">A node on that database; null if any will do.</param>
    public static bool TryFindDatabase(Formula formula, out TagNode? witness)
    {
        witness = null;
        foreach (var part in formula.Parts())
        {
            if (part is WhereHolds { Node.Where.Facts.NeedsValues: true })
            {
                return false;
            }

            var nodes = part is WhereHolds where
                ? [where.Node]
                : part.Bound().Concat(part.Terms().OfType<ColumnText>().Select(text => text.Row).OfType<Row>()).Select(row => row.Node);
            foreach (var node in nodes)
            {
                if ((witness ??= node).Database != node.Database)
                {
                    return false;
                }
            }
        }

        return !ReadsMark(formula);
    }

    /// <summary>Whether the node's own database can.</summary>
    public static bool IsLocal(Formula formula, TagNode node) =>
        TryFindDatabase(formula, out var witness) && (witness ?? node).Database == node.Database;

    /// <summary>What the mapping asks of a node's rows beyond what their statement decides.</summary>
    public static Formula FilterOf(TagNode node) =>
        Logic.And(
            node is { Rows: not null, Where.Facts.NeedsValues: true } ? new WhereHolds(node, node.Row) : Formula.True,
            node.Filter ?? Formula.True
        );

    public static bool ReadsMark(Formula formula) => formula.Parts().Any(part => part.Terms().Any(term => term is MarkText));

    private static IEnumerable<BoundColumn> Own(TagNode node) =>
        [
            .. node.Rows?.Query.Arguments ?? [],
            .. node.Where?.Arguments ?? [],
            .. node.Value is { } value ? [value] : node.MarkColumns.Values,
            .. Columns(node.Filter ?? Formula.True),
        ];

    private static IEnumerable<BoundColumn> ReadByGuards(Formula part) =>
        (part is WhereHolds where ? [where.Node] : part.Bound().Select(row => row.Node))
            .SelectMany(FilterInPlace.GuardsOf)
            .Where(_ => FilterInPlace.MayFail(part))
            .SelectMany(guard => guard.Where!.Arguments);

    /// <summary>The columns that one part of a formula reads itself.</summary>
    public static IEnumerable<BoundColumn> Mentioned(Formula part) =>
        part.Bound()
            .SelectMany(row => row.Node.Rows!.Query.Arguments)
            .Concat(
                part switch
                {
                    WhereHolds where => where.Node.Where!.Arguments,
                    Preceded { Row.Node: var node } => node.Rows!.Order.Select(term => new BoundColumn(node, term.Column)),
                    _ => part.Terms()
                        .SelectMany(term =>
                            term switch
                            {
                                ColumnText text => [new BoundColumn(text.Row?.Node, text.Column)],
                                MarkText mark => mark.Node.MarkColumns.Values,
                                _ => [],
                            }
                        ),
                }
            );
}
