using Rewriter.Formulas;
using Rewriter.Formulas.Reasoning;
using Rewriter.Publishing.Statements;
using Rewriter.Transformation;
using Rewriter.Trees;

namespace Rewriter.Publishing.Routing;

/// <summary>
/// Push-up without a subquery. Where an element's condition only says that some row below it is written, the element is begun on
/// trial, and taken back if no such row comes.
/// <code>hotel: stars >= 4 and EXISTS room (type = 3)   over   room: type = 3     becomes     hotel: stars >= 4, deferred</code>
/// </summary>
internal sealed class Deferral
{
    // Past this, a proof is unlikely to be found and would take longer than the subquery.
    private const int LargestToProve = 5_000;

    private readonly Dictionary<KeptNode, (Formula, bool)> known = [];

    /// <summary>What is left to evaluate of the node's condition, and whether the rest is a wait for a row.</summary>
    public (Formula Condition, bool IsDeferred) Of(KeptNode kept)
    {
        if (kept.Node.Parent is null || kept.Condition is Constant)
        {
            return (kept.Node.Parent is null ? Formula.True : kept.Condition, false);
        }

        return known.TryGetValue(kept, out var found) ? found : known[kept] = Find(kept);
    }

    private static (Formula, bool) Find(KeptNode kept)
    {
        var (condition, node) = (kept.Condition, kept.Node);
        var rest = Conditions.Relax(condition, atom => !(atom is Exists exists && IsBelow(exists.Row.Node, node)));
        if (
            rest == condition
            || condition.Size > LargestToProve
            || node.Kind != TagKind.Element
            || node.IsTooDeep
            || !IsCheapToTakeBack(kept)
        )
        {
            return (condition, false);
        }

        var below = SomeRowBelow(kept);
        var deferred = Logic.And(rest, below);

        // A subquery that the database cannot run counts as true, and so must keep doing: the rewritten mapping gives the same bytes.
        var isSame =
            below.Size <= LargestToProve
            && !Dependencies.Queried(deferred).Any(queried => queried.Rows!.Query.Facts.NeedsValues)
            && (deferred == condition || (Logic.Implies(condition, below) && Logic.Implies(deferred, condition)));
        return isSame ? (rest, true) : (condition, false);
    }

    private static bool IsBelow(TagNode inner, TagNode node) =>
        inner.Parent is { } parent && (parent == node || (parent.Rows is null && IsBelow(parent, node)));

    // A mark opens a file, and a mount may be of any size.
    private static bool IsCheapToTakeBack(KeptNode kept) =>
        kept.Node.Definition is { Mark: null, Mount: null }
        && kept.Children.All(child => child.Node.Rows is not null || IsCheapToTakeBack(child));

    private static Formula SomeRowBelow(KeptNode kept) =>
        Disjunction.Of(
            kept.Children.Select(child =>
            {
                var below = child.Node.Rows is null ? SomeRowBelow(child) : Formula.True;
                var written = below == Formula.False ? below : Logic.And(Presence.Of(child.Node), child.Condition, below);
                return child.Node.Rows is null ? written : Logic.Exists(child.Node.Row!, written);
            })
        );
}
