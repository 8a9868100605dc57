using Rewriter.Trees;

namespace Rewriter.Publishing.Statements;

/// <summary>What the parts of one statement share.</summary>
/// <param name="Dialect">That of the database which is to run it.</param>
/// <param name="Aliases">Our names.</param>
/// <param name="Rules">The rules that are switched on.</param>
internal sealed record SqlContext(Dialect Dialect, Aliases Aliases, Rule Rules)
{
    /// <summary>Is told of each rule that the statement rests on.</summary>
    public Action<Rule> Fired { get; init; } = _ => { };

    /// <summary>Gives what a provider's own rule runs in place of a user's query.</summary>
    public Func<BoundSql, BoundSql> Reshaped { get; init; } = query => query;

    public bool Allows(Rule rule) => Rules.HasFlag(rule);

    /// <summary>A user's query with a name of its own for each column.</summary>
    public SqlQuery Leaf(BoundSql query, Func<BoundColumn, string> argument) =>
        query.Facts.ColumnNames is { IsEmpty: false } names
            ? Named("named", new UserQuery(query, argument)) with { Columns = names }
            : new UserQuery(query, argument);

    /// <summary>The same, planned by itself: nothing around it changes what it does.</summary>
    public SqlQuery AsWritten(BoundSql query, Func<BoundColumn, string> argument) =>
        Named("rows", Leaf(query, argument)) with { IsMaterialized = true };

    private With Named(string name, SqlQuery query) => new(Aliases[name], query, Select.All(new Named(Aliases[name])));
}
