using Rewriter.Formulas.Reasoning;

namespace Rewriter.Formulas;

/// <summary>Builds formulas flat, free of constants and of plain repeats, with negation on atoms and subqueries only.</summary>
internal static class Logic
{
    // Comparing every pair is quadratic, so it is kept to the short lists that queries produce.
    private const int MostToCompare = 16;

    public static Formula Of(bool value) => value ? Formula.True : Formula.False;

    public static IReadOnlyList<Formula> Conjuncts(Formula formula) =>
        formula switch
        {
            And and => and.Operands,
            Constant { Value: true } => [],
            _ => [formula],
        };

    public static IReadOnlyList<Formula> Disjuncts(Formula formula) =>
        formula switch
        {
            Or or => or.Operands,
            Constant { Value: false } => [],
            _ => [formula],
        };

    public static Formula And(Formula left, Formula right) =>
        left is Constant { Value: true } || right is Constant { Value: false } ? right
        : right is Constant { Value: true } || left is Constant { Value: false } ? left
        : And([left, right]);

    public static Formula And(params IEnumerable<Formula> operands)
    {
        var all = Flattened(operands, isAnd: true);
        if (all.Contains(Formula.False) || HasPair(all, Implication.Excludes))
        {
            return Formula.False;
        }

        DropRedundant(all, Implies);
        return all.Count switch
        {
            0 => Formula.True,
            1 => all[0],
            _ => new And([.. all]),
        };
    }

    public static Formula Or(params IEnumerable<Formula> operands)
    {
        var all = Flattened(operands, isAnd: false);
        if (all.Contains(Formula.True) || HasPair(all, (one, other) => one is Not not && Implies(not.Operand, other)))
        {
            return Formula.True;
        }

        DropRedundant(all, (kept, dropped) => Implies(dropped, kept));
        return all.Count switch
        {
            0 => Formula.False,
            1 => all[0],
            _ => new Or([.. all]),
        };
    }

    public static Formula Not(Formula operand) =>
        operand switch
        {
            Constant constant => Of(!constant.Value),
            Not not => not.Operand,
            And and => Or(and.Operands.Select(Not)),
            Or or => And(or.Operands.Select(Not)),
            _ => new Not(operand),
        };

    /// <summary>What does not mention the row moves out of the subquery.</summary>
    public static Formula Exists(Row row, Formula body)
    {
        if (body == Formula.False)
        {
            return body;
        }

        var inside = Conjuncts(body).ToLookup(conjunct => conjunct.Free.Contains(row));
        return inside.Contains(false) ? And(inside[false].Append(new Exists(row, And(inside[true])))) : new Exists(row, body);
    }

    /// <summary>The rows are listed innermost first.</summary>
    public static Formula Exists(IEnumerable<Row> rows, Formula body) => rows.Aggregate(body, (inner, row) => Exists(row, inner));

    public static Formula AtLeast(IEnumerable<Tally> tallies, long count)
    {
        var counted = tallies.Where(tally => tally.Filter != Formula.False).ToList();
        count -= counted.RemoveAll(tally => tally.Rows.Count == 0 && tally.Filter == Formula.True);
        return count <= 0 ? Formula.True
            : count == 1 ? Or(counted.Select(tally => Exists(tally.Rows.Reverse(), tally.Filter)))
            : counted.Count < count && counted.TrueForAll(tally => tally.Rows.Count == 0) ? Formula.False
            : new AtLeast([.. counted], count);
    }

    /// <summary>True only if it is so for every database content. False may also mean that no proof was found.</summary>
    public static bool Implies(Formula premise, Formula conclusion) => Implication.Holds(premise, conclusion);

    private static List<Formula> Flattened(IEnumerable<Formula> operands, bool isAnd)
    {
        var all = new List<Formula>();
        foreach (var operand in operands)
        {
            if (isAnd ? operand is Formulas.And or Constant : operand is Formulas.Or or Constant)
            {
                all.AddRange(isAnd ? Conjuncts(operand) : Disjuncts(operand));
            }
            else
            {
                all.Add(operand);
            }
        }

        Effort.Add(4 + all.Count);

        // In a short list a repeat goes as any other redundant operand does.
        return all.Count <= MostToCompare ? all : [.. all.Distinct()];
    }

    private static bool HasPair(List<Formula> all, Func<Formula, Formula, bool> related)
    {
        for (var i = all.Count <= MostToCompare ? all.Count - 1 : -1; i >= 0; i--)
        {
            if (HasOther(all, i, related))
            {
                return true;
            }
        }

        return false;
    }

    private static bool HasOther(List<Formula> all, int index, Func<Formula, Formula, bool> related)
    {
        for (var i = 0; i < all.Count; i++)
        {
            if (i != index && related(all[i], all[index]))
            {
                return true;
            }
        }

        return false;
    }

    private static void DropRedundant(List<Formula> all, Func<Formula, Formula, bool> makesRedundant)
    {
        for (var i = all.Count <= MostToCompare ? all.Count - 1 : -1; i >= 0; i--)
        {
            if (HasOther(all, i, makesRedundant))
            {
                all.RemoveAt(i);
            }
        }
    }
}
