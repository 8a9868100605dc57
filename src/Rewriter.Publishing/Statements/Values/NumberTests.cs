using Rewriter.Formulas;

namespace Rewriter.Publishing.Statements;

/// <summary>Comparisons of numbers, all but <c>!=</c>, which is the negation of <c>=</c> with the other bound.</summary>
internal static class NumberTests
{
    // Below this an engine may read a number as 0, and above it as an infinity.
    private const double Tiny = 1e-290;
    private const string Huge = "1e300";

    private const int MostRanges = 3;

    /// <summary>Whether the database's own comparison of the number with the constant is that of every engine.</summary>
    public static bool IsExact(NumberSql number, double constant) =>
        (number.Exact is not null || number.Stored is { IsWhole: true }) && SafeNumber.IsSafeInSql(constant);

    /// <summary>Any two numbers: in doubt where they are too near to tell, unless they are sure to be read alike.</summary>
    public static string Between(Relation relation, NumberSql left, NumberSql right, Bound bound)
    {
        var (sign, doubt) = (Sql.Operator(relation), Sql.Any(left.Doubt, right.Doubt));
        if (left.Exact is not null && right.Exact is not null)
        {
            return Sql.Erring(bound, $"{left.Exact} {sign} {right.Exact}", doubt);
        }

        var areRead = left.Size is null && right.Size is null;
        var error = areRead ? Sql.Number(Arithmetic.ReadError) : Arithmetic.ComputedError;
        var isNear = $"abs({left.Value} - {right.Value}) <= {error} * ({left.Magnitude} + {right.Magnitude})";
        var mayDiffer = areRead ? Sql.Any($"{left.Value} <> {right.Value}", left.Long, right.Long) : Sql.Any(left.Inexact, right.Inexact);
        return Sql.Erring(bound, $"{left.Value} {sign} {right.Value}", Sql.Any(Sql.All(isNear, mayDiffer), doubt));
    }

    /// <summary>A number that is read, against a constant: plain ranges, widened or narrowed by what an engine may misread.</summary>
    public static string Against(Relation relation, NumberSql number, double constant, Bound bound) =>
        Sql.Erring(bound, Sql.All(Range(relation, number, constant, bound), Specials(relation, number.Stored, bound)), DoubtOf(number));

    public static string Among(NumberSql number, IReadOnlyList<double> constants, Bound bound)
    {
        var value = ValueOf(number);
        var plain = constants.Where(SafeNumber.IsSafeInSql).ToList();
        var ranged = constants.Where(constant => !SafeNumber.IsSafeInSql(constant)).ToList();
        string listed;
        if (plain.Count == 0 || IsExact(number, plain[0]))
        {
            listed = Sql.In(value, [.. plain.Select(Sql.Number)]);
        }
        else if (bound == Bound.Sure)
        {
            listed = Sql.All(Sql.In(value, [.. plain.Select(Sql.Number)]), Sql.Not(number.Long));
        }
        else
        {
            // Shifted until all are whole, the constants are a list that the rounded number is looked up in.
            var shift = Enumerable
                .Range(0, 9)
                .Select(places => Math.Pow(10, places))
                .MaxBy(shift => plain.Count(constant => IsWhole(constant, shift)));
            var whole = plain.ToLookup(constant => plain.Count > MostRanges && IsWhole(constant, shift));
            var shifted = shift == 1 ? number.Value : $"{number.Value} * {Sql.Number(shift)}";
            listed = Sql.Any(
                Sql.All(
                    Sql.In($"round({shifted})", [.. whole[true].Select(constant => Sql.Number(Math.Round(constant * shift)))]),
                    $"abs({shifted} - round({shifted})) <= {Arithmetic.ComputedError} * abs({shifted})"
                ),
                whole[true].Contains(0) ? Range(Relation.Equal, number, 0, bound) : Sql.False
            );
            ranged.AddRange(whole[false]);
        }

        return Sql.Erring(
            bound,
            Sql.Any(ranged.Select(constant => Range(Relation.Equal, number, constant, bound)).Prepend(listed)),
            DoubtOf(number)
        );
    }

    /// <summary>Holds where <paramref name="value"/> stands in the relation to any number near enough to pass for the constant.</summary>
    public static string Loosely(Relation relation, string value, double least, double greatest) =>
        relation switch
        {
            Relation.Less or Relation.LessOrEqual => $"{value} <= {Above(greatest)}",
            Relation.Greater or Relation.GreaterOrEqual => $"{value} >= {Below(least)}",
            _ => $"{value} BETWEEN {Below(least)} AND {Above(greatest)}",
        };

    private static string Range(Relation relation, NumberSql number, double constant, Bound bound)
    {
        var value = ValueOf(number);
        if (IsExact(number, constant))
        {
            return $"{value} {Sql.Operator(relation)} {Sql.Number(constant)}";
        }

        var isSame = SafeNumber.IsSafeInSql(constant) ? Sql.All($"{value} = {Sql.Number(constant)}", Sql.Not(number.Long)) : Sql.False;
        var isStrict = relation is Relation.Less or Relation.Greater;
        if (bound == Bound.May)
        {
            return Sql.All(Loosely(relation, value, constant, constant), isStrict ? Sql.Not(isSame) : Sql.True);
        }

        var isBeyond = relation switch
        {
            Relation.Less or Relation.LessOrEqual => $"{value} < {Below(constant)}",
            Relation.Greater or Relation.GreaterOrEqual => $"{value} > {Above(constant)}",
            _ => Sql.False,
        };
        return Sql.Any(isBeyond, isStrict ? Sql.False : isSame);
    }

    // NaN is in no order, and only some engines read the text of an infinity as one.
    private static string Specials(Relation relation, StoredNumber? stored, Bound bound) =>
        (relation, stored) switch
        {
            (Relation.Less or Relation.LessOrEqual, { HasInfinities: true }) when bound == Bound.Sure => $"{stored.Column} > -{Huge}",
            (Relation.Greater or Relation.GreaterOrEqual, { HasInfinities: true }) when bound == Bound.Sure => $"{stored.Column} < {Huge}",
            (Relation.Greater or Relation.GreaterOrEqual, { HasNaN: true }) => $"{stored.Column} <> 'NaN'",
            _ => Sql.True,
        };

    private static string ValueOf(NumberSql number) => number.Stored?.Column ?? number.Exact ?? number.Value;

    private static string DoubtOf(NumberSql number) => number.Stored is null ? number.Doubt : Sql.False;

    private static bool IsWhole(double constant, double shift) =>
        Math.Abs(constant * shift) < 1e14 && Math.Round(constant * shift) / shift == constant;

    private static string Below(double constant) => Sql.Number(constant - Margin(constant));

    private static string Above(double constant) => Sql.Number(constant + Margin(constant));

    private static double Margin(double constant) => Math.Max(Math.Abs(constant) * Arithmetic.ReadError, Tiny);
}
