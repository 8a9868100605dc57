using Rewriter.Analysis.Normalization;
using Rewriter.Analysis.Selections;
using Rewriter.Diagnostics;
using Rewriter.Formulas;

namespace Rewriter.Analysis;

/// <summary>When a part of a query matters: where a condition holds in the full document and some nodes are in the partial one.</summary>
internal sealed class Guard
{
    private readonly DemandSet demands;
    private readonly Guard? outer;
    private readonly Cursor? anchor;
    private readonly Positions? entered;

    public Guard(DemandSet demands) => (this.demands, Condition) = (demands, Formula.True);

    private Guard(Guard outer, Formula condition, Cursor? anchor = null, Positions? entered = null)
    {
        (demands, this.outer, Condition, this.anchor, this.entered) = (outer.demands, outer, condition, anchor, entered);
        Depth = outer.Depth + 1;
    }

    /// <summary>How many guards enclose it.</summary>
    public int Depth { get; }

    public Formula Condition { get; }

    public IEnumerable<Cursor> Anchors => Enclosing.Select(guard => guard.anchor).OfType<Cursor>();

    private IEnumerable<Guard> Enclosing
    {
        get
        {
            for (var guard = this; guard is not null; guard = guard.outer)
            {
                yield return guard;
            }
        }
    }

    /// <summary>Whether there is anything to do under it. Asking counts as a step of the analysis.</summary>
    public bool Applies()
    {
        demands.Budget.Spend();
        return Condition != Formula.False;
    }

    public Guard And(Formula condition) => condition == Formula.True ? this : new(this, Truth.Loosened(Logic.And(Condition, condition)));

    /// <summary>Only where the partial document has this node.</summary>
    public Guard WherePresent(Cursor node) => new(this, Condition, anchor: node);

    /// <summary>Only at one item of a sequence, where the partial document has it.</summary>
    public Guard AtItem(Positions sequence, Match item) =>
        new Guard(this, Condition, entered: sequence).And(item.When.May).WherePresent(item.At);

    /// <summary>The guard of the sequence as a whole, if this one is about one of its items.</summary>
    public Guard? Around(Positions sequence)
    {
        Effort.Add(Depth);
        return Enclosing.FirstOrDefault(guard => guard.entered == sequence)?.outer;
    }

    public void Demand(Cursor node, Extent extent, Place? place) => demands.Add(node, extent, this, place);
}
