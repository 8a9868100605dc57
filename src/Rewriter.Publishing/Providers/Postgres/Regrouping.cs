using Rewriter.Publishing.Statements;
using Rewriter.Trees;
using Rewriter.Trees.Ties;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>
/// Stands in for a missing index under a query that cannot be joined, such as an aggregate. The table is read once for the batch and
/// gathered into an array for each parent, and the query reads that array in the table's place.
/// <code>
/// parents, LATERAL (SELECT sum(n) FROM line WHERE po = p.id)
/// parents LEFT JOIN (SELECT po, array_agg(line) AS rows FROM line GROUP BY po) g ON g.po = p.id,
///          LATERAL (SELECT sum(n) FROM unnest(g.rows) AS line WHERE po = p.id)
/// </code>
/// The query keeps its WHERE clause, so the array need only hold at least the rows that pass the ties.
/// </summary>
internal sealed class Regrouping(BoundSql query, TableScan table, List<Tie> ties, Range name, bool hasAlias)
{
    public static Regrouping? Of(BoundSql query, TableScan scan)
    {
        static bool Names(SqlToken token, string name) =>
            token.IsName && token.Name.Equals(name, token.Text[0] == '"' ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

        if (SelectShape.Of(query) is not { From: var from } shape)
        {
            return null;
        }

        var places = from.Index()
            .Where(token => Names(token.Item, scan.Name))
            .Select(token =>
                (Start: token.Index > 1 && from[token.Index - 1].Is(".") ? token.Index - 2 : token.Index, End: token.Index + 1)
            )
            .Where(place => place.Start == 0 || from[place.Start - 1].Is(",", "JOIN"))
            .ToList();
        var ties = shape
            .Ties.Where(tie =>
                scan.Columns.Any(column => Names(tie.Column[^1], column.Trim('"')))
                && (tie.Column.Length == 1 || Names(tie.Column[^3], scan.Alias))
            )
            .ToList();
        var first = 1 + shape.List.Length + 1;
        return places is [var (start, end)] && ties.Count > 0
            ? new(query, scan, ties, (first + start)..(first + end), from.Skip(end).Take(2).Any(token => Names(token, scan.Alias)))
            : null;
    }

    /// <summary>The join that gives each of <paramref name="parents"/> its array.</summary>
    public string Join(Func<BoundColumn, string> print, string parents)
    {
        var columns = string.Join(", ", ties.Select(tie => $"rw_t.{tie.Column[^1].Text}"));
        var values = string.Join(", ", ties.Select(tie => print(tie.Parent)));
        var keys = string.Join(", ", ties.Select((_, i) => $"k{i}"));
        return $"\nLEFT JOIN (SELECT {columns}, array_agg(rw_t) FROM {table.Table} AS rw_t WHERE ({columns}) IN (SELECT {values} FROM {parents}) "
            + $"GROUP BY {columns}) AS rw_g({keys}, rw_rows) ON ({keys}) = ({values})";
    }

    public string Query(Func<BoundColumn, string> print)
    {
        var tokens = SqlToken.Split(query);
        var alias = hasAlias ? "" : $" AS {Dialect.Name(table.Name)}";
        return $"{SqlToken.Render(tokens[..name.Start], print)} unnest(rw_g.rw_rows){alias} {SqlToken.Render(tokens[name.End..], print)}";
    }
}
