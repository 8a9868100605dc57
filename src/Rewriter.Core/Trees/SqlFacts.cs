namespace Rewriter.Trees;

/// <summary>What binding found out about a user's query or condition, so that no later stage need look inside it.</summary>
internal sealed record SqlFacts
{
    /// <summary>
    /// Whether it reads an enclosing row in a way that no join can stand in for, as under an aggregate or a LIMIT. This decides what
    /// a document holds, so it never depends on statistics. The facts below may, since they decide only how rows are read.
    /// </summary>
    public bool RunsForEachParent { get; init; }

    /// <summary>Whether it takes only values for its references, and no outer query's columns: <c>sum($x.fee)</c>.</summary>
    public bool NeedsValues { get; init; }

    /// <summary>Whether its conditions or joins could raise an error on rows that it does not meet when it runs as written.</summary>
    public bool MayFail { get; init; }

    /// <summary>Whether it reads one table from end to end, so that a further condition cannot bring it to other rows.</summary>
    public bool IsOneScan { get; init; }

    /// <summary>Whether its result may depend on the order in which it meets rows, as with a LIMIT or a string aggregate.</summary>
    public bool DependsOnOrder { get; init; }

    /// <summary>Whether its integer parameters must have the type of a small number, as for <c>current_date - $param.days</c>.</summary>
    public bool NarrowsIntegers { get; init; }

    /// <summary>A name for each of its columns, if their own do not tell them apart; otherwise none.</summary>
    public ImmutableArray<string> ColumnNames { get; init; } = [];
}
