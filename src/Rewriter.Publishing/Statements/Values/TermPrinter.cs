using Rewriter.Formulas;

namespace Rewriter.Publishing.Statements;

/// <summary>XPath's functions and operators in SQL. What cannot be computed is in doubt on every row.</summary>
internal sealed class TermPrinter(ValueSql values, Func<ColumnText, string> column)
{
    // SQL has no way to name a part and use it twice, so a term's SQL can double with each level.
    private const int LongestValue = 10_000;
    private const int LongestDoubt = 100_000;

    /// <summary>Whether a document can hold the text as it is.</summary>
    public static bool IsXml(string text) =>
        !text.Any(c => c is < ' ' and not ('\t' or '\n' or '\r') or '\uFFFE' or '\uFFFF')
        && text.EnumerateRunes().Count(rune => rune.Value == 0xFFFD) == text.Count(c => c == '\uFFFD');

    public TextSql Text(Term term) =>
        term switch
        {
            TextConstant constant when IsXml(constant.Value) => values.Text(constant.Value),
            ColumnText text => values.Cleaned(values.Text(column(text), text.Column)),
            Call call
                when Apply(call.Function, call.Arguments)
                    is { Value.Length: <= LongestValue, Doubt: { Length: <= LongestDoubt } and not Sql.True } text => text,
            _ => TextSql.Unknown,
        };

    public NumberSql Number(Term term) =>
        term switch
        {
            NumberConstant constant => Arithmetic.Constant(constant.Value),
            Call call
                when Compute(call.Function, call.Arguments)
                    is { Value.Length: <= LongestValue, Doubt: not Sql.True, Scale: <= Arithmetic.LargestScale } number
                    && number.Doubt.Length + number.Inexact.Length + number.Magnitude.Length <= LongestDoubt => number,
            _ => NumberSql.Unknown,
        };

    private TextSql Apply(TermFunction function, ValueList<Term> arguments)
    {
        switch (function)
        {
            case TermFunction.Concat:
                var parts = arguments.Select(Text).ToList();
                return Combined($"({string.Join(" || ", parts.Select(part => part.Value))})", parts);
            case TermFunction.NormalizeSpace:
                return values.NormalizeSpace(Text(arguments[0]));
            case TermFunction.Substring:
                return Substring(Counted(arguments[0]), arguments[1], arguments.ElementAtOrDefault(2));
            case TermFunction.Translate:
                return arguments is [var subject, TextConstant from, TextConstant to]
                    ? Translate(Text(subject), from.Value, to.Value)
                    : TextSql.Unknown;
            default:
                var (text, sought) = (Text(arguments[0]), Text(arguments[1]));
                var at = values.Position(text.Value, sought.Value);
                var piece =
                    function == TermFunction.SubstringBefore
                        ? $"substr({text.Value}, 1, {values.Greatest($"{at} - 1", "0")})"
                        : $"CASE WHEN {at} > 0 THEN substr({text.Value}, {at} + length({sought.Value})) ELSE '' END";
                return Combined(piece, [text, sought]);
        }
    }

    private NumberSql Compute(TermFunction function, ValueList<Term> arguments)
    {
        switch (function)
        {
            case TermFunction.Number:
                return arguments[0] is ColumnText read ? values.Number(column(read), read.Column)
                    : arguments[0].IsNumber ? Number(arguments[0])
                    : values.Number(Text(arguments[0]));
            case TermFunction.StringLength:
                var text = Counted(arguments[0]);
                return new($"CAST(length({text.Value}) AS double precision)", text.Doubt) { Exact = $"length({text.Value})", Scale = 10 };
            default:
                return Arithmetic.Apply(function, [.. arguments.Select(Number)]);
        }
    }

    private static TextSql Combined(string value, List<TextSql> parts) =>
        new(value, Sql.Any(parts.Select(part => part.Doubt))) { IsAscii = parts.TrueForAll(part => part.IsAscii) };

    // .NET counts an emoji as two characters, and the others as one.
    private TextSql Counted(Term term) =>
        Text(term) is var text && text.IsAscii ? text : text.Doubting(values.HasWideCharacters(text.Value));

    private TextSql Translate(TextSql text, string from, string to) =>
        !IsXml(from + to) || (from + to).Any(char.IsSurrogate)
            ? TextSql.Unknown
            : values.Translate(text, [.. from.Select((c, i) => (c, i < to.Length ? $"{to[i]}" : "")).DistinctBy(pair => pair.c)]);

    // The characters from round(start) to just before round(start) + round(length).
    private TextSql Substring(TextSql text, Term start, Term? length)
    {
        const int Far = 1_000_000_000;
        if (
            start is NumberConstant(var from)
            && length is null or NumberConstant
            && double.IsInteger(from)
            && ((length as NumberConstant)?.Value ?? Far) is >= 0 and var count
            && double.IsInteger(count)
            && from is >= 1 and < Far
        )
        {
            return text with { Value = $"substr({text.Value}, {Sql.Number(from)}{(count < Far ? $", {Sql.Number(count)}" : "")})" };
        }

        string Index(string position) => $"CAST({values.Least(values.Greatest(position, "1"), $"{Far}")} AS integer)";
        var first = Arithmetic.Apply(TermFunction.Round, [Number(start)]);
        var span = length is null ? new NumberSql("1e300") : Arithmetic.Apply(TermFunction.Round, [Number(length)]);
        var (begin, end) = (Index(first.Value), Index($"{first.Value} + {span.Value}"));

        // .NET takes a negative length from the first character, not from the start.
        return new(
            $"CASE WHEN {first.Value} + {span.Value} > 1 "
                + $"THEN substr({text.Value}, {begin}, {values.Greatest($"{end} - {begin}", "0")}) ELSE '' END",
            Sql.Any(text.Doubt, first.Doubt, span.Doubt, length is null ? Sql.False : $"{span.Value} < 0")
        );
    }
}
