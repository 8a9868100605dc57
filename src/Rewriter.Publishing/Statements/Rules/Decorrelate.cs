using Rewriter.Trees;

namespace Rewriter.Publishing.Statements;

/// <summary>
/// Takes a query's ties out of its WHERE clause and returns their columns instead, so that it can be joined or read once for all parents.
/// <code>SELECT * FROM line WHERE po = $x.id AND n > 0   becomes   SELECT *, po AS tie0 FROM line WHERE (n > 0)</code>
/// Law: filtering the second by <c>tie0 = $x.id</c> gives the first, if each result row comes from one row of the FROM clause, and
/// nothing in the query can fail on the rows of other parents. Binding has asked the database about both.
/// </summary>
/// <param name="Query">The query without its ties.</param>
/// <param name="Ties">Each added column, with the value that it must equal.</param>
internal sealed record Decorrelate(BoundSql Query, ImmutableArray<(string Alias, BoundColumn Parent)> Ties)
{
    /// <summary>Whether it still mentions an enclosing row.</summary>
    public bool IsCorrelated => Query.Arguments.Any(argument => argument.Owner is not null);

    /// <summary>Null where the rule does not fire.</summary>
    public static Decorrelate? Of(BoundSql query, SqlContext context)
    {
        if (
            !context.Allows(Rule.Decorrelate)
            || !context.Dialect.JoinsSubqueries
            || !FilterInPlace.MayJoin(query, context)
            || query.Facts is not { RunsForEachParent: false, NeedsValues: false, ColumnNames.IsEmpty: true }
            || SelectShape.Of(query) is not { MayBeRowByRow: true } shape
        )
        {
            return null;
        }

        ImmutableArray<(string Alias, BoundColumn)> ties = [.. shape.Ties.Select((tie, i) => (context.Aliases[$"tie{i}"], tie.Parent))];
        var added = string.Concat(shape.Ties.Select((tie, i) => $", {Phrase.TextOf(tie.Column)} AS {ties[i].Alias}"));
        var where = shape.Others.SelectMany((other, i) => new Phrase[][] { [.. Phrase.Of(i == 0 ? "WHERE" : "AND")], [.. Phrase.Bracketed(other)] });
        return new(Phrase.Compose(query, [Phrase.Of("SELECT"), shape.List, Phrase.Of($"{added} FROM"), shape.From, .. where]), ties);
    }
}
