using Rewriter.Formulas;
using Rewriter.Publishing.Binding;
using Rewriter.Trees;

namespace Rewriter.Publishing.Statements;

/// <summary>Where the SQL of the databases differs.</summary>
internal abstract class Dialect
{
    /// <summary>How it computes the text that a document shows, and the number that XPath makes of it.</summary>
    public abstract ValueSql Values { get; }

    /// <summary>Whether EXISTS becomes a join only if the tie to the outer row stands in its own WHERE clause.</summary>
    public abstract bool WantsTiesOutside { get; }

    public static string Name(string identifier) => $"\"{identifier.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    /// <summary>The one way in which text from outside enters SQL. A backslash means nothing: every snapshot sees to that.</summary>
    public virtual string Quote(string text) =>
        text.Contains('\0', StringComparison.Ordinal)
            ? throw new ArgumentException("SQL cannot hold a NUL character.", nameof(text))
            : $"'{text.Replace("'", "''", StringComparison.Ordinal)}'";

    public abstract string Literal(ParameterValue value);

    /// <summary>A column of an outer query, to stand for <c>$x.col</c> in a user's SQL: it behaves as a passed value would.</summary>
    public abstract string Passed(string sql, Column column);

    /// <summary>What a column sorts by.</summary>
    public virtual string SortKey(string sql, Column column) => sql;

    /// <summary>A column for the left of <c>&lt;</c> or <c>=</c>, so that these compare just as ORDER BY does.</summary>
    public abstract string Comparand(string sql, Column column);

    public virtual string IsNull(string sql, Column column, bool negated = false) => $"{sql} IS {(negated ? "NOT " : "")}NULL";

    /// <summary>False for a test that no row's values decide here, so that its bound alone does.</summary>
    public bool CanCompute(Test test) => new TestPrinter(this, _ => "x").CanCompute(test);

    /// <summary>The terms of an ORDER BY for document order, or for its reverse.</summary>
    public string OrderBy(IEnumerable<SortTerm> order, Func<Column, string> print, bool reversed = false) =>
        string.Join(
            ", ",
            from term in order
            let direction = term.Descending != reversed ? " DESC" : ""
            select $"{SortKey(print(term.Column), term.Column)}{direction} NULLS {(reversed ? "FIRST" : "LAST")}"
        );
}
