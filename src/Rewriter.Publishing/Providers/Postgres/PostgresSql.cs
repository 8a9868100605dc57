using System.Globalization;
using System.Text;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>Writes a selection's statement for each kind of plan. COPY takes no parameters, so parents' values enter as quoted literals.</summary>
internal sealed class PostgresSql(Selection selection, Dialect dialect)
{
    public const string Parents = "rw_p";

    private volatile Regrouping? regrouping;
    private volatile bool canJoin;

    public void Improve(bool joins, Regrouping? regroups) => (canJoin, regrouping) = (joins, regroups);

    public string Of(NodePlan plan, RowBlock? parents) =>
        plan.IsUntied ? Untied(plan, parents)
        : parents?.Count == 1 || (parents is null && selection.Node.Parent?.Row is null) ? ForOne(plan, parents)
        : Lateral(plan, parents, regrouping);

    /// <summary>The bare query under one parent of whom the server knows nothing, for its estimate of a lookup.</summary>
    public string Lookup() =>
        Clauses.Select(
            selection.Columns.Select(Clauses.Own).Append("1"),
            $"{Unnest(NullParent())}, LATERAL (SELECT * FROM ({WithColumns().Query}) AS rw_f OFFSET 0) AS {Clauses.Alias}",
            [],
            []
        );

    /// <summary>The type and the collation of each tie.</summary>
    public string TieTypes()
    {
        var query = selection.Untied!.Render(WithLiterals(NullParent()).Argument);
        return string.Join(
            " UNION ALL ",
            selection.Untied.Ties.Select(tie =>
                $"SELECT pg_typeof(tie)::text || ' ' || pg_collation_for(tie::text) FROM (SELECT (SELECT {tie.Alias} FROM ({query}) AS rw_f LIMIT 0) AS tie) AS rw_t"
            )
        );
    }

    public string Regrouped(Regrouping candidate) => Lateral(new(Strategy.Merged), NullParent(), candidate);

    private static string Number(int number) => number.ToString(CultureInfo.InvariantCulture);

    private static IEnumerable<string> Rank(NodePlan plan) => plan.SortedHere is { Cell: null } rank ? [Clauses.Own(rank.Term.Column)] : [];

    // An array of an array type has no literal, and not every type's elements are parted by commas.
    private static string ElementType(Column column) =>
        column.Kind == ValueKind.Other && column.TypeName != "uuid" ? "text" : column.TypeName;

    private static string TextOf(Cell cell) =>
        cell.Class == ValueClass.Blob ? $"\\x{Convert.ToHexString(cell.Bytes)}"
        : cell.Class == ValueClass.Text && cell.Bytes.Contains((byte)0) ? Encoding.UTF8.GetString(cell.Bytes).Replace('\0', '\uFFFD')
        : Encoding.UTF8.GetString(cell.Bytes);

    // SELECT …, tie FROM (untied) WHERE tie = ANY (parents), or with no parents at all.
    private string Untied(NodePlan plan, RowBlock? parents)
    {
        var clauses = WithColumns();
        var ties = selection.Untied!.Ties.Select(tie => $"{Clauses.Alias}.{tie.Alias}").ToList();
        var tied = ties.Select(tie =>
            plan.Strategy == Strategy.Decorrelated ? $"{tie} IS NOT NULL" : $"{tie} = ANY ({ArrayOf(parents, 0)})"
        );
        return Clauses.Select(
            [.. clauses.Outputs, .. Rank(plan), .. ties],
            $"({selection.Untied.Render(clauses.Argument)}) AS {Clauses.Alias}",
            [.. tied, .. clauses.Conditions],
            plan.SortedHere is null ? clauses.Order : []
        );
    }

    // With the values in sight the server can use its statistics on them.
    private string ForOne(NodePlan plan, RowBlock? parent)
    {
        var clauses = WithLiterals(parent);
        var (rows, conditions) = clauses.Rows(clauses.Query);
        return Clauses.Select([.. clauses.Outputs, .. Rank(plan), "1"], rows, conditions, plan.SortedHere is null ? clauses.Order : []);
    }

