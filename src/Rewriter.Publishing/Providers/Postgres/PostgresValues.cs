using System.Globalization;
using System.Text;
using Rewriter.Formulas;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>XPath's values in PostgreSQL. It counts on the settings that each snapshot makes.</summary>
internal sealed class PostgresValues(Dialect dialect, string encoding) : ValueSql(dialect)
{
    private const string Controls = @"\x01-\x08\x0b\x0c\x0e-\x1f";
    private const string Blanks = @"[ \t\r\n]";
    private const string Digits = @"([0-9]+\.?[0-9]*|\.[0-9]+)";
    private const string PlainNumber = $"'^{Blanks}*-?{Digits}{Blanks}*$'";

    // What one engine or another takes for a number: '1e3', '+1', '-', 'INF', 'Infinity'.
    private const string LenientNumber = $@"'^\s*([-+]?{Digits}|-)(e[-+]?[0-9]*)?\s*$|^\W*inf(inity)?\W*$'";

    private readonly bool isUnicode = encoding == "UTF8";

    public override TextSql Text(string sql, Column column)
    {
        var cast = $"CAST({sql} AS text)";
        TextSql Ascii(string value, string doubt = Sql.False) => new(value, doubt) { IsAscii = true };
        TextSql Collated(string value) => new(column.Collation is null ? value : InCodeOrder(value));
        return column.Kind switch
        {
            ValueKind.Text => Collated(sql),
            ValueKind.PaddedText => Collated(cast),

            // A cast to text is not always what the type prints: an inet gains "/32".
            ValueKind.Other => Collated($"CASE WHEN {Dialect.IsNull(sql, column, negated: true)} THEN concat({sql}) END"),
            ValueKind.Real or ValueKind.Double => Ascii(
                $"CASE {cast} WHEN 'Infinity' THEN 'INF' WHEN '-Infinity' THEN '-INF' WHEN '-0' THEN '-0' "
                    + $"ELSE CAST(CAST({cast} AS numeric) AS text) END"
            ),
            ValueKind.Timestamp or ValueKind.TimestampWithZone => Ascii(
                $"replace(replace({cast}, ' ', 'T'), '+00', 'Z')",
                $"{cast} LIKE '%BC'"
            ),
            ValueKind.TimeWithZone => Ascii($"replace(CAST({sql} AT TIME ZONE 'UTC' AS text), '+00', 'Z')"),
            ValueKind.Bytes => Ascii($"replace(encode({sql}, 'base64'), chr(10), '')"),
            ValueKind.Dynamic => TextSql.Unknown,
            _ => Ascii(cast),
        };
    }

    public override TextSql Cleaned(TextSql text) =>
        text.IsAscii ? text
        : isUnicode ? text with { Value = $@"regexp_replace({text.Value}, '[{Controls}\ufffe\uffff]', chr(65533), 'g')" }
        : text.Doubting($"{InCodeOrder(text.Value)} ~ '[{Controls}]'")
            .Doubting(encoding == "SQL_ASCII" ? $@"{InCodeOrder(text.Value)} ~ '\xef\xbf[\xbe\xbf]'" : Sql.False);

    // A character that the database's encoding lacks would fail the whole statement.
    public override TextSql Text(string constant) => isUnicode || Ascii.IsValid(constant) ? base.Text(constant) : TextSql.Unknown;

    public override string? IsOneOf(string sql, Column column, IReadOnlyList<string> constants)
    {
        string Among(string value, Func<string, bool> canBe) => Sql.In(value, [.. constants.Where(canBe).Select(Dialect.Quote)]);
        var invariant = CultureInfo.InvariantCulture;
        return column.Kind switch
        {
            _ when !isUnicode && !constants.All(constant => Ascii.IsValid(constant)) => Text(sql, column) is { Doubt: Sql.False } text
                ? Sql.In(Utf8(new(text)), [.. constants.Select(constant => Utf8(new(text, constant)))])
                : null,
            ValueKind.Integer => Sql.In(
                sql,
                [.. constants.Where(constant => long.TryParse(constant, invariant, out var n) && n.ToString(invariant) == constant)]
            ),
            ValueKind.Boolean => Among(sql, constant => constant is "true" or "false"),
            ValueKind.Date when constants.All(constant => DateOnly.TryParseExact(constant, "yyyy-MM-dd", invariant, default, out _)) =>
                Among(sql, _ => true),
            ValueKind.Other when column.TypeName == "uuid" => Among(sql, constant =>
                Guid.TryParse(constant, out var id) && id.ToString() == constant
            ),

            // The column's own collation may find more, but it is the one that its index has.
            ValueKind.Text => Sql.All(Among(sql, _ => true), Among(Text(sql, column).Value, _ => true)),
            _ => Text(sql, column) is { Doubt: Sql.False } text ? Among(text.Value, _ => true) : null,
        };
    }

    public override string? AreEqual(string left, Column leftColumn, string right, Column rightColumn)
    {
        static bool HasOneText(Column column) =>
            column.TypeName == "uuid"
            || column.Kind
                is ValueKind.Integer
                    or ValueKind.Boolean
                    or ValueKind.Date
                    or ValueKind.Timestamp
                    or ValueKind.TimestampWithZone;
        return leftColumn.Kind == rightColumn.Kind && HasOneText(leftColumn) && HasOneText(rightColumn) ? $"{left} = {right}" : null;
    }

