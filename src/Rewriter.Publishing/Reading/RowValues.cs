using Rewriter.Trees;

namespace Rewriter.Publishing.Reading;

/// <summary>A row of a node's query, with the rows around it.</summary>
/// <param name="Node">The node with the query.</param>
/// <param name="Outer">The row that it was read under.</param>
/// <param name="Values">By <see cref="Column.Ordinal"/>; a column that was not read is NULL.</param>
internal sealed record RowValues(TagNode Node, RowValues? Outer, ImmutableArray<Value> Values)
{
    /// <summary>Whether each of the request's flags holds for it.</summary>
    public ImmutableArray<bool> Holds { get; init; } = [];

    public Value this[Column column] => Values[column.Ordinal];

    /// <summary>The row of <paramref name="owner"/>: this one, or one around it.</summary>
    public RowValues Of(TagNode owner) => Node == owner ? this : Outer!.Of(owner);

    /// <summary>The column as the document shows it, but for characters that XML forbids; null if it is NULL.</summary>
    public string? Text(Column column) => ValueText.AsString(this[column].ToCell());
}
