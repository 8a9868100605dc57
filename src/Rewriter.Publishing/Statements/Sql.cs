using System.Globalization;
using Rewriter.Formulas;

namespace Rewriter.Publishing.Statements;

/// <summary>
/// Puts SQL conditions together. A condition holds where it is TRUE; NULL counts as FALSE, which AND and OR keep so by themselves
/// and <see cref="Not"/> by IS NOT TRUE. That is all there is to NULL. Any condition may stand as an operand of AND or OR.
/// </summary>
internal static class Sql
{
    public const string True = "TRUE";

    public const string False = "FALSE";

    // A database may count each operator of a chain as a level of nesting, and allow only 1,000.
    private const int LongestChain = 32;

    public static string Of(bool value) => value ? True : False;

    public static string All(params IEnumerable<string> conditions) =>
        Operands(conditions, True, False) switch
        {
            [] => True,
            var operands => Chain(operands, "AND"),
        };

    /// <summary>Both, where the second is asked only if the first holds.</summary>
    public static string InTurn(string first, string second) =>
        first == True || second == True ? All(first, second) : $"CASE WHEN {first} THEN {second} END";

    public static string Any(params IEnumerable<string> conditions) =>
        Operands(conditions, False, True) switch
        {
            [] => False,
            [var one] => one,
            var operands => $"({Chain(operands, "OR")})",
        };

    public static string Not(string condition) =>
        condition switch
        {
            True => False,
            False => True,
            _ => $"({condition}) IS NOT TRUE",
        };

    public static string Sum(IEnumerable<string> numbers) => Chain([.. numbers], "+");

    /// <summary>A finite number, in digits that read back as the same double.</summary>
    public static string Number(double value) =>
        double.IsInteger(value) && Math.Abs(value) < 9e18
            ? ((long)value).ToString(CultureInfo.InvariantCulture)
            : value.ToString("R", CultureInfo.InvariantCulture);

    public static string In(string value, IReadOnlyList<string> literals) =>
        literals switch
        {
            [] => False,
            [var one] => $"{value} = {one}",
            _ => $"{value} IN ({string.Join(", ", literals)})",
        };

    public static string Operator(Relation relation) =>
        relation switch
        {
            Relation.Equal => "=",
            Relation.NotEqual => "<>",
            Relation.Less => "<",
            Relation.LessOrEqual => "<=",
            Relation.Greater => ">",
            Relation.GreaterOrEqual => ">=",
            _ => throw new ArgumentOutOfRangeException(nameof(relation)),
        };

    /// <summary>The condition, erring as the bound says wherever <paramref name="doubt"/> holds.</summary>
    public static string Erring(Bound bound, string condition, string doubt) =>
        bound == Bound.May ? Any(condition, doubt) : All(condition, Not(doubt));

    private static List<string> Operands(IEnumerable<string> conditions, string neutral, string deciding)
    {
        var operands = conditions.Where(condition => condition != neutral).Distinct().ToList();
        return operands.Contains(deciding) ? [deciding] : operands;
    }

    // IS TRUE keeps a planner from taking the groups apart and chaining them again.
    private static string Chain(List<string> operands, string sign) =>
        operands.Count <= LongestChain
            ? string.Join($" {sign} ", operands)
            : Chain(
                [.. operands.Chunk(LongestChain).Select(group => $"({Chain([.. group], sign)}){(sign == "+" ? "" : " IS TRUE")}")],
                sign
            );
}
