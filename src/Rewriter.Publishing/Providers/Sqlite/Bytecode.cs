using Rewriter.Publishing.Statements;

namespace Rewriter.Publishing.Providers.Sqlite;

/// <summary>What the program that SQLite compiles for a statement shows about it, with its views and generated columns spelt out.</summary>
internal sealed class Bytecode
{
    private static readonly string[] DateFunctions = "date time datetime julianday unixepoch strftime timediff".Split(' ');

    private static readonly string[] SafeFunctions =
    [
        .. DateFunctions,
        .. "coalesce ifnull nullif iif lower upper length substr substring trim ltrim rtrim replace instr like glob concat".Split(' '),
        .. "round floor ceil typeof hex char printf format current_date current_time current_timestamp".Split(' '),
    ];

    private static readonly string[] OrderlessAggregates = ["count", "min", "max", "sum", "total", "avg"];

    private readonly string sql;
    private readonly List<(string Code, string Register, string Operand)> steps;

    public Bytecode(SqliteSnapshot snapshot, string sql) =>
        (this.sql, steps) = (sql, snapshot.Rows($"EXPLAIN {sql}").ConvertAll(row => (row[1], row[3], row[5])));

    public bool MayFail => Has("VFilter") || Called("Function", "PureFunc").Except([.. SafeFunctions, "min", "max"]).Any();

    /// <summary>
    /// Whether it has a LIMIT, a window or an aggregate whose result shows the order of its rows; or keys by a collation, under which
    /// DISTINCT keeps the first of several spellings.
    /// </summary>
    public bool DependsOnOrder =>
        Has("DecrJumpZero", "IfNotZero", "AggValue")
        || Called("AggStep", "AggStep1").Except(OrderlessAggregates).Any()
        || steps.Exists(step => step.Operand is ['k', '(', .. var key] && key.Split(',', ')', '.', '-')[1..].Except(["", "B", "N"]).Any());

    // A call with no arguments has no register for them. Nothing shows that a call has just one, so the SQL must.
    public bool ReadsClock =>
        Called("Function", "PureFunc").Any(name => name.StartsWith("current_", StringComparison.Ordinal))
        || steps.Exists(step => step is ("Function" or "PureFunc", "0", _) && DateFunctions.Contains(step.Operand.Split('(')[0]))
        || HasFormatAlone(Phrase.Of(sql))
        || (
            Called("Function", "PureFunc").Intersect(DateFunctions).Any()
            && steps.Exists(step => step.Code == "String8" && step.Operand.Equals("now", StringComparison.OrdinalIgnoreCase))
        );

    // A comparison is shown with "collation-encoding".
    public bool ComparesBy(string collation) =>
        steps.Exists(step => step.Operand.StartsWith($"{collation}-", StringComparison.OrdinalIgnoreCase));

    private static bool HasFormatAlone(ImmutableArray<Phrase> phrases) =>
        phrases.Any(phrase => HasFormatAlone(phrase.Inside))
        || phrases.Zip(phrases.Skip(1)).Any(call => call.First.Is("strftime") && call.Second.Inside.Length == 2);

    private bool Has(params string[] codes) => steps.Exists(step => codes.Contains(step.Code));

    // A function is shown as "name(arguments)".
    private IEnumerable<string> Called(params string[] codes) =>
        steps.Where(step => codes.Contains(step.Code)).Select(step => step.Operand.Split('(')[0]);
}
