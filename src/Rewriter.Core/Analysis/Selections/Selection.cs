using Rewriter.Analysis.Normalization;
using Rewriter.Formulas;

namespace Rewriter.Analysis.Selections;

/// <summary>For each match of a selection, when it is wanted.</summary>
internal delegate Formula Wanted(Cursor match);

/// <summary>
/// A node-set or a sequence. It can go wrong on a partial document in two ways, by missing an item or by gaining one:
/// <see cref="Keep"/> rules out the first and <see cref="Restrain"/> the second.
/// </summary>
/// <param name="copy">The copy of the rows that it ranges over. Rows of lower copies belong to the expressions around it.</param>
/// <param name="matches">Every node that it could yield on any part of the document, even if never on the full one.</param>
internal abstract class Selection(int copy, IEnumerable<Match> matches) : Value
{
    // A match is held until the analysis ends, so it costs more than a visit.
    private const int EffortForMatch = 8;

    public static Wanted All { get; } = _ => Formula.True;

    public int Copy { get; } = copy;

    public IReadOnlyList<Match> Matches { get; } = Merge([.. matches]);

    /// <summary>Whether its items are in document order, each once.</summary>
    public virtual bool IsOrdered => true;

    /// <summary>Whether it has an item on every document that has the nodes in scope.</summary>
    public virtual bool IsCertain => false;

    public bool IsSingle =>
        Matches is [] || (Matches is [{ At: { Part: Part.Self or Part.Text or Part.Nil } only }] && IsOrdered && !Ranged(only).Any());

    /// <summary>Whether an item may be a string, a number or a boolean.</summary>
    public bool MayHoldValues => Matches.Any(match => !match.At.IsInDocument);

    public Truth HasAny => Truth.Any(Matches.Select(match => match.When.Exists(Ranged(match.At))));

    /// <summary>The rows of a match that this selection ranges over, innermost first.</summary>
    public IEnumerable<Row> Ranged(Cursor match) => match.Rows.TakeWhile(row => row.Copy == Copy);

    /// <summary>When it may have a wanted item.</summary>
    public Formula MayHave(Wanted wanted) =>
        Truth
            .Any(
                Matches.Select(match => new Truth(
                    Logic.Exists(Ranged(match.At), Logic.And(match.When.May, wanted(match.At))),
                    Formula.False
                ))
            )
            .May;

    /// <summary>Demands the evidence that makes it yield each wanted item. The caller demands the items themselves.</summary>
    public void Keep(Guard guard, Wanted wanted)
    {
        if (guard.Applies() && Matches.Count > 0)
        {
            KeepEvidence(guard, wanted);
        }
    }

    /// <summary>Demands the counter-evidence that stops it from yielding an item that it does not yield on the full document.</summary>
    public void Restrain(Guard guard)
    {
        RestrainSteps(guard);
        Effort.Add(Matches.Count);
        foreach (var match in Matches)
        {
            RestrainSource(guard, match);
        }
    }

    /// <summary>Demands the wanted items, with their evidence.</summary>
    public void Demand(Guard guard, Extent extent, Wanted wanted)
    {
        Keep(guard, wanted);
        foreach (var match in Matches)
        {
            guard.And(match.When.May).And(wanted(match.At)).Demand(match.At, extent, Place);
        }
    }

    public void Read(Guard guard, Extent extent)
    {
        Demand(guard, extent, All);
        Restrain(guard);
    }

    public sealed override void Read(Guard guard) => Read(guard, Extent.Whole);

    /// <summary>Whatever it yields is one of its true items, with its true string value; but it may yield fewer.</summary>
    public void RestrainValues(Guard guard)
    {
        Restrain(guard);
        KeepMadeItems(guard);
        foreach (var match in Matches.Where(match => match.At.HasSpreadText))
        {
            guard.And(match.When.May).WherePresent(match.At).Demand(match.At, Extent.Value, Place);
        }
    }

    /// <summary>A computed item has no bare form: whoever looks into it needs what it is made from.</summary>
    public void KeepMadeItems(Guard guard)
    {
        if (MayHoldValues)
        {
            Keep(guard, match => Logic.Of(!match.IsInDocument));
        }
    }

    /// <summary><see cref="Restrain"/> without the steps inside mounts, for a caller whose own paths go on from those.</summary>
    public void RestrainSteps(Guard guard)
    {
        if (guard.Applies() && Matches.Count > 0)
        {
            KeepCounterEvidence(guard);
        }
    }

    /// <summary>A source answers its queries exactly, so asking it for a path restrains that path.</summary>
    public void RestrainSource(Guard guard, Match match)
    {
        if (match.At is { Part: Part.Inside, Node.Definition.Mount: not null })
        {
            guard.And(match.When.May).WherePresent(match.At).Demand(match.At, Extent.Bare, Place);
        }
    }

    protected abstract void KeepEvidence(Guard guard, Wanted wanted);

    protected abstract void KeepCounterEvidence(Guard guard);

    // One match for each node, however many ways lead to it, is what keeps `//*//*//*` small.
    private static List<Match> Merge(List<Match> matches)
    {
        Effort.Add(EffortForMatch * (long)matches.Count);
        return matches.Count < 2
            ? matches
            : [.. matches.GroupBy(match => match.At, match => match.When).Select(ways => new Match(ways.Key, Truth.Any(ways)))];
    }
}
