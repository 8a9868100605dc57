namespace Rewriter.Formulas.Reasoning;

/// <summary>
/// Proves that one formula implies another, by their shapes, within a fixed number of steps.
/// It reasons about any one engine, for which a test is simply true or false, and so looks at no <see cref="Bound"/>.
/// </summary>
internal static class Implication
{
    private const int Steps = 2000;

    public static bool Holds(Formula premise, Formula conclusion)
    {
        var steps = Steps;
        return Prove(premise, conclusion, ref steps);
    }

    /// <summary>Whether two conjuncts cannot both be true.</summary>
    public static bool Excludes(Formula one, Formula other) =>
        (one, other) switch
        {
            (_, Not not) => Holds(one, not.Operand),
            (Test a, Test b) => Ranges.Disjoint(a, b),
            _ => false,
        };

    private static bool Prove(Formula premise, Formula conclusion, ref int steps)
    {
        Effort.Add(1);
        if (premise is Constant { Value: false } || conclusion is Constant { Value: true } || AreEqual(premise, conclusion))
        {
            return true;
        }

        if (--steps < 0)
        {
            return false;
        }

        if (conclusion is And all)
        {
            return Each(all.Operands, premise, arePremises: false, until: false, ref steps);
        }

        if (premise is Or cases)
        {
            return Each(cases.Operands, conclusion, arePremises: true, until: false, ref steps);
        }

        if (conclusion is Or any && Each(any.Operands, premise, arePremises: false, until: true, ref steps))
        {
            return true;
        }

        return (premise, conclusion) switch
        {
            (And facts, _) => Each(facts.Operands, conclusion, arePremises: true, until: true, ref steps),
            (Not a, Not b) => Prove(b.Operand, a.Operand, ref steps),
            (Test a, Not { Operand: Test b }) => Ranges.Disjoint(a, b),
            (Test a, Test b) => Ranges.Within(a, b),
            (Test { Relation: Relation.Equal } a, OneOf b) => a.Left == b.Term && ConstantsOf(b).Contains(a.Right),
            (OneOf a, Test or OneOf) => Prove(
                new Or([.. ConstantsOf(a).Select(value => new Test(Relation.Equal, a.Term, value, a.Bound))]),
                conclusion,
                ref steps
            ),
            (Test or OneOf, NotNull b) => premise.Terms().Contains(b.Column),
            (Exists a, Exists b) => Under(a.Row, a.Body, premise, b.Row, b.Body, ref steps),
            (AtLeast { Tallies: [var tally] }, Exists) => Prove(Logic.Exists(tally.Rows.Reverse(), tally.Filter), conclusion, ref steps),
            (AtLeast a, AtLeast b) => a.Count >= b.Count && a.Tallies.Equals(b.Tallies),
            (Preceded a, Preceded b) => a.Row == b.Row
                && a.FromEnd == b.FromEnd
                && a.WithTies == b.WithTies
                && a.Count >= b.Count
                && Under(a.Sibling, a.Filter, premise, b.Sibling, b.Filter, ref steps),
            _ => false,
        };
    }

    // Lists tell each other apart by their hashes. A chain of subqueries has no list, and would be compared down to its end.
    private static bool AreEqual(Formula one, Formula other)
    {
        if ((one, other) is (Not, Not) or (Exists, Exists) or (Preceded, Preceded))
        {
            if (one.Size != other.Size)
            {
                return false;
            }

            Effort.Add(one.Size);
        }

        return one == other;
    }

    private static ValueList<Term> ConstantsOf(OneOf oneOf)
    {
        Effort.Add(oneOf.Constants.Count);
        return oneOf.Constants;
    }

    // Goes through the operands until a proof comes out as `until`, which is then the answer.
    private static bool Each(ValueList<Formula> operands, Formula other, bool arePremises, bool until, ref int steps)
    {
        for (var i = 0; i < operands.Count; i++)
        {
            if (steps < 0)
            {
                return false;
            }

            if ((arePremises ? Prove(operands[i], other, ref steps) : Prove(other, operands[i], ref steps)) == until)
            {
                return until;
            }
        }

        return !until;
    }

    // Compares the bodies of two subqueries over the same rows.
    private static bool Under(Row row, Formula body, Formula binder, Row otherRow, Formula otherBody, ref int steps)
    {
        if (row == otherRow)
        {
            return Prove(body, otherBody, ref steps);
        }

        if (row.Node != otherRow.Node || row.Outer != otherRow.Outer || binder.Free.Contains(otherRow) || (steps -= body.Size) < 0)
        {
            return false;
        }

        return Prove(body.Rename(row.Onto(otherRow)), otherBody, ref steps);
    }
}
