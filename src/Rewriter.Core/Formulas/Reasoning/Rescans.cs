namespace Rewriter.Formulas.Reasoning;

/// <summary>
/// A subquery over the rows below the current one reads each row once. Any other is a rescan: it reads the same rows again for each
/// current row. One is worth what it saves, but one inside another takes cubic time, and a small document is not worth that.
/// </summary>
internal static class Rescans
{
    // A position's rescan stops at the k-th row, so two of those go for one of any other kind.
    private const int Allowance = 2;

    // The database cannot join or hash a query that aggregates or limits: each time that it is asked, it runs anew.
    private const int AllowanceUnjoined = 1;

    public static bool AreCostly(Formula condition) =>
        Logic.Conjuncts(condition).Any(conjunct => IsCostly(conjunct, Innermost(conjunct), 0));

    /// <summary>A formula that the condition implies, without the subqueries that cost too much.</summary>
    public static Formula Limited(Formula condition) =>
        Logic.And(
            Logic
                .Conjuncts(condition)
                .Select(conjunct =>
                    conjunct.Weaken(
                        (part, around) =>
                        {
                            var (cost, current) = (0, Innermost(conjunct));
                            foreach (var subquery in around.Push(part).Reverse())
                            {
                                (cost, current) = (cost + OwnCost(subquery, current), Inside(subquery, current));
                            }

                            return cost <= AllowanceOf(part);
                        }
                    )
                )
        );

    private static Row? Innermost(Formula formula) => formula.Free.MaxBy(row => row.Node.Depth);

    private static bool IsCostly(Formula formula, Row? current, int around) =>
        around + OwnCost(formula, current) is var cost
        && (cost > AllowanceOf(formula) || formula.Operands().Any(operand => IsCostly(operand, Inside(formula, current), cost)));

    private static int AllowanceOf(Formula formula) =>
        formula.Bound().Any(row => row.Node.Rows!.Query.Facts.RunsForEachParent) ? AllowanceUnjoined : Allowance;

    private static int OwnCost(Formula formula, Row? current) =>
        formula switch
        {
            Preceded => 1,
            Exists exists when exists.Row.Outer != current => Allowance,
            AtLeast atLeast when atLeast.Tallies.Any(tally => tally.Rows is [var first, ..] && first.Outer != current) => Allowance,
            _ => 0,
        };

    private static Row? Inside(Formula formula, Row? current) =>
        formula switch
        {
            Exists exists => exists.Row,
            Preceded preceded => preceded.Sibling,
            AtLeast { Tallies: [{ Rows: [.., var last] }] } => last,
            _ => current,
        };
}
