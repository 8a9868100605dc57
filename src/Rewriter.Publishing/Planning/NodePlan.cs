using Rewriter.Trees;

namespace Rewriter.Publishing.Planning;

internal enum Strategy
{
    /// <summary>For a batch of parents the database sends the rows in document order, to be merged with the parents' stream.</summary>
    Merged,

    /// <summary>For a batch of parents the database sends the rows as they lie, and they are grouped in memory.</summary>
    Batched,

    /// <summary>The rows of all parents are read once, and kept in memory.</summary>
    Decorrelated,
}

/// <summary>How much will be asked of a node.</summary>
/// <param name="Visits">Under how many parents its rows will be wanted, in all.</param>
/// <param name="Batch">How many of them come at a time.</param>
internal sealed record Forecast(double Visits, int Batch)
{
    /// <summary>Its rows have turned out not to fit in memory.</summary>
    public bool MustStream { get; init; }

    /// <summary>So little that asking the database for statistics would cost more than any plan could save.</summary>
    public bool IsSlight => Visits <= 8;
}

/// <summary>How a node's rows are read. After its cells a row has its rank, unless that is among them, and then its parent's number or its ties.</summary>
internal sealed record NodePlan(Strategy Strategy)
{
    /// <summary>Rows name their parent by the values of their ties.</summary>
    public bool IsUntied { get; init; }

    /// <summary>The integer by which Rewriter sorts each parent's rows, to spare the database a sort.</summary>
    public Rank? SortedHere { get; init; }

    /// <summary>Each statement reads a whole table, so the fewer batches the better.</summary>
    public bool ScansTable { get; init; }

    /// <summary>The output that gives a row's rank, if it needs one of its own.</summary>
    public IEnumerable<string> RankOf(Clauses clauses) => SortedHere is { Cell: null } rank ? [clauses.Own(rank.Term.Column)] : [];
}

/// <summary>An integer column that orders a parent's rows.</summary>
/// <param name="Term">The column and its direction.</param>
/// <param name="Cell">Its place among a row's cells, if it is selected anyway.</param>
internal sealed record Rank(SortTerm Term, int? Cell);

/// <summary>An index that a node's query lacks.</summary>
/// <param name="Table">The table that is read in full.</param>
/// <param name="Statement">What would create the index, if its columns are known.</param>
/// <param name="IsQuadratic">Whether the table is read again for each parent.</param>
internal sealed record MissingIndex(string Table, string? Statement, bool IsQuadratic);
