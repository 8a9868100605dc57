using Rewriter.Formulas;
using Rewriter.Publishing.Binding;
using Rewriter.Trees;

namespace Rewriter.Publishing.Statements;

/// <summary>Prints SQL. A provider overrides what its database spells differently.</summary>
internal abstract class Dialect
{
    /// <summary>How it computes the text that a document shows, and the number that XPath makes of it.</summary>
    public abstract ValueSql Values { get; }

    /// <summary>Whether its planner can turn a subquery into a join, and so start from either side.</summary>
    public abstract bool JoinsSubqueries { get; }

    /// <summary>Whether an ascending ORDER BY that does not say puts NULLs last.</summary>
    public abstract bool SortsNullsLast { get; }

    /// <summary>Says when two quoted names are one.</summary>
    public abstract StringComparer Names { get; }

    /// <summary>What ends a subquery so that nothing is moved into it.</summary>
    protected abstract string Fence { get; }

    public static string Name(string identifier) => $"\"{identifier.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    /// <summary>The one way in which text from outside enters SQL. A backslash means nothing: every snapshot sees to that.</summary>
    public virtual string Quote(string text) =>
        text.Contains('\0', StringComparison.Ordinal)
            ? throw new ArgumentException("SQL cannot hold a NUL character.", nameof(text))
            : $"'{text.Replace("'", "''", StringComparison.Ordinal)}'";

    public abstract string Literal(ParameterValue value);

    /// <summary>A column of an outer query, to stand for <c>$x.col</c> in a user's SQL: it behaves as a passed value would.</summary>
    public abstract string Passed(string sql, Column column);

    /// <summary>A value that the planner does not compute with, and so raises no error on before a row needs it.</summary>
    public virtual string Deferred(string value) => value;

    /// <summary>A column for the left of <c>&lt;</c> or <c>=</c>, so that these compare just as ORDER BY does.</summary>
    public abstract string Comparand(string sql, Column column);

    public virtual string IsNull(string sql, Column column, bool negated = false) => $"{sql} IS {(negated ? "NOT " : "")}NULL";

    /// <summary>False for a test that no row's values decide here, so that its bound alone does.</summary>
    public bool CanCompute(Test test) => new TestPrinter(this, _ => "x").CanCompute(test);

    /// <summary>What a column sorts by.</summary>
    public virtual string SortKey(string sql, Column column) => column.IsUnordered ? $"CAST({sql} AS text)" : sql;

    /// <summary>The terms of an ORDER BY for document order, or for its reverse.</summary>
    public string[] OrderBy(IEnumerable<SortTerm> order, Func<Column, string> print, bool reversed = false) =>
        [
            .. from term in order
            let direction = term.Descending != reversed ? " DESC" : ""
            select $"{SortKey(print(term.Column), term.Column)}{direction} NULLS {(reversed ? "FIRST" : "LAST")}",
        ];

    /// <summary>A user's SQL, with <paramref name="argument"/> for each reference.</summary>
    public static string Print(BoundSql sql, Func<BoundColumn, string> argument) =>
        sql.Render(column =>
            sql.Facts.NarrowsIntegers && column is { Owner: null, Column.Kind: ValueKind.Integer }
                ? $"(CAST({argument(column)} AS integer))"
                : $"({argument(column)})"
        );

    /// <summary>The query, with <paramref name="gap"/> between its own clauses.</summary>
    public string Print(SqlQuery query, string gap = " ")
    {
        string Clause(string keyword, string separator, IReadOnlyList<string> parts) =>
            parts.Count == 0 ? "" : $"{gap}{keyword} {string.Join(separator, parts)}";

        return query switch
        {
            UserQuery user => Print(user.Sql, user.Argument),
            UnionAll union => string.Join(" UNION ALL ", union.Parts.Select(part => Print(part))),
            With with => $"WITH {with.Name}{(with.Columns.Count == 0 ? "" : $"({string.Join(", ", with.Columns.Select(Name))})")} AS "
                + $"{(with.IsMaterialized ? "MATERIALIZED " : "")}({Print(with.Definition)}){gap}{Print(with.Body, gap)}",
            Select select => $"SELECT {string.Join(", ", select.Outputs)}"
                + (select.From is null ? "" : $"{gap}FROM {Print(select.From, gap)}")
                + Clause("WHERE", " AND ", [.. select.Where.Where(condition => condition != Sql.True)])
                + Clause("GROUP BY", ", ", select.GroupBy)
                + Clause("ORDER BY", ", ", select.OrderBy)
                + (select is { Limit: null, Offset: 0 } ? (select.IsFenced ? $" {Fence}" : "") : Slice(select)),
            _ => throw new ArgumentOutOfRangeException(nameof(query)),
        };
    }

    private static string Slice(Select select) =>
        FormattableString.Invariant($" LIMIT {select.Limit ?? long.MaxValue} OFFSET {select.Offset}");

    private string Print(FromClause from, string gap) =>
        from switch
        {
            Named named => named.Sql,
            Derived derived => $"({Print(derived.Query)}) AS {derived.Alias}",
            Join join => $"{Print(join.Left, gap)}{gap}{(join.LeftOn is null ? "CROSS" : "LEFT")} JOIN {(join.IsLateral ? "LATERAL " : "")}"
                + $"{Print(join.Right, gap)}{(join.LeftOn is null ? "" : $" ON {join.LeftOn}")}",
            _ => throw new ArgumentOutOfRangeException(nameof(from)),
        };
}
