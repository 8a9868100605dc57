using Rewriter.Trees;

namespace Rewriter.Publishing.Statements;

/// <summary>SQL that gives rows. A <see cref="Dialect"/> prints it; its expressions are printed already, and never read again.</summary>
internal abstract record SqlQuery
{
    public FromClause As(string alias) => new Derived(this, alias);
}

/// <summary>The leaf: a user's query, which is only ever wrapped.</summary>
/// <param name="Sql">The query.</param>
/// <param name="Argument">Prints what stands for a reference.</param>
internal sealed record UserQuery(BoundSql Sql, Func<BoundColumn, string> Argument) : SqlQuery;

internal sealed record Select(IReadOnlyList<string> Outputs, FromClause? From) : SqlQuery
{
    public IReadOnlyList<string> Where { get; init; } = [];

    public IReadOnlyList<string> GroupBy { get; init; } = [];

    public IReadOnlyList<string> OrderBy { get; init; } = [];

    public long? Limit { get; init; }

    public long Offset { get; init; }

    /// <summary>Whether the database must keep an outer query's conditions and joins out of it.</summary>
    public bool IsFenced { get; init; }

    public static Select All(FromClause from) => new(["*"], from);
}

internal sealed record UnionAll(IReadOnlyList<SqlQuery> Parts) : SqlQuery;

/// <summary><c>WITH name AS (definition) body</c>.</summary>
internal sealed record With(string Name, SqlQuery Definition, SqlQuery Body) : SqlQuery
{
    /// <summary>Names for the definition's columns, in place of its own.</summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    /// <summary>Whether the definition is planned by itself, with all its columns, and run once.</summary>
    public bool IsMaterialized { get; init; }
}

internal abstract record FromClause;

/// <summary>A table or a table function, as SQL, with any alias.</summary>
internal sealed record Named(string Sql) : FromClause;

internal sealed record Derived(SqlQuery Query, string Alias) : FromClause;

/// <summary>With a condition a left join, and without one a cross join.</summary>
internal sealed record Join(FromClause Left, FromClause Right, string? LeftOn = null) : FromClause
{
    /// <summary>Whether the right side reads the left.</summary>
    public bool IsLateral { get; init; }
}
