using System.Collections.Concurrent;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers.Sqlite;

/// <summary>SQLite has no round trip to save, so one statement runs for each parent. What matters is that an index serves it.</summary>
internal sealed class SqlitePlanner(Selection selection, StatementRunner runner, ReadOptions options) : Planner(selection, options)
{
    private readonly ConcurrentDictionary<BoundSql, BoundSql> overCopies = new(ReferenceEqualityComparer.Instance);

    protected override SqlContext Context => base.Context with { Reshaped = query => overCopies.GetValueOrDefault(query, query) };

    public override void Prepare(Forecast forecast)
    {
        TagNode[] own = forecast.IsSlight || Selection.Source is null ? [] : [Selection.Node];
        foreach (var query in Selection.Formulas.SelectMany(Dependencies.Queried).Concat(own).Select(node => node.Rows!.Query))
        {
            overCopies.GetOrAdd(query, _ => Ask(snapshot => OverCopy(snapshot, query, copy => copy.Fill()) ?? query));
            Context.Fired(ReferenceEquals(overCopies[query], query) ? Rule.None : Rule.IndexedCopy);
        }
    }

    public override string Sql(NodePlan plan, Action<Rule> fired)
    {
        var copies = Selection.Source is { Query: var query } && Ask(snapshot => OverCopy(snapshot, query, _ => true)) is not null;
        fired(copies ? Rule.IndexedCopy : Rule.None);
        return base.Sql(plan, fired);
    }

    public override IEnumerable<MissingIndex> MissingIndexes() =>
        Selection.Source is not { Query: var query } || Selection.Inputs.Count == 0 ? [] : Ask(snapshot =>
            IndexedCopy.Missing(snapshot, query) is [_, ..] missing
                ? missing.ConvertAll(copy => new MissingIndex(copy.Table, copy.Advice, OverCopy(snapshot, query, _ => true) is null))
                : [.. Scanned(snapshot, query).Select(table => new MissingIndex(table, Guess(snapshot, table, query), IsQuadratic: true))]
        );

    // The tables, or their aliases, that a query reads in full; those that are known to be small aside.
    private static IEnumerable<string> Scanned(SqliteSnapshot snapshot, BoundSql query) =>
        (IndexedCopy.PlanOf(snapshot, query) ?? [])
            .Select(step => step.Split(' '))
            .Where(words => words is ["SCAN", not ("CONSTANT" or ['(', ..]), ..] or ["SEARCH", _, "USING", "AUTOMATIC", ..])
            .Select(words => words[1])
            .Where(name => IndexedCopy.IsLarge(snapshot, name));

    // An index on the table's columns that stand beside a parent's value in the WHERE clause, if there are any.
    private static string? Guess(SqliteSnapshot snapshot, string table, BoundSql query)
    {
        var shape = SelectShape.Of(query);
        var words = shape
            ?.Others.Where(conjunct => conjunct.SelectMany(phrase => phrase.Parts).Any(part => part.Argument?.Owner is not null))
            .Concat(shape.Ties.Select(tie => tie.Column.ToArray()))
            .SelectMany(conjunct => conjunct.Where(phrase => phrase.IsName).Select(phrase => phrase.Name));
        var own = snapshot.Rows($"SELECT name FROM pragma_table_xinfo({snapshot.Database.Dialect.Quote(table)}, 'main')");
        var columns = (words ?? []).Intersect(own.Select(row => row[0]), StringComparer.OrdinalIgnoreCase).ToList();
        return columns.Count > 0 ? IndexedCopy.IndexOn(table, columns) : null;
    }

    private BoundSql? OverCopy(SqliteSnapshot snapshot, BoundSql query, Func<IndexedCopy, bool> fill) =>
        (Selection.Context.Allows(Rule.IndexedCopy) ? IndexedCopy.Missing(snapshot, query) : [])
            .Select(copy => copy.Reshape() is { } reshaped && fill(copy) ? reshaped : null)
            .FirstOrDefault(reshaped => reshaped is not null);

    private T Ask<T>(Func<SqliteSnapshot, T> question) => runner.Run(Selection.Place, snapshot => question((SqliteSnapshot)snapshot));
}
