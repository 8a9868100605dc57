using System.Globalization;
using Rewriter.Formulas;

namespace Rewriter.Analysis.Scalars;

/// <summary>Builds terms and tests, working out constants. Null is a value that no term states.</summary>
internal static class Terms
{
    private const int MostParts = 40;

    public static Term? Apply(TermFunction function, IReadOnlyList<Term?> arguments)
    {
        Effort.Add(8 * arguments.Count);
        if (function.IsArithmetic && arguments.Any(IsNaN))
        {
            return new NumberConstant(double.NaN);
        }

        if (arguments.Contains(null))
        {
            return null;
        }

        List<Term> known =
        [
            .. arguments.OfType<Term>().Where(argument => function != TermFunction.Concat || argument is not TextConstant { Value: "" }),
        ];
        if (known.TrueForAll(IsConstant))
        {
            return Folded(function, known);
        }

        var call = function == TermFunction.Concat && known is [var only] ? only : new Call(function, [.. known]);
        return known.Exists(IsUnusable) || call.Parts.Skip(MostParts).Any() ? null : call;
    }

    public static Term? AsNumber(Term? term) => term is { IsNumber: true } ? term : Apply(TermFunction.Number, [term]);

    /// <summary>Engines print fractions and large numbers differently.</summary>
    public static Term? AsText(Term? term) =>
        term switch
        {
            NumberConstant { Value: > 0 and < 1e6 } number when double.IsInteger(number.Value) => new TextConstant(
                number.Value.ToString(CultureInfo.InvariantCulture)
            ),
            { IsNumber: true } => null,
            _ => term,
        };

    public static Truth Test(Relation relation, Term? left, Term? right)
    {
        if (IsNaN(left) || IsNaN(right))
        {
            return Truth.Exactly(Logic.Of(relation == Relation.NotEqual));
        }

        if (left is null || right is null || IsUnusable(left) || IsUnusable(right))
        {
            return Truth.Unknown;
        }

        if (IsConstant(left) && IsConstant(right))
        {
            Effort.Add(Effort.Of(left) + Effort.Of(right));
            return XPathValues.IsPlain(left) && XPathValues.IsPlain(right)
                ? Truth.Exactly(Logic.Of(XPathValues.Holds(relation, left, right)))
                : Truth.Unknown;
        }

        return IsConstant(left) && relation.IsComparison
            ? Test(relation.Mirrored(), right, left)
            : new(new Test(relation, left, right, Bound.May), new Test(relation, left, right, Bound.Sure));
    }

    // Without the limit, variables that each join the one before to itself would double a string at each step.
    private static Term? Folded(TermFunction function, List<Term> constants)
    {
        var characters = constants.OfType<TextConstant>().Sum(text => (long)text.Value.Length);
        if (characters > Limits.FoldedCharacters)
        {
            return null;
        }

        Effort.Add(characters);
        return XPathValues.IsAgreed(function, constants) ? XPathValues.Apply(function, constants) : null;
    }

    private static bool IsConstant(Term term) => term is TextConstant or NumberConstant;

    private static bool IsNaN(Term? term) => term is NumberConstant { Value: double.NaN };

    // SQL has no portable literal for these.
    private static bool IsUnusable(Term term) => term is NumberConstant number && !double.IsFinite(number.Value);
}
