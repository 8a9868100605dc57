using Rewriter.Formulas;
using Rewriter.Trees;

namespace Rewriter.Publishing.Statements;

/// <summary>
/// Lets the database move our conditions and joins into a user's query, where its indexes serve them.
/// <code>WITH q AS MATERIALIZED (query) SELECT … FROM q WHERE id = 5   becomes   SELECT … FROM (query) AS q WHERE id = 5</code>
/// Law: the rows and the errors are the same, if the query's result does not depend on the order in which it meets rows, and neither
/// it nor the condition can fail on a row that the query leaves out. A condition that can fail waits behind a fence.
/// </summary>
internal static class FilterInPlace
{
    public static bool MayFilter(BoundSql query, SqlContext context) =>
        context.Allows(Rule.FilterInPlace) && query.Facts is { DependsOnOrder: false } and ({ MayFail: false } or { IsOneScan: true });

    /// <summary>A join may also bring the query to other parents' rows.</summary>
    public static bool MayJoin(BoundSql query, SqlContext context) => MayFilter(query, context) && !query.Facts.MayFail;

    /// <summary>Whether a condition must be kept from rows that the plain plan would not ask it of.</summary>
    public static bool MayFail(Formula formula) =>
        formula
            .Parts()
            .Any(part =>
                part is WhereHolds { Node.Where.Facts.MayFail: true }
                || part.Bound().Any(row => row.Node.Rows!.Query.Facts.MayFail)
                || Dependencies.Mentioned(part).Any(mentioned => mentioned.Column.MayFail)
            );

    /// <summary>
    /// The nodes whose <c>where</c> must hold before this node's SQL may run, outermost first: it may divide by what they rule out.
    /// They go up to the nearest node with a query.
    /// </summary>
    public static IEnumerable<TagNode> GuardsOf(TagNode node) =>
        node.Parent is not { } parent ? []
        : parent.Where is { Facts.NeedsValues: false } && parent.Database == node.Database ? Above(parent).Append(parent)
        : Above(parent);

    private static IEnumerable<TagNode> Above(TagNode node) => node.Rows is null ? GuardsOf(node) : [];
}
