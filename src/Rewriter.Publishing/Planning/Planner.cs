using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Statements;

namespace Rewriter.Publishing.Planning;

/// <summary>
/// Picks how one selection is read, and reads it. This one runs a statement for each parent, which every database can do; a
/// provider's own knows better ways, and asks for statistics only if they matter.
/// </summary>
internal class Planner(Selection selection, ReadOptions options)
{
    protected Selection Selection { get; } = selection;

    protected ReadOptions Options { get; } = options;

    /// <summary>How many rows the query is expected to have under one parent, if the database can say.</summary>
    public virtual double? RowsPerVisit => null;

    /// <summary>For the statements that it runs.</summary>
    protected virtual SqlContext Context => Selection.Context with { Fired = Options.Fired ?? (_ => { }) };

    public virtual NodePlan Choose(Forecast forecast)
    {
        // Grouping pays only by running the statement once for parents that have the same values.
        var parent = Selection.Node.Parent?.Row?.Node;
        var mayRepeat =
            parent?.Rows is not { Key: { IsEmpty: false } key } || key.Any(column => !Selection.Inputs.Contains(new(parent, column)));
        var isBatched = Options.Force is { } forced ? forced != Strategy.Merged : forecast.Batch > 1 && mayRepeat;
        return new(isBatched && !forecast.MustStream ? Strategy.Batched : Strategy.Merged);
    }

    /// <summary>Readies the database for a plan that is about to run.</summary>
    public virtual void Prepare(Forecast forecast) { }

    /// <summary>Reads a batch of parents' rows, on any thread. Gives the number of statements.</summary>
    public virtual int Read(Snapshot snapshot, NodePlan plan, RowBlock parents, RowSink sink, CancellationToken cancellation) =>
        snapshot.ReadEach(ForEachParent(Context, plan), parents, sink, cancellation);

    /// <summary>The statement with placeholders, for people.</summary>
    public virtual string Sql(NodePlan plan, Action<Rule> fired) =>
        ForEachParent(Selection.Context with { Fired = fired }, plan).Print(input => $"${input + 1}");

    /// <summary>The time that a plan is expected to take, if the database can say.</summary>
    public virtual double? Milliseconds(NodePlan plan, Forecast forecast) => null;

    public virtual IEnumerable<MissingIndex> MissingIndexes() => [];

    protected ParentStatement ForEachParent(SqlContext context, NodePlan plan) =>
        new(
            input =>
            {
                var clauses = new Clauses(Selection, context, input);
                return context.Dialect.Print(clauses.ForOneParent([.. plan.RankOf(clauses), "1"], plan.SortedHere is null), "\n");
            },
            [.. Selection.Inputs.Select(input => input.Column)],
            Selection.Columns
        );
}
