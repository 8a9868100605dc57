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

    private readonly List<(string Code, string Operand)> steps;

    public Bytecode(SqliteSnapshot snapshot, string sql) => steps = snapshot.Rows($"EXPLAIN {sql}").ConvertAll(row => (row[1], row[5]));

    public bool MayFail => Has("VFilter") || Called("Function", "PureFunc").Except([.. SafeFunctions, "min", "max"]).Any();

    /// <summary>Whether it has a LIMIT, a window or an aggregate whose result shows the order of its rows.</summary>
    public bool DependsOnOrder => Has("DecrJumpZero", "AggValue") || Called("AggStep", "AggStep1").Except(OrderlessAggregates).Any();

    public bool ReadsClock =>
        Called("Function", "PureFunc").Any(name => name.StartsWith("current_", StringComparison.Ordinal))
        || steps.Exists(step => step.Operand == "strftime(1)" || DateFunctions.Any(name => step.Operand == $"{name}(0)"))
        || (
            Called("Function", "PureFunc").Intersect(DateFunctions).Any()
            && steps.Exists(step => step.Code == "String8" && step.Operand.Equals("now", StringComparison.OrdinalIgnoreCase))
        );

    // A comparison is shown with "collation-encoding".
    public bool ComparesBy(string collation) => steps.Exists(step => step.Operand.StartsWith($"{collation}-", StringComparison.OrdinalIgnoreCase));

    private bool Has(params string[] codes) => steps.Exists(step => codes.Contains(step.Code));

    // A function is shown as "name(arguments)".
    private IEnumerable<string> Called(params string[] codes) =>
        steps.Where(step => codes.Contains(step.Code)).Select(step => step.Operand.Split('(')[0]);
}
