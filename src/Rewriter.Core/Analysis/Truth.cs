using Rewriter.Formulas;
using Rewriter.Formulas.Reasoning;

namespace Rewriter.Analysis;

/// <summary>
/// Two formulas that enclose a fact about the full document: <c>Sure</c> implies the fact, and the fact implies <c>May</c>.
/// Negation swaps them, which is why both are carried.
/// </summary>
internal sealed record Truth(Formula May, Formula Sure)
{
    // Past this a formula costs the database more than it saves, and is loosened.
    private const int MostAtoms = 400;

    public static Truth True { get; } = Exactly(Formula.True);

    public static Truth False { get; } = Exactly(Formula.False);

    public static Truth Unknown { get; } = new(Formula.True, Formula.False);

    /// <summary>The same, but never sure.</summary>
    public Truth AtMost => new(May, Formula.False);

    public static Truth operator !(Truth truth) => new(Logic.Not(truth.Sure), Logic.Not(truth.May));

    public static Truth operator &(Truth left, Truth right) => Small(Logic.And(left.May, right.May), Logic.And(left.Sure, right.Sure));

    public static Truth Exactly(Formula formula) => new(formula, formula);

    public static Truth All(IReadOnlyCollection<Truth> truths) =>
        Small(Logic.And(truths.Select(truth => truth.May)), Logic.And(truths.Select(truth => truth.Sure)));

    public static Truth Any(IEnumerable<Truth> truths) =>
        truths.Distinct().ToList() switch
        {
            [var only] => only,
            var all when all.Contains(True) => True,
            var all when all.Sum(truth => (long)truth.May.Size) > MostAtoms * 25 => Unknown,
            var all => Small(Disjunction.Of(all.Select(truth => truth.May)), Disjunction.Of(all.Select(truth => truth.Sure))),
        };

    /// <summary>The formula, or if it is too large a smaller one that it implies.</summary>
    public static Formula Loosened(Formula may) => may.Size <= MostAtoms ? may : Logic.And(Fitting(Logic.Conjuncts(may)));

    /// <summary>What holds if the fact has this outcome.</summary>
    public Formula MayBe(bool outcome) => outcome ? May : Logic.Not(Sure);

    public Truth Exists(IEnumerable<Row> rows) => new(Logic.Exists(rows, May), Logic.Exists(rows, Sure));

    public Truth Rename(ImmutableDictionary<Row, Row> names) => names.IsEmpty ? this : new(May.Rename(names), Sure.Rename(names));

    private static Truth Small(Formula may, Formula sure) =>
        new(Loosened(may), sure.Size <= MostAtoms ? sure : Logic.Or(Fitting(Logic.Disjuncts(sure))));

    private static List<Formula> Fitting(IEnumerable<Formula> operands)
    {
        var room = MostAtoms / 2;
        return operands.OrderBy(operand => operand.Size).TakeWhile(operand => (room -= operand.Size) >= 0).ToList();
    }
}
