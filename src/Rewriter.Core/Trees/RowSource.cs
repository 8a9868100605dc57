using Rewriter.Mappings;

namespace Rewriter.Trees;

/// <summary>A node's query, with all that its database says about it.</summary>
/// <param name="Variable">The name that <c>for</c> gives each row.</param>
/// <param name="Query">The query.</param>
/// <param name="Columns">What it returns.</param>
/// <param name="Order">The document order of its rows: <c>orderBy</c>, then <c>key</c> or else every column. NULLs come last.</param>
/// <param name="Key">The columns that tell the rows under one parent apart; empty if the mapping names none.</param>
internal sealed record RowSource(
    string Variable,
    BoundSql Query,
    ImmutableArray<Column> Columns,
    ImmutableArray<SortTerm> Order,
    ImmutableArray<Column> Key
);

internal sealed record SortTerm(Column Column, bool Descending);

/// <summary>SQL with its references resolved, an argument for each.</summary>
internal sealed record BoundSql(SqlTemplate Template, ImmutableArray<BoundColumn> Arguments)
{
    public SqlFacts Facts { get; init; } = new();

    public string Render(Func<BoundColumn, string> print)
    {
        var next = 0;
        return Template.Render(_ => print(Arguments[next++]));
    }
}
