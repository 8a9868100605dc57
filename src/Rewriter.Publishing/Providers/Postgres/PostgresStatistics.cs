using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>What the server says about a selection. Each question is asked at most once.</summary>
internal sealed class PostgresStatistics(Selection selection, StatementRunner runner)
{
    private readonly Dialect dialect = selection.Context.Dialect;
    private bool hasRegrouped;
    private bool? canGroupByTies;

    /// <summary>Of the bare query under one parent.</summary>
    public Estimate Lookup => field ??= Estimated(Ask(Explain(Unknown.Lookup()))[0]);

    /// <summary>Of the decorrelated statement.</summary>
    public Estimate Whole => field ??= Estimated(Ask(Explain(Unknown.Untied(new(Strategy.Decorrelated))))[0]);

    /// <summary>Whether the server may run the query as a join with a batch of parents.</summary>
    public bool CanJoin =>
        !selection.IsPerParent
        && selection.Source is { Query: { Facts.RunsForEachParent: false } query }
        && FilterInPlace.MayJoin(query, selection.Context);

    /// <summary>Whether a row of the decorrelated query belongs to a parent exactly when their ties print alike.</summary>
    public bool CanGroupByTies =>
        canGroupByTies ??=
            selection.IsOnlyTied
            && !FilterInPlace.MayFail(selection.Where)
            && !FilterInPlace.MayFail(selection.Request.Condition)
            && Try(TieTypes()) is { } types
            && selection.Inputs.Zip(types).All(tie => PrintAlike(tie.First.Column, tie.Second));

    /// <summary>How to spare a query that cannot be joined from scanning a table for each parent, if it would and can be spared.</summary>
    public Regroup? Regroup
    {
        get
        {
            if (!hasRegrouped && !CanJoin && Lookup.TiedScans.Any())
            {
                (field, hasRegrouped) = (Regroup.Candidates(selection.Source!.Query, selection.Context).FirstOrDefault(SparesScan), true);
            }

            return field;
        }
    }

    private Batch Unknown => field ??= Batch.OfNull(selection);

    /// <summary>The server also scans a table that has the index, when each parent has a large part of its rows.</summary>
    public bool HasIndex(TableScan scan) =>
        scan.Columns is [var leading, ..]
        && Ask(
            $"""
            SELECT 'yes' FROM pg_index JOIN pg_attribute ON attrelid = indrelid AND attnum = indkey[0]
              JOIN pg_class c ON c.oid = indrelid JOIN pg_namespace n ON n.oid = relnamespace
            WHERE (nspname, relname) = ({dialect.Quote(scan.Schema)}, {dialect.Quote(scan.Name)})
              AND indisvalid AND indpred IS NULL AND quote_ident(attname) = {dialect.Quote(leading)}
            """
        ).Count > 0;

    private static bool PrintAlike(Column parent, string typeAndCollation) =>
        (parent.Kind, typeAndCollation.Split(" \"")) switch
        {
            (ValueKind.Integer, ["smallint" or "integer" or "bigint", _]) or (ValueKind.Date, ["date", _]) => true,
            (ValueKind.Text, ["text" or "character varying", "default\"" or "C\""]) => parent.TypeName is "text" or "character varying",
            (ValueKind.Other, ["uuid", _]) => parent.TypeName == "uuid",
            _ => false,
        };

    private bool SparesScan(Regroup candidate) =>
        Try(Explain(Unknown.Lookup(candidate))) is [var plan]
        && Estimated(plan).TiedScans.Count() < Lookup.TiedScans.Count()
        && Try(Explain(Select.All(new Named(candidate.Relation)))) is [var whole]
        && !new PlanFacts(whole, Ask(PlanFacts.Overloaded)).MayFail;

    // The type and the collation of each tie.
    private string TieTypes()
    {
        var (untied, rows, tie) = (selection.Untied!, selection.Context.Aliases["q"], selection.Context.Aliases["tie"]);
        var query = new UserQuery(untied.Query, Unknown.Clauses.Argument).As(rows);
        var empty = untied.Ties.Select(one => dialect.Print(new Select([one.Alias], query) { Limit = 0 }));
        var values = empty.Select(one => new Select([$"({one}) AS {tie}"], null));
        var type = $"CAST(pg_typeof({tie}) AS text) || ' ' || pg_collation_for(CAST({tie} AS text))";
        return dialect.Print(new UnionAll([.. values.Select(value => new Select([type], value.As(rows)))]));
    }

    private string Explain(SqlQuery query) => PlanFacts.Explain + dialect.Print(query);

    private Estimate Estimated(string json) => Estimate.Read(json, selection.Context.Aliases["p"]);

    private List<string> Ask(string sql) => runner.Run(selection.Place, snapshot => snapshot.Texts(sql));

    // For SQL that a rule has reshaped: if the server will not have it, the rule does not fire.
    private List<string>? Try(string sql) => runner.Run(selection.Place, snapshot => ((PostgresSnapshot)snapshot).Try(sql));
}
