using System.Globalization;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Trees.Ties;

namespace Rewriter.Publishing.Providers.Sqlite;

/// <summary>SQLite has no round trip to save, so one statement runs for each parent. What matters is that an index serves it.</summary>
internal sealed class SqlitePlanner(Selection selection, StatementRunner runner, ReadOptions options) : Planner
{
    private readonly string sql = Write(selection, runner);
    private bool hasOwnIndex;
    private bool hasOtherIndexes;

    public override NodePlan Choose(Forecast forecast)
    {
        // Grouping pays only by running the statement once for parents that have the same values.
        var parent = selection.Node.Parent?.Row?.Node;
        var mayRepeat =
            parent?.Rows is not { Key: { IsEmpty: false } key } || key.Any(column => !selection.Inputs.Contains(new(parent, column)));
        var isBatched = options.Force is { } forced ? forced != Strategy.Merged : forecast.Batch > 1 && mayRepeat;
        return new(isBatched && !forecast.MustStream ? Strategy.Batched : Strategy.Merged);
    }

    public override void Prepare(Forecast forecast)
    {
        var nodes = hasOtherIndexes
            ? []
            : selection.Request.Flags.Append(selection.Request.Condition).SelectMany(Dependencies.Queried).ToHashSet();
        if (!hasOwnIndex && !forecast.IsSlight && selection.Source is not null)
        {
            hasOwnIndex = true;
            nodes.Add(selection.Node);
        }

        hasOtherIndexes = true;
        foreach (var node in nodes)
        {
            runner.Run(selection.Place, snapshot => SqliteIndex.Missing(snapshot, node.Rows!.Query).Count(index => index.Build(snapshot)));
        }
    }

    public override string Sql(NodePlan plan, RowBlock? parents) => sql;

    public override IEnumerable<MissingIndex> MissingIndexes() =>
        selection.Source is null || selection.Inputs.Count == 0 ? [] : runner.Run(selection.Place, snapshot =>
            {
                var missing = SqliteIndex.Missing(snapshot, selection.Source.Query);
                var others = SqliteIndex.Scanned(snapshot, selection.Source.Query);
                return missing.Count > 0
                    ? missing.ConvertAll(index => new MissingIndex(index.Table, index.Statement, IsQuadratic: !index.IsDirect))
                    : others.ConvertAll(table => new MissingIndex(
                        table,
                        SqliteIndex.Guess(snapshot, table, SelectShape.Of(selection.Source.Query)),
                        IsQuadratic: true
                    ));
            });

    private static string Write(Selection selection, StatementRunner runner)
    {
        var clauses = new Clauses(selection, runner.First.Database.Dialect, input =>
            string.Create(CultureInfo.InvariantCulture, $"?{input + 1}")
        );
        var (rows, conditions) = clauses.Rows(clauses.Query);

        // A select list cannot be empty. The feed puts the parent's number in place of the 1.
        return Clauses.Select([.. clauses.Outputs, "1"], rows, conditions, clauses.Order);
    }
}
