using System.Buffers.Text;
using System.Globalization;
using Rewriter.Formulas;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers.Sqlite;

/// <summary>XPath's values in SQLite, where any column may hold an integer, a real, text or a blob.</summary>
internal sealed class SqliteValues(Dialect dialect, string encoding) : ValueSql(dialect)
{
    private const string Blanks = "char(32, 9, 10, 13)";

    // XML forbids it, so text that has it is in doubt already, and it is free to mark a place.
    private const string Marker = "char(1)";

    // Each is a level of nesting.
    private const int MostReplacements = 200;

    public override TextSql Text(string sql, Column column) =>
        column.Kind switch
        {
            // A real's text is known here only where 15 digits without an exponent read back as it. printf drops the sign of -0.
            ValueKind.Dynamic => new(
                $"CASE typeof({sql}) WHEN 'real' THEN printf('%.15g', {sql}) ELSE {sql} || '' END",
                $"CASE typeof({sql}) WHEN 'real' THEN printf('%.15g', {sql}) GLOB '*[eI]*' "
                    + $"OR CAST(printf('%.15g', {sql}) AS REAL) <> {sql} "
                    + $"OR ({sql} = 0 AND atan2({sql}, -1) < 0) ELSE typeof({sql}) = 'blob' END"
            ),

            // Parameters, as they are passed.
            ValueKind.Text or ValueKind.Date or ValueKind.Integer => new($"({sql} || '')"),
            ValueKind.Boolean => new($"CASE {sql} WHEN 1 THEN 'true' WHEN 0 THEN 'false' END"),
            ValueKind.Timestamp => new($"replace({sql}, ' ', 'T')"),
            _ => TextSql.Unknown,
        };

    // GLOB stops at a NUL, and takes bytes that are no UTF-8 for U+FFFD.
    public override TextSql Cleaned(TextSql text) =>
        text.IsAscii
            ? text
            : text.Doubting(
                Sql.Any(
                    $"{text.Value} GLOB '*[^' || char(9, 10, 13, 32, 45, 65532, 65536, 45, 1114111) || ']*'",
                    $"instr({text.Value}, char(0)) > 0"
                )
            );

    public override string? IsOneOf(string sql, Column column, IReadOnlyList<string> constants)
    {
        // Beyond 15 digits an integer and a real can be equal and yet print differently, as 0 and -0 do.
        var numbers = constants.Where(constant => double.TryParse(constant, CultureInfo.InvariantCulture, out _)).ToList();
        if (
            column.Kind != ValueKind.Dynamic
            || constants.Any(constant => constant is "0" or "-0" or "INF" or "-INF")
            || numbers.Any(number => number.Count(char.IsAsciiDigit) > NumberSql.SafeDigits)
        )
        {
            return null;
        }

        // Every value, of whatever class, that has such a text.
        List<string> values =
        [
            .. constants.Select(Dialect.Quote),
            .. numbers.Where(number =>
                decimal.TryParse(number, CultureInfo.InvariantCulture, out var value)
                && value.ToString("0.###############", CultureInfo.InvariantCulture) == number
            ),
            .. constants
                .Where(constant => Base64.IsValid(constant) && Convert.ToBase64String(Convert.FromBase64String(constant)) == constant)
                .Select(constant => $"x'{Convert.ToHexStringLower(Convert.FromBase64String(constant))}'"),
        ];

        // The column's affinity would turn '5.0' into 5. The plus takes that away, but with it the use of an index.
        var indexed = Sql.In($"{sql} COLLATE BINARY", values);
        return constants.Any(constant => constant.Any(char.IsAsciiDigit))
            ? Sql.All(indexed, Sql.In($"+{sql} COLLATE BINARY", values))
            : indexed;
    }

    public override (string Holds, string Doubt) Compare(Relation relation, TextOperand left, TextOperand right)
    {
        var (a, b, doubt) = (left.Text.Value, right.Text.Value, Sql.Any(left.Text.Doubt, right.Text.Doubt));
        return relation switch
        {
            Relation.Contains => ($"{Position(a, b)} > 0", doubt),
            Relation.StartsWith => ($"{Position(a, b)} = 1", doubt),
            Relation.EndsWith => ($"substr({a}, length({a}) - length({b}) + 1) = {b}", doubt),
            Relation.Equal or Relation.NotEqual => ($"{a} {Sql.Operator(relation)} {b}", doubt),

            // Text is ordered by its bytes, which in UTF-16 is the order of code points only within ASCII.
            _ => ($"{a} {Sql.Operator(relation)} {b}", encoding == "UTF-8" ? doubt : Sql.Any(doubt, $"{a} || {b} GLOB '*[^ -~]*'")),
        };
    }

