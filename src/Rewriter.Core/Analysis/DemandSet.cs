using Rewriter.Analysis.Advice;
using Rewriter.Analysis.Normalization;
using Rewriter.Diagnostics;
using Rewriter.Formulas;
using Rewriter.Formulas.Reasoning;
using Rewriter.Trees;
using Rewriter.Workloads;

namespace Rewriter.Analysis;

/// <summary>One query's demands, each restated from the query's own row variables to the rows in scope at its node.</summary>
internal sealed class DemandSet(Query query, Horizon horizon, Budget budget, Findings findings)
{
    private const int EffortForPart = 8;

    private readonly HashSet<Demand> seen = [];
    private readonly List<Claim> claims = [];

    public Budget Budget => budget;

    public IReadOnlyList<Claim> Claims => claims;

    public void Add(Cursor target, Extent extent, Guard guard, Place? place)
    {
        if (!guard.Applies() || !target.IsInDocument || (target.Part == Part.Document && extent == Extent.Bare))
        {
            return;
        }

        var node = target.Node;
        Effort.Add(guard.Depth * (1 + node.Depth));
        var anchor = guard.Anchors.Select(target.SharedWith).MaxBy(shared => shared?.Depth);
        if (node.Kind == TagKind.Mount)
        {
            // A mount stands for many elements, so one that is present says nothing of the others.
            var asked =
                target.Path is null ? null
                : extent == Extent.Bare ? $"count({target.Path})"
                : target.Path;
            Record(new(node, asked is null, Restate(guard.Condition, target), anchor == node ? node.Parent : anchor, asked), place);
            return;
        }

        var isWhole = horizon.Hides(node) || (extent == Extent.Whole ? target.HasSubtree : extent == Extent.Value && target.HasSpreadText);
        if (anchor != node && node.Parent is not null)
        {
            Record(new(node, isWhole, Restate(guard.Condition, target), anchor), place);
        }
        else if (isWhole && !horizon.Hides(node))
        {
            // The node itself is there already.
            var condition = Restate(guard.Condition, target);
            foreach (var child in node.Children)
            {
                Record(new(child, IsWhole: true, condition, node), place);
            }
        }
    }

    public void AddEverything(Place? place) => Record(new(horizon.Root, IsWhole: true, Formula.True, Anchor: null), place);

    // Rows that the node does not lie under are only required to exist.
    private static Formula Restate(Formula condition, Cursor target)
    {
        var elsewhere = condition
            .Free.Except(target.Rows)
            .OrderByDescending(row => row.Node.Depth)
            .ThenBy(row => row.Node.Id, StringComparer.Ordinal)
            .ThenBy(row => string.Join(',', row.Chain.Select(around => around.Copy)), StringComparer.Ordinal);
        return Logic.And(Logic.Conjuncts(Logic.Exists(elsewhere, condition).Rename(target.Row.Onto(target.Node.Row))));
    }

    private void Record(Demand demand, Place? place)
    {
        Effort.Add(EffortForPart * (long)demand.Condition.Size);
        if (Rescans.AreCostly(demand.Condition))
        {
            demand = demand with { Condition = Rescans.Limited(demand.Condition) };
            findings.LeftToClient(place);
        }

        if (demand.Condition != Formula.False && seen.Add(demand))
        {
            claims.Add(new(demand, query, place ?? query.Place));
            Effort.Add(LaterEffort(demand));
        }
    }

    // The stages and `explain` hold and print a demand's condition once for each step of its path. A source analyses its query anew.
    private static long LaterEffort(Demand demand) =>
        (EffortForPart * (1L + demand.Node.Depth) * Weight(demand.Condition)) + (EffortForPart * 8L * (demand.SourceQuery?.Length ?? 0));

    private static long Weight(Formula formula) =>
        1
        + formula.Operands().Sum(Weight)
        + formula.Terms().Concat(formula is OneOf oneOf ? oneOf.Constants : []).Sum(term => 1L + Effort.Of(term));
}
