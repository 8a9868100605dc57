namespace Rewriter.Trees;

/// <summary>How a column's values become text.</summary>
internal enum ValueKind
{
    Integer,
    Decimal,
    Real,
    Double,
    Boolean,
    Date,
    Time,
    TimeWithZone,
    Timestamp,
    TimestampWithZone,
    Bytes,
    Text,
    PaddedText,

    /// <summary>Any other type, as the database prints it.</summary>
    Other,

    /// <summary>By each stored value's own class.</summary>
    Dynamic,
}

/// <summary>A column of a node's query, or a parameter.</summary>
/// <param name="Name">Its name in SQL, in the database's letter case; no other column of the query has it.</param>
/// <param name="Ordinal">Its place in the query's result, from 0.</param>
/// <param name="Kind">How its values become text.</param>
/// <param name="TypeName">Its type as a cast would name it; where its database has no such types, the nearest one.</param>
internal sealed record Column(string Name, int Ordinal, ValueKind Kind, string TypeName)
{
    /// <summary>What a mapping calls it. That is its name, unless the query leaves it unnamed or has two of one name.</summary>
    public string Label { get; init; } = Name;

    /// <summary>The most significant digits that a number in it can have, if its type limits them.</summary>
    public int? Precision { get; init; }

    /// <summary>Its collation, where that keeps its text from being compared as it stands.</summary>
    public string? Collation { get; init; }

    /// <summary>Whether it is computed in a way that could raise an error on a row that its query leaves out.</summary>
    public bool MayFail { get; init; }

    /// <summary>Whether its type has no order, so that rows sort by its text.</summary>
    public bool IsUnordered { get; init; }

    /// <summary>SQL for a NULL of its type, if the role may not name that type.</summary>
    public string? TypedNull { get; init; }

    /// <summary>Whether its text can hold any character, and so one that XML forbids.</summary>
    public bool IsFreeText => Kind is ValueKind.Text or ValueKind.PaddedText or ValueKind.Other or ValueKind.Dynamic;
}

/// <summary>A resolved <c>$x.col</c>: a column of the row that <paramref name="Owner"/> binds, or without an owner a parameter.</summary>
internal sealed record BoundColumn(TagNode? Owner, Column Column);
