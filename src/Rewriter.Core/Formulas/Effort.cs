namespace Rewriter.Formulas;

/// <summary>
/// Counts this thread's work on formulas and matches, so that a budget can charge for it. One unit is about one visit to an operand.
/// Work whose result is cached for other threads is not counted, so the same input always gives the same count.
/// </summary>
internal static class Effort
{
    private const int CharactersInUnit = 32;

    [ThreadStatic]
    private static long spent;

    /// <summary>Only differences mean anything.</summary>
    public static long Spent => spent;

    public static void Add(long units) => spent += units;

    /// <summary>What it takes to compare, copy or print a text.</summary>
    public static int Of(string? text) => (text?.Length ?? 0) / CharactersInUnit;

    public static int Of(Term term) => term is TextConstant text ? Of(text.Value) : 0;
}
