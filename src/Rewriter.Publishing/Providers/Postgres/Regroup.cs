using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>
/// Stands in for a missing index under a query that cannot be joined, such as an aggregate. One relation is read once for the batch and
/// gathered into an array for each parent, and the query reads that array in its place.
/// <code>
/// parents p, LATERAL (SELECT sum(n) FROM line WHERE po = p.id)
/// parents p LEFT JOIN (SELECT p.n, array_agg(line) AS rows FROM parents p, line WHERE po = p.id GROUP BY p.n) g ON g.n = p.n,
///           LATERAL (SELECT sum(n) FROM unnest(g.rows) AS line WHERE po = p.id)
/// </code>
/// Law: the query keeps its WHERE clause, so the array need only hold the rows that pass the ties, in the order of a scan. The relation
/// is named and compared just as the query does it, so the server resolves both alike, be it a view or a table. All its columns are
/// read, so none may fail.
/// </summary>
internal sealed class Regroup
{
    private readonly ImmutableArray<Tie> ties;
    private readonly Aliases aliases;

    private Regroup(SelectShape shape, FromItem item, IEnumerable<Tie> ties, Aliases aliases)
    {
        (Relation, this.ties, this.aliases) = (Phrase.TextOf(item.Name), [.. ties], aliases);
        Query = shape.Replacing(item, $"unnest({aliases["g"]}.{aliases["group"]})");
    }

    /// <summary>As the query spells it.</summary>
    public string Relation { get; }

    public BoundSql Query { get; }

    /// <summary>The ways to try. A tie that names no item may be another's, which the server then refuses.</summary>
    public static IEnumerable<Regroup> Candidates(BoundSql query, SqlContext context) =>
        context.Allows(Rule.Regroup) && SelectShape.Of(query) is { } shape
            ? from item in shape.Items
              let all = shape.TiesOf(item).ToList()
              from ties in all.Select(tie => new List<Tie> { tie }).Concat(all.Count > 1 ? [all] : []).Reverse()
              select new Regroup(shape, item, ties, context.Aliases)
            : [];

    /// <summary>The batch's parents, each with its array.</summary>
    public FromClause JoinedTo(Batch batch)
    {
        var (table, row, place, n) = (aliases["t"], aliases["row"], aliases["place"], aliases["n"]);
        var keys = ties.Select((tie, i) => $"{table}.{tie.Column[^1].Text} AS {aliases[$"k{i}"]}");
        var relation = new Named($"{Relation} AS {table}");
        var rows = new Select([$"COALESCE({table}.*) AS {row}", $"row_number() OVER () AS {place}", .. keys], relation);
        var paired = new Join(batch.Parents, rows.As(table));
        var groups = new Select([batch.Number, $"array_agg({row} ORDER BY {place}) AS {aliases["group"]}"], paired)
        {
            Where = [.. ties.Select((tie, i) => $"{aliases[$"k{i}"]} = {batch.Clauses.Argument(tie.Parent)}")],
            GroupBy = [batch.Number],
        };
        return new Join(batch.Parents, groups.As(aliases["g"]), $"{aliases["g"]}.{n} = {batch.Number}");
    }
}
