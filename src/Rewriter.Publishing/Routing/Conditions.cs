using Rewriter.Formulas;

namespace Rewriter.Publishing.Routing;

/// <summary>A condition as routing sees it: ANDs and ORs of atoms, where a subquery or a negation is one atom.</summary>
internal static class Conditions
{
    public static IEnumerable<Formula> Atoms(Formula formula) =>
        formula switch
        {
            Constant => [],
            And or Or => formula.Operands().SelectMany(Atoms),
            _ => [formula],
        };

    /// <summary>The weaker condition in which each atom that is not to be kept is true.</summary>
    public static Formula Relax(Formula formula, Func<Formula, bool> keep) =>
        Atoms(formula).All(keep)
            ? formula
            : formula switch
            {
                And and => Logic.And(and.Operands.Select(operand => Relax(operand, keep))),
                Or or => Logic.Or(or.Operands.Select(operand => Relax(operand, keep))),
                _ => Formula.True,
            };

    /// <summary>Whether it holds only where some row has one of a few listed keys.</summary>
    public static bool PicksByKey(Formula formula) =>
        formula switch
        {
            And and => and.Operands.Any(PicksByKey),
            Or or => or.Operands.All(PicksByKey),
            Exists exists => PicksByKey(exists.Body),
            OneOf or Test { Relation: Relation.Equal, Right: NumberConstant or TextConstant } => formula
                .Terms()
                .Any(term => term is ColumnText { Row.Node.Rows.Key: [var key] } text && key == text.Column),
            _ => false,
        };
}
