using Rewriter.Formulas;

namespace Rewriter.Publishing.Statements;

/// <summary>Arithmetic on doubles that carries along how far off an engine's result can be.</summary>
internal static class Arithmetic
{
    /// <summary>How far, in proportion, an engine may misread digits.</summary>
    public const double ReadError = 1e-14;

    /// <summary>The same for a computed number, with room for a rounding at every operator.</summary>
    public const string ComputedError = "1e-12";

    public const int LargestScale = 280;

    // A difference can be this many powers of ten smaller than its operands without being 0.
    private const int Cancellation = 17;

    public static bool IsReadable(double value) => value == 0 || Math.Abs(Math.Log10(Math.Abs(value))) < NumberSql.ReadScale;

    public static NumberSql Constant(double value) =>
        double.IsNaN(value) ? NumberSql.Unknown with { Doubt = Sql.False }
        : !IsReadable(value) ? NumberSql.Unknown
        : new($"CAST({Sql.Number(value)} AS double precision)")
        {
            Inexact = Sql.Of(!double.IsInteger(value * 4) || Math.Abs(value) > 1e13),
            Long = Sql.Of(!SafeNumber.IsSafeInSql(value)),
            Scale = value == 0 ? 0 : (int)Math.Abs(Math.Log10(Math.Abs(value))) + 1,
        };

    public static NumberSql Apply(TermFunction function, NumberSql[] operands) =>
        (function, operands) switch
        {
            (TermFunction.Add, [var a, var b]) => Sum(a, "+", b),
            (TermFunction.Subtract, [var a, var b]) => Sum(a, "-", b),
            (TermFunction.Multiply, [var a, var b]) => Product(a, b),
            (TermFunction.Divide, [var a, var b]) => Quotient(a, b),
            (TermFunction.Modulo, [var a, var b]) => Remainder(Wary(a), Wary(b)),
            (TermFunction.Negate, [var a]) => new($"(-{a.Value})", a.Doubt)
            {
                Inexact = a.Inexact,
                Size = a.Magnitude,
                Scale = a.Scale,
            },
            (TermFunction.Floor, [var a]) => Whole("floor", a),
            (TermFunction.Ceiling, [var a]) => Whole("ceil", a),
            (TermFunction.Round, [var a]) => Whole("floor", Sum(Wary(a), "+", Constant(0.5))),
            _ => throw new ArgumentOutOfRangeException(nameof(function)),
        };

    private static NumberSql Sum(NumberSql a, string sign, NumberSql b) =>
        Of(a, b, $"({a.Value} {sign} {b.Value})", $"({a.Magnitude} + {b.Magnitude})", Math.Max(a.Scale, b.Scale) + Cancellation);

    private static NumberSql Product(NumberSql a, NumberSql b) =>
        Of(a, b, $"({a.Value} * {b.Value})", $"({a.Magnitude} * {b.Magnitude})", a.Scale + b.Scale);

    // A divisor that is computed may have lost its digits to cancellation; up to three of them are allowed for.
    private static NumberSql Quotient(NumberSql a, NumberSql b)
    {
        var divisor = $"nullif({b.Value}, 0)";
        var quotient = Of(
            a,
            b,
            $"({a.Value} / {divisor})",
            $"({a.Magnitude} / abs({divisor}){(b.Size is null ? "" : " * 1000")})",
            a.Scale + b.Scale + 3
        );
        var isLost = b.Size is null ? Sql.False : Sql.All($"abs({b.Value}) * 1000 < {b.Size}", b.Inexact);
        return quotient with { Doubt = Sql.Any(quotient.Doubt, $"{b.Value} = 0", isLost) };
    }

    // PostgreSQL has no remainder of doubles.
    private static NumberSql Remainder(NumberSql a, NumberSql b)
    {
        var remainder = Sum(a, "-", Product(b, Whole("trunc", Quotient(a, b))));
        return remainder with { Scale = a.Scale + b.Scale + Cancellation };
    }

    // Away from the steps of the function, a small error makes no difference at all.
    private static NumberSql Whole(string function, NumberSql a)
    {
        var isAtStep = Sql.All($"abs({a.Value} - round({a.Value})) <= {ComputedError} * {a.Magnitude}", a.Inexact);
        return new($"{function}({a.Value})", Sql.Any(a.Doubt, isAtStep)) { Size = $"abs({function}({a.Value}))", Scale = a.Scale };
    }

    // Where the SQL takes other steps than an engine does, those must not round: a computed number is exact only in quarters.
    private static NumberSql Wary(NumberSql a) => a.Size is null ? a : a with { Inexact = Sql.Any(a.Inexact, NumberSql.IsRough(a.Value)) };

    private static NumberSql Of(NumberSql a, NumberSql b, string value, string size, int scale) =>
        new(value, Sql.Any(a.Doubt, b.Doubt))
        {
            Inexact = Sql.Any(a.Inexact, b.Inexact),
            Size = size,
            Scale = scale,
        };
}