    public override string HasWideCharacters(string text) => $"{text} GLOB '*[' || char(65536, 45, 1114111) || ']*'";

    public override string Position(string text, string part) => $"instr({text}, {part})";

    public override string Greatest(string left, string right) => $"max({left}, {right})";

    public override string Least(string left, string right) => $"min({left}, {right})";

    // Each space gets a marker after it; a marker before another space goes with that space, and then the last marker of each run.
    public override TextSql NormalizeSpace(TextSql text) =>
        text with
        {
            Value =
                $"trim({Replaced(text.Value, [("char(9)", "' '"), ("char(10)", "' '"), ("char(13)", "' '"),
            ("' '", $"' ' || {Marker}"), ($"{Marker} || ' '", "''"), (Marker, "''")])})",
        };

    public override TextSql Translate(TextSql text, IReadOnlyList<(char From, string To)> map)
    {
        if (map.Count > MostReplacements)
        {
            return TextSql.Unknown;
        }

        // One after another, none producing what a later one replaces. A cycle is opened by moving one of its characters aside.
        var pending = map.Select(pair => (From: Dialect.Quote($"{pair.From}"), To: Dialect.Quote(pair.To)))
            .Where(pair => pair.From != pair.To)
            .ToList();
        var steps = new List<(string, string)>();
        while (pending.Count > 0)
        {
            if (pending.FindIndex(pair => !pending.Exists(other => other.From == pair.To)) is >= 0 and var ready)
            {
                steps.Add(pending[ready]);
                pending.RemoveAt(ready);
            }
            else
            {
                steps.Add((pending[0].From, Marker));
                pending[0] = (Marker, pending[0].To);
            }
        }

        return new(Replaced(text.Value, steps), text.Doubt);
    }

    public override NumberSql Number(string sql, Column column) =>
        column.Kind switch
        {
            ValueKind.Dynamic or ValueKind.Decimal => NumberSql.Read(
                ValueOf(sql),
                $"CASE typeof({sql}) WHEN 'real' THEN NOT {IsReadable(sql)} WHEN 'text' THEN {IsDoubtful(sql)} "
                    + $"ELSE typeof({sql}) = 'blob' END",
                column.Kind == ValueKind.Decimal ? Sql.True : $"typeof({sql}) <> 'real' AND length({sql}) > {NumberSql.SafeDigits}"
            ),
            _ => Number(Text(sql, column)),
        };

    public override NumberSql Number(TextSql text) =>
        NumberSql.Read(ValueOf(text.Value), Sql.Any(text.Doubt, IsDoubtful(text.Value)), $"length({text.Value}) > {NumberSql.SafeDigits}");

    // Text and blobs sort after all numbers. A real that is too large or too small to read is in no doubt as to its order.
    // A collation that only the file's own application has cannot be asked.
    public override string Prefilter(string sql, Column column, Func<string, string> condition) =>
        column is { Kind: ValueKind.Dynamic, Collation: null } ? Sql.Any(condition(sql), $"{sql} >= ''") : Sql.True;

    private static string Replaced(string text, IEnumerable<(string From, string To)> steps) =>
        steps.Aggregate(text, (inner, step) => $"replace({inner}, {step.From}, {step.To})");

    // The cast has numeric affinity, so the comparison turns the text into a number if, and only if, all of it is one.
    private static string IsNumber(string sql) => $"CAST({sql} AS NUMERIC) = {sql}";

    private static string ValueOf(string sql) => $"CASE WHEN {IsNumber(sql)} THEN CAST({sql} AS REAL) END";

    // Numbers to SQLite but not to XPath ('+1', '1e3'), and numbers to some engine but not to SQLite ('-', '1e', 'INF').
    private static string IsDoubtful(string text) =>
        $"CASE WHEN {IsNumber(text)} THEN trim({text}, {Blanks}) GLOB '*[^-.0-9]*' OR length({text}) > {NumberSql.ReadScale} "
        + $"OR instr({text}, char(0)) > 0 "
        + $"ELSE trim({text}, {Blanks}) = '-' OR lower(trim({text}, '-.0123456789+' || {Blanks})) = 'e' OR lower({text}) GLOB '*inf*' END";
}
