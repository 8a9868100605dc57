using Rewriter.Publishing.Providers.Postgres;
using Rewriter.Publishing.Providers.Sqlite;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;

namespace Rewriter.Publishing.Planning;

/// <summary>Picks how one selection is read on its database, and writes the SQL. It asks for statistics once, and only if they matter.</summary>
internal abstract class Planner
{
    /// <summary>How many rows the query is expected to have under one parent, if the database can say.</summary>
    public virtual double? RowsPerVisit => null;

    public static Planner For(Selection selection, StatementRunner runner, ReadOptions options) =>
        runner.First.Database.Dialect is PostgresDialect
            ? new PostgresPlanner(selection, runner, options)
            : new SqlitePlanner(selection, runner, options);

    public abstract NodePlan Choose(Forecast forecast);

    /// <summary>Readies the database for a plan that is about to run.</summary>
    public virtual void Prepare(Forecast forecast) { }

    /// <summary>The statement for a batch of parents; without one, with placeholders. Any thread may ask.</summary>
    public abstract string Sql(NodePlan plan, RowBlock? parents);

    /// <summary>The time that a plan is expected to take, if the database can say.</summary>
    public virtual double? Milliseconds(NodePlan plan, Forecast forecast) => null;

    public abstract IEnumerable<MissingIndex> MissingIndexes();
}