    // SELECT …, n FROM unnest(parents) WITH ORDINALITY, LATERAL (query). A plain query is untied, so that the server may join as it likes.
    private string Lateral(NodePlan plan, RowBlock? parents, Regrouping? regroup)
    {
        var clauses = WithColumns();
        var untied = regroup is null && canJoin && !selection.IsPerParent ? selection.Untied : null;
        var (rows, conditions) = clauses.Rows(regroup?.Query(clauses.Argument) ?? untied?.Render(clauses.Argument) ?? clauses.Query);
        var ties = untied?.Ties.Select(tie => $"{Clauses.Alias}.{tie.Alias} = {clauses.Argument(tie.Parent)}") ?? [];
        var outputs = clauses.Outputs;
        if (selection.AsksPositions)
        {
            // Inside a subquery that is run for each parent, the server finds the k-th sibling once, and not for each row.
            var flags = outputs.Skip(selection.Columns.Count).Select((sql, i) => (Sql: sql, Name: $"rw_flags_{Number(i)}")).ToList();
            rows =
                $"({Clauses.Select(["*", .. flags.Select(flag => $"{flag.Sql} AS {flag.Name}")], rows, conditions, [])} OFFSET 0) AS {Clauses.Alias}";
            (outputs, conditions) = ([.. outputs.Take(selection.Columns.Count), .. flags.Select(flag => flag.Name)], []);
        }

        return Clauses.Select(
            [.. outputs, .. Rank(plan), $"{Parents}.n"],
            $"{Unnest(parents)}{regroup?.Join(clauses.Argument, Unnest(parents))}\nCROSS JOIN LATERAL {rows}",
            [.. ties, .. conditions],
            plan.Strategy == Strategy.Merged ? [$"{Parents}.n", .. clauses.Order]
                : plan.SortedHere is null ? clauses.Order
                : []
        );
    }

    private Clauses WithColumns() =>
        new(selection, dialect, input =>
            selection.Inputs[input].Column is var column && ElementType(column) == column.TypeName
                ? $"{Parents}.c{Number(input)}"
                : $"CAST({Parents}.c{Number(input)} AS {column.TypeName})"
        );

    private Clauses WithLiterals(RowBlock? parent) => new(selection, dialect, input =>
        {
            var value =
                parent is null ? $"${Number(input + 1)}"
                : Cell.At(parent[0], input) is { IsNull: false } cell ? dialect.Quote(TextOf(cell))
                : "NULL";
            return $"CAST({value} AS {selection.Inputs[input].Column.TypeName})";
        });

    private string Unnest(RowBlock? parents)
    {
        var inputs = Enumerable.Range(0, selection.Inputs.Count).ToList();
        return inputs.Count == 0
            ? $"generate_series(1, {(parents is null ? "$1" : Number(parents.Count))}) AS {Parents}(n)"
            : $"unnest({string.Join(", ", inputs.Select(input => ArrayOf(parents, input)))}) WITH ORDINALITY "
                + $"AS {Parents}({string.Concat(inputs.Select(input => $"c{Number(input)}, "))}n)";
    }

    private string ArrayOf(RowBlock? parents, int input)
    {
        var (column, text) = (selection.Inputs[input].Column, new StringBuilder("{"));
        for (var parent = 0; parent < parents?.Count; parent++)
        {
            var cell = Cell.At(parents[parent], input);
            text.Append(parent == 0 ? "" : ",")
                .Append(
                    cell.IsNull ? "NULL"
                    : column.Kind == ValueKind.Integer ? TextOf(cell)
                    : $"\"{TextOf(cell).Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\""
                );
        }

        return $"CAST({(parents is null ? $"${Number(input + 1)}" : dialect.Quote(text.Append('}').ToString()))} AS {ElementType(column)}[])";
    }

    private RowBlock NullParent()
    {
        var parent = new RowBlock();
        foreach (var _ in selection.Inputs)
        {
            parent.Add(default);
        }

        parent.EndRow();
        return parent;
    }
}
