using Rewriter.Trees;

namespace Rewriter.Publishing.Statements;

/// <summary>A user's query as an item of our FROM clause. Print its columns first, and then ask for the item.</summary>
/// <param name="context">The statement's.</param>
/// <param name="alias">The item's name.</param>
/// <param name="hidesNames">
/// Whether its columns get names of ours. They must where other SQL of the user's stands in their scope: a column <c>note</c> would
/// capture the table in <c>to_jsonb(note)</c>.
/// </param>
internal sealed class Wrapping(SqlContext context, string alias, bool hidesNames)
{
    private readonly SortedDictionary<int, Column> used = [];

    public string Alias => alias;

    public string this[Column column]
    {
        get
        {
            used[column.Ordinal] = column;
            return $"{alias}.{(hidesNames ? NameOf(column) : Dialect.Name(column.Name))}";
        }
    }

    /// <summary>The item, and the conditions that its rows have still to meet.</summary>
    /// <param name="query">The query.</param>
    /// <param name="argument">Prints its references.</param>
    /// <param name="early">Conditions that may meet any row.</param>
    /// <param name="isFenced">Whether nothing else may move into the query.</param>
    /// <param name="added">Columns of ours that the query has been given.</param>
    public (FromClause From, IReadOnlyList<string> Where) Around(
        BoundSql query,
        Func<BoundColumn, string> argument,
        IReadOnlyList<string> early,
        bool isFenced,
        IEnumerable<string>? added = null
    )
    {
        var mayFilter = FilterInPlace.MayFilter(query, context);
        var rows = mayFilter ? context.Leaf(context.Reshaped(query), argument) : context.AsWritten(context.Reshaped(query), argument);
        context.Fired(mayFilter && early.Any(condition => condition != Sql.True) ? Rule.FilterInPlace : Rule.None);
        if (hidesNames)
        {
            var columns = used.Values.Select(column => $"{alias}.{Dialect.Name(column.Name)} AS {NameOf(column)}");
            rows = new Select([.. columns.Concat(added ?? []).DefaultIfEmpty($"1 AS {context.Aliases["one"]}")], rows.As(alias));
        }

        return isFenced ? ((Select.All(rows.As(alias)) with { Where = early, IsFenced = true }).As(alias), []) : (rows.As(alias), early);
    }

    private string NameOf(Column column) => context.Aliases[$"c{column.Ordinal}"];
}
