using Rewriter.Analysis.Conditions;
using Rewriter.Analysis.Normalization;
using Rewriter.Formulas;

namespace Rewriter.Analysis.Selections;

/// <summary>The items that pass a predicate. The client runs the predicate again, so its outcome must hold on the partial document.</summary>
internal sealed class Filtered : Selection
{
    private readonly Positions positions;
    private readonly List<(Match Item, Condition Passes)> tested;

    private Filtered(Positions positions, List<(Match Item, Condition Passes)> tested)
        : base(positions.Items.Copy, tested.Select(one => one.Item with { When = one.Item.When & one.Passes.Truth })) =>
        (this.positions, this.tested, IsOrdered) = (positions, tested, positions.Items.IsOrdered);

    public override bool IsOrdered { get; }

    public static Filtered By(Positions positions, Func<Match, Condition> predicate) =>
        new(
            positions,
            [.. positions.Items.Matches.Select(item => (Item: item, Passes: predicate(item))).Where(one => one.Passes != Fixed.False)]
        );

    protected override void KeepEvidence(Guard guard, Wanted wanted)
    {
        var passing = new Dictionary<Cursor, Formula>();
        foreach (var (item, passes) in tested)
        {
            var isWanted = wanted(item.At);
            passing[item.At] = Logic.And(passes.Truth.May, isWanted);
            passes.Preserve(true, guard.AtItem(positions, item).And(isWanted));
        }

        positions.Items.Keep(guard, match => passing.GetValueOrDefault(match, Formula.False));
    }

    protected override void KeepCounterEvidence(Guard guard)
    {
        positions.Items.RestrainSteps(guard);
        positions.Items.KeepMadeItems(guard);
        foreach (var (item, passes) in tested)
        {
            passes.Preserve(false, guard.AtItem(positions, item));
        }
    }
}
