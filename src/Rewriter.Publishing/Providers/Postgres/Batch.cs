using System.Text;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>
/// Serves many parents with one statement.
/// <code>query($x.id), for each parent   becomes   SELECT …, n FROM unnest(ids) WITH ORDINALITY AS p(id, n), LATERAL (query(p.id))</code>
/// Law: a lateral subquery means just that, if its references can be columns. The server may run it as a join only where
/// <see cref="FilterInPlace"/> allows. COPY takes no parameters, so the parents' values enter as quoted literals.
/// </summary>
/// <param name="selection">What to read.</param>
/// <param name="context">The statement's.</param>
/// <param name="parents">Their values; null for placeholders.</param>
internal sealed class Batch(Selection selection, SqlContext context, RowBlock? parents)
{
    private readonly Aliases aliases = context.Aliases;

    public string Number => $"{aliases["p"]}.{aliases["n"]}";

    public FromClause Parents
    {
        get
        {
            var inputs = Enumerable.Range(0, selection.Inputs.Count).ToList();
            var names = $"{aliases["p"]}({string.Concat(inputs.Select(input => $"{aliases[$"v{input}"]}, "))}{aliases["n"]})";
            return new Named(
                inputs.Count == 0
                    ? $"generate_series(1, {(parents is null ? "$1" : Sql.Number(parents.Count))}) AS {names}"
                    : $"unnest({string.Join(", ", inputs.Select(ArrayOf))}) WITH ORDINALITY AS {names}"
            );
        }
    }

    public Clauses Clauses => field ??= ClausesOver(aliases["p"]);

    /// <summary>For one parent of whom the server knows nothing, to estimate by.</summary>
    public static Batch OfNull(Selection selection)
    {
        var parent = new RowBlock();
        foreach (var _ in selection.Inputs)
        {
            parent.Add(default);
        }

        parent.EndRow();
        return new(selection, selection.Context, parent);
    }

    /// <summary>The bare query, run for each parent.</summary>
    public Select Lookup(Regroup? regroup = null)
    {
        var rows = Select.All(context.Leaf(regroup?.Query ?? selection.Source!.Query, Clauses.Argument).As(Clauses.Alias));
        var columns = selection.Columns.Select(column => $"{Clauses.Alias}.{Dialect.Name(column.Name)}");
        return new([.. columns, "1"], Beside(regroup, (rows with { IsFenced = true }).As(Clauses.Alias)));
    }

    /// <summary>The rows of the decorrelated query, each with its ties: those of these parents, or of all.</summary>
    public Select Untied(NodePlan plan)
    {
        context.Fired(Rule.Batch | Rule.Decorrelate);
        var ties = selection.Untied!.Ties.Select(tie => $"{Clauses.Alias}.{tie.Alias}").ToList();
        var tied = ties.Select(tie => plan.Strategy == Strategy.Decorrelated ? $"{tie} IS NOT NULL" : $"{tie} = ANY ({ArrayOf(0)})");
        var (from, where) = Clauses.Joinable(selection.Untied.Query, selection.Untied.Ties.Select(tie => tie.Alias));
        return new([.. Clauses.Outputs, .. plan.RankOf(Clauses), .. ties], from)
        {
            Where = [.. tied, .. where],
            OrderBy = plan.SortedHere is null ? Clauses.Order : [],
        };
    }

    /// <summary>Each parent's rows, with its number.</summary>
    public Select Lateral(NodePlan plan, Regroup? regroup)
    {
        context.Fired(Rule.Batch | (regroup is null ? Rule.None : Rule.Regroup));
        var (clauses, number, query) = (Clauses, Number, regroup?.Query ?? selection.Source?.Query);
        var isJoined = regroup is null && query is not null && !selection.IsPerParent && FilterInPlace.MayJoin(query, context);
        var (from, where) = isJoined ? Joinable(query!) : clauses.Rows(query, isJoined: true);
        var outputs = clauses.Outputs;
        if (selection.AsksPositions)
        {
            // Inside a subquery that is run for each parent, the server finds the k-th sibling once, and not for each row.
            var flags = outputs.Skip(selection.Columns.Count).Select((sql, i) => (Sql: sql, Name: aliases[$"flags{i}"])).ToList();
            var flagged = new Select(["*", .. flags.Select(flag => $"{flag.Sql} AS {flag.Name}")], from) { Where = where, IsFenced = true };
            (from, where) = (flagged.As(clauses.Alias), []);
            outputs = [.. outputs.Take(selection.Columns.Count), .. flags.Select(flag => $"{clauses.Alias}.{flag.Name}")];
        }

        from = Beside(regroup, from);
        if (isJoined && clauses.Late != Sql.True)
        {
            // The fence stands around the join, so that a table with no index is still read once.
            from = (Select.All(from) with { Where = where, IsFenced = true }).As(clauses.Alias);
            (clauses, number) = (ClausesOver(clauses.Alias), $"{clauses.Alias}.{aliases["n"]}");
            (outputs, where) = (clauses.Outputs, [clauses.Late]);
        }

        return new([.. outputs, .. plan.RankOf(clauses), number], from)
        {
            Where = where,
            OrderBy =
                plan.Strategy == Strategy.Merged ? [number, .. clauses.Order]
                : plan.SortedHere is null ? clauses.Order
                : [],
        };
    }

    // An array of an array type has no literal, and not every type's elements are parted by commas.
    private static string ElementType(Column column) =>
        column.Kind == ValueKind.Other && column.TypeName != "uuid" ? "text" : column.TypeName;

    // The server joins the query as it stands, unless that ends in ORDER BY.
    private (FromClause, IReadOnlyList<string>) Joinable(BoundSql query)
    {
        if (selection.Untied is not { } untied || SelectShape.Of(query)!.Tail.IsEmpty)
        {
            return Clauses.Joinable(query);
        }

        context.Fired(Rule.Decorrelate);
        var (from, where) = Clauses.Joinable(untied.Query, untied.Ties.Select(tie => tie.Alias));
        return (from, [.. untied.Ties.Select(tie => $"{Clauses.Alias}.{tie.Alias} = {Clauses.Argument(tie.Parent)}"), .. where]);
    }

    private Join Beside(Regroup? regroup, FromClause rows) => new(regroup?.JoinedTo(this) ?? Parents, rows) { IsLateral = true };

    private Clauses ClausesOver(string alias) =>
        new(selection, context, input =>
            selection.Inputs[input].Column is var column && ElementType(column) == column.TypeName
                ? $"{alias}.{aliases[$"v{input}"]}"
                : $"CAST({alias}.{aliases[$"v{input}"]} AS {column.TypeName})"
        );

    private string ArrayOf(int input)
    {
        var (column, text) = (selection.Inputs[input].Column, new StringBuilder("{"));
        for (var parent = 0; parent < parents?.Count; parent++)
        {
            var value = PostgresDialect.TextOf(Cell.At(parents[parent], input));
            text.Append(parent == 0 ? "" : ",")
                .Append(
                    value is null || column.Kind == ValueKind.Integer
                        ? value ?? "NULL"
                        : $"\"{value.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\""
                );
        }

        var array = parents is null ? $"${input + 1}" : context.Dialect.Quote(text.Append('}').ToString());
        return $"CAST({array} AS {ElementType(column)}[])";
    }
}
