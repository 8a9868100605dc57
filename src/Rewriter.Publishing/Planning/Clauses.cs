using System.Globalization;
using Rewriter.Formulas;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Planning;

/// <summary>The parts of a selection's statement that are the same on every database.</summary>
/// <param name="selection">What to select.</param>
/// <param name="dialect">The database's dialect.</param>
/// <param name="input">The SQL for a parent's value, by its place among the selection's inputs.</param>
internal sealed class Clauses(Selection selection, Dialect dialect, Func<int, string> input)
{
    public const string Alias = "rw_q";

    private FormulaPrinter Printer =>
        field ??= new(dialect, text =>
            text.Row is { } row && IsOwn(row.Node) ? Own(text.Column) : Argument(new BoundColumn(text.Row?.Node, text.Column))
        );

    public string Query => selection.Source?.Query.Render(Argument) ?? "SELECT 1";

    public IReadOnlyList<string> Outputs =>
        field ??= [.. selection.Columns.Select(Own), .. selection.Request.Flags.Chunk(RowCursor.FlagsInCell).Select(Bits)];

    public IReadOnlyList<string> Conditions =>
        field ??= [
            .. selection.Where is { } where ? [$"({where.Render(Argument)})"] : Array.Empty<string>(),
            .. Logic.Conjuncts(selection.Request.Condition).Count == 0
                ? Array.Empty<string>()
                : [$"({Printer.Print(selection.Request.Condition)})"],
        ];

    public IReadOnlyList<string> Order => selection.Source is { Order.IsEmpty: false } source ? [dialect.OrderBy(source.Order, Own)] : [];

    public static string Own(Column column) => $"{Alias}.{Dialect.Name(column.Name)}";

    public static string Select(IEnumerable<string> outputs, string from, IEnumerable<string> conditions, IEnumerable<string> order) =>
        $"SELECT {string.Join(", ", outputs)}\nFROM {from}{Clause("WHERE", " AND ", conditions)}{Clause("ORDER BY", ", ", order)}";

    /// <summary>What stands for <c>$x.col</c> in a user's SQL.</summary>
    public string Argument(BoundColumn column) =>
        column.Owner is null ? dialect.Literal(selection.Bound.Parameter(column.Column))
        : IsOwn(column.Owner) ? dialect.Passed(Own(column.Column), column.Column)
        : Input(column);

    /// <summary>A subquery of one parent's rows, and the conditions that they have still to meet.</summary>
    public (string Sql, IReadOnlyList<string> Conditions) Rows(string query)
    {
        var (request, rows) = (selection.Request, $"({query}) AS {Alias}");
        if (!request.IsSliced)
        {
            return (rows, Conditions);
        }

        string Slice(string from, IEnumerable<string> conditions, long? limit, long offset) =>
            string.Create(
                CultureInfo.InvariantCulture,
                $"({Select(["*"], from, conditions, Order)} LIMIT {limit ?? long.MaxValue} OFFSET {offset}) AS {Alias}"
            );

        if (request.After is null)
        {
            return (Slice(rows, Conditions, request.Limit, request.Offset), []);
        }

        var parts = Later().Select(later => $"SELECT * FROM {Slice(rows, [.. Conditions, later], request.Offset + request.Limit, 0)}");
        return (Slice($"({string.Join(" UNION ALL ", parts)}) AS {Alias}", [], request.Limit, request.Offset), []);
    }

    private static string Clause(string keyword, string separator, IEnumerable<string> parts) =>
        string.Join(separator, parts) is { Length: > 0 } text ? $"\n{keyword} {text}" : "";

    private bool IsOwn(TagNode owner) => selection.Source is not null && owner == selection.Node;

    private string Input(BoundColumn column) => input(selection.Inputs.Index().First(known => known.Item == column).Index);

    private string Bits(Formula[] flags) =>
        string.Join(
            " + ",
            flags.Select(
                (flag, bit) =>
                {
                    var guards = string.Concat(selection.GuardsOf(flag).Select(guard => $"WHEN NOT ({Printer.PrintFlag(guard)}) THEN 0 "));
                    return string.Create(
                        CultureInfo.InvariantCulture,
                        $"CASE {guards}WHEN {Printer.Print(flag)} THEN {1 << bit} ELSE 0 END"
                    );
                }
            )
        );

    // The rows after a given one, as two ranges that an index can serve: the rest of those with a leading value, and those without.
    private string[] Later()
    {
        var terms = selection
            .Source!.Order.Select(term =>
                (
                    Own: dialect.SortKey(Own(term.Column), term.Column),
                    Given: dialect.SortKey(Input(new BoundColumn(selection.Node, term.Column)), term.Column),
                    Past: term.Descending ? "<" : ">"
                )
            )
            .ToList();
        var byRest = terms
            .Skip(1)
            .Reverse()
            .Aggregate("1 = 0", (rest, term) =>
                $"({term.Own} {term.Past} {term.Given} OR ({term.Own} IS NULL AND {term.Given} IS NOT NULL) OR ({term.Own} IS NOT DISTINCT FROM {term.Given} AND {rest}))"
            );
        var (own, given, past) = terms[0];
        return [$"{own} {past}= {given} AND ({own} {past} {given} OR {byRest})", $"{own} IS NULL AND ({given} IS NOT NULL OR {byRest})"];
    }
}
