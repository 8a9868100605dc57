using Rewriter.Diagnostics;
using Rewriter.Mappings;

namespace Rewriter.Trees;

/// <summary>Makes a node's <see cref="RowSource"/> from what its database says of its query.</summary>
internal static class RowBinder
{
    public static RowSource Bind(MappingNode definition, BoundSql query, QueryShape shape)
    {
        var (variable, columns) = (definition.For ?? "", shape.Columns);
        Column Find(string name) => Scope.ColumnNamed(name, columns, variable, definition.Place);
        ImmutableArray<Column> key = [.. definition.Key.Select(Find)];
        var tieBreak = (key.IsEmpty ? columns : key).Select(column => new SortTerm(column, false));
        var stated = definition.OrderBy.IsEmpty
            ? OwnOrder(shape, key, query.Template.Place)
            : definition.OrderBy.Select(term => new SortTerm(Find(term.Column), term.Descending));
        var order = stated.Concat(tieBreak).DistinctBy(term => term.Column.Ordinal);
        return new(variable, query with { Facts = shape.Facts }, columns, [.. order], key);
    }

    // A query's own ORDER BY is honoured where sorting by output columns with NULLs last is sure to give the same.
    private static List<SortTerm> OwnOrder(QueryShape shape, ImmutableArray<Column> key, Place? place)
    {
        var terms = shape.ClosingOrder;
        var found = terms.Select(term => term.Ordinal is { } ordinal ? shape.Columns[ordinal] : null).ToList();

        // A key is taken to have no NULLs.
        bool IsSame(ClosingTerm term, Column? column) =>
            column is not null && !term.IsQualified && (term.NullsLast || (!term.StatesNulls && key.Contains(column)));
        if (terms.Zip(found, IsSame).All(isSame => isSame))
        {
            return [.. terms.Select((term, i) => new SortTerm(found[i]!, term.Descending))];
        }

        var orderBy = terms.Select((term, i) => $"\"{found[i]?.Label ?? term.Name ?? $"sort{i + 1}"}{(term.Descending ? " desc" : "")}\"");
        throw new RewriterException(
            "order-by",
            place,
            "The query ends in ORDER BY, but the order of a document comes from the node's \"orderBy\", which puts NULLs last.",
            $"Add \"orderBy\": [{string.Join(", ", orderBy)}] to the node"
                + (found.Contains(null) ? ", and let the query select each of those as a column." : ".")
        );
    }
}