    public override (string Holds, string Doubt) Compare(Relation relation, TextOperand left, TextOperand right)
    {
        var isOrder = relation.IsOrder;
        var asBytes = !isUnicode && (isOrder || !Ascii.IsValid(left.Constant + right.Constant));
        var (a, b) = asBytes ? (Utf8(left), Utf8(right)) : (left.Text.Value, right.Text.Value);
        var holds = relation switch
        {
            Relation.Contains => $"{Position(a, b)} > 0",
            Relation.StartsWith => asBytes ? $"{Position(a, b)} = 1" : $"starts_with({a}, {b})",
            Relation.EndsWith => $"substr({a}, length({a}) - length({b}) + 1) = {b}",
            _ => $"{(isOrder && !asBytes ? InCodeOrder(a) : a)} {Sql.Operator(relation)} {b}",
        };
        return (holds, Sql.Any(new[] { left, right }.Where(side => side.Constant is null).Select(side => side.Text.Doubt)));
    }

    // SQL_ASCII counts bytes.
    public override string HasWideCharacters(string text) =>
        encoding switch
        {
            "UTF8" => $@"{InCodeOrder(text)} ~ '[\U00010000-\U0010ffff]'",
            "SQL_ASCII" => $@"{InCodeOrder(text)} ~ '[\x80-\xff]'",
            _ => $"octet_length({text}) > length({text})",
        };

    public override string Position(string text, string part) => $"position({part} IN {text})";

    public override string Greatest(string left, string right) => $"greatest({left}, {right})";

    public override string Least(string left, string right) => $"least({left}, {right})";

    public override TextSql NormalizeSpace(TextSql text) =>
        text with
        {
            Value = $"btrim(regexp_replace({text.Value}, '{Blanks}+', ' ', 'g'))",
        };

    public override TextSql Translate(TextSql text, IReadOnlyList<(char From, string To)> map)
    {
        // Those that are deleted come last, where the second list has run out.
        var pairs = map.OrderBy(pair => pair.To.Length == 0).ToList();
        var (from, to) = (Text(string.Concat(pairs.Select(pair => pair.From))), Text(string.Concat(pairs.Select(pair => pair.To))));
        return new($"translate({text.Value}, {from.Value}, {to.Value})", Sql.Any(text.Doubt, from.Doubt, to.Doubt))
        {
            IsAscii = text.IsAscii && to.IsAscii,
        };
    }

    public override NumberSql Number(string sql, Column column)
    {
        var isShort = column.Precision <= NumberSql.SafeDigits;
        switch (column.Kind)
        {
            case ValueKind.Integer:
                var isLong = isShort ? Sql.False : $"{sql} NOT BETWEEN -999999999999999 AND 999999999999999";
                var whole = new NumberSql(AsDouble(sql)) { Stored = new(sql, IsWhole: true), Scale = 19 };
                return whole with { Long = isLong, Inexact = isLong, Exact = isShort ? sql : null };
            case ValueKind.Decimal when isShort:
                var exact = $"nullif({sql}, 'NaN')";
                return NumberSql.Read(AsDouble(exact)) with
                {
                    Exact = exact,
                    Stored = new(sql, HasNaN: true),
                    Scale = NumberSql.SafeDigits,
                };
            case ValueKind.Decimal:
                return Unbounded(sql, $"length(CAST({sql} AS text)) > {NumberSql.SafeDigits}");
            case ValueKind.Double:
                return Unbounded(sql, Sql.False);
            case ValueKind.Real:
                // The document shows 0.1, which is not the double that this real widens to.
                return Unbounded(AsDouble($"CAST({sql} AS text)"), Sql.False);
            default:
                return Number(Text(sql, column));
        }
    }

    public override NumberSql Number(TextSql text)
    {
        var value = InCodeOrder(text.Value);
        var isPlain = $"{value} ~ {PlainNumber} AND length({text.Value}) <= {NumberSql.ReadScale}";
        return NumberSql.Read(
            $"CASE WHEN {isPlain} THEN {AsDouble(text.Value)} END",
            Sql.Any(text.Doubt, Sql.All(Sql.Not(isPlain), $"{value} ~* {LenientNumber}")),
            $"length({text.Value}) > {NumberSql.SafeDigits}"
        );
    }

    private static NumberSql Unbounded(string sql, string isLong) =>
        NumberSql.Read($"CASE WHEN {IsReadable(sql)} THEN {AsDouble(sql)} END", $"{sql} <> 'NaN' AND NOT {IsReadable(sql)}", isLong) with
        {
            Stored = new(sql, HasNaN: true, HasInfinities: true),
        };

    private static string AsDouble(string sql) => $"CAST({sql} AS double precision)";

    private static string InCodeOrder(string text) => $"({text} COLLATE \"C\")";

    // SQL_ASCII has nothing to convert, and a substring of it may end inside a character, which a conversion would refuse.
    private string Utf8(TextOperand operand) =>
        operand.Constant is { } constant
            ? $"decode('{Convert.ToHexStringLower(Encoding.UTF8.GetBytes(constant))}', 'hex')"
            : $"convert_to({operand.Text.Value}, '{(encoding == "SQL_ASCII" ? encoding : "UTF8")}')";
}
