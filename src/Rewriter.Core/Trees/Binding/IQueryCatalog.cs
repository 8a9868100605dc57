using Rewriter.Diagnostics;

namespace Rewriter.Trees;

/// <summary>All that binding needs of the databases.</summary>
internal interface IQueryCatalog
{
    /// <summary>
    /// A shape for each probe, in order, without running any. Throws the database's complaint about the first that is wrong.
    /// </summary>
    IReadOnlyList<QueryShape> Describe(string database, IReadOnlyList<QueryProbe> probes);
}

/// <summary>A query, or a <c>where</c>, of whose arguments only the types count.</summary>
internal sealed record QueryProbe(BoundSql Sql, bool IsCondition);

/// <summary>What a query returns, and how it may be run. A condition has no columns.</summary>
internal sealed record QueryShape(ImmutableArray<Column> Columns)
{
    public SqlFacts Facts { get; init; } = new();

    /// <summary>The terms of the ORDER BY that the query ends in.</summary>
    public ImmutableArray<ClosingTerm> ClosingOrder { get; init; } = [];

    /// <summary>What its database cannot promise about it.</summary>
    public ImmutableArray<Diagnostic> Warnings { get; init; } = [];
}

/// <summary>A term of a query's own ORDER BY.</summary>
/// <param name="Ordinal">The column of the result that it names, if it seems to name one.</param>
/// <param name="Descending">Its direction.</param>
/// <param name="NullsLast">Whether it puts NULLs last.</param>
internal sealed record ClosingTerm(int? Ordinal, bool Descending, bool NullsLast)
{
    /// <summary>The name that it ends in, unless it is an expression.</summary>
    public string? Name { get; init; }

    /// <summary>Whether it also names a table, and so may mean another column than the result's.</summary>
    public bool IsQualified { get; init; }

    /// <summary>Whether it has NULLS FIRST or NULLS LAST.</summary>
    public bool StatesNulls { get; init; }
}
