using Npgsql;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>What the server says about a selection. Each question is asked at most once.</summary>
internal sealed class PostgresStatistics(Selection selection, PostgresSql sql, StatementRunner runner)
{
    private const string Explain = "EXPLAIN (VERBOSE, FORMAT JSON) ";

    private bool hasRegrouped;

    /// <summary>Of the bare query under one parent.</summary>
    public Estimate Lookup => field ??= Estimate.Read(Ask(Explain + sql.Lookup())[0]);

    /// <summary>Of the decorrelated statement.</summary>
    public Estimate Whole => field ??= Estimate.Read(Ask(Explain + sql.Of(new(Strategy.Decorrelated) { IsUntied = true }, null))[0]);

    /// <summary>Whether the query runs with its ties taken out.</summary>
    public bool CanJoin => TieTypes.Count > 0;

    /// <summary>Whether a row belongs to a parent exactly when their ties print alike.</summary>
    public bool CanGroupByTies =>
        selection.IsOnlyTied && CanJoin && selection.Inputs.Zip(TieTypes).All(tie => PrintAlike(tie.First.Column, tie.Second));

    /// <summary>How to spare a query that cannot be joined from scanning a table for each parent, if it would and can be spared.</summary>
    public Regrouping? Regrouping
    {
        get
        {
            if (!hasRegrouped && (selection.IsPerParent || !CanJoin))
            {
                var candidates = Lookup.TiedScans.Select(scan => Regrouping.Of(selection.Source!.Query, scan)).OfType<Regrouping>();
                (field, hasRegrouped) = (candidates.FirstOrDefault(candidate => Try(Explain + sql.Regrouped(candidate)).Count > 0), true);
            }

            return field;
        }
    }

    private List<string> TieTypes => field ??= selection.Untied is null ? [] : Try(sql.TieTypes());

    /// <summary>The server also scans a table that has the index, when each parent has a large part of its rows.</summary>
    public bool HasIndex(TableScan scan)
    {
        var quote = runner.First.Database.Dialect.Quote;
        return scan.Columns is [var leading, ..]
            && Ask(
                $"""
                SELECT 'yes' FROM pg_index JOIN pg_attribute ON attrelid = indrelid AND attnum = indkey[0]
                WHERE indrelid = to_regclass({quote(scan.Table)}) AND indisvalid AND indpred IS NULL AND quote_ident(attname) = {quote(
                    leading
                )}
                """
            ).Count > 0;
    }

    private static bool PrintAlike(Column parent, string typeAndCollation) =>
        (parent.Kind, typeAndCollation.Split(" \"")) switch
        {
            (ValueKind.Integer, ["smallint" or "integer" or "bigint", _]) or (ValueKind.Date, ["date", _]) => true,
            (ValueKind.Text, ["text" or "character varying", "default\"" or "C\""]) => parent.TypeName is "text" or "character varying",
            (ValueKind.Other, ["uuid", _]) => parent.TypeName == "uuid",
            _ => false,
        };

    private static List<string> Read(Snapshot snapshot, string query)
    {
        using var command = snapshot.Command(query);
        using var reader = command.ExecuteReader();
        var values = new List<string>();
        do
        {
            while (reader.Read())
            {
                values.Add(reader.IsDBNull(0) ? "" : reader.GetString(0));
            }
        } while (reader.NextResult());
        return values;
    }

    private List<string> Ask(string query) => runner.Run(selection.Place, snapshot => Read(snapshot, query));

    // For SQL that Rewriter has reshaped: if the server will not have it, the query is run as it was written.
    private List<string> Try(string query) => runner.Run(selection.Place, snapshot =>
        {
            try
            {
                return Read(snapshot, $"SAVEPOINT rewriter_probe; {query}; RELEASE rewriter_probe");
            }
            catch (PostgresException e) when (e.SqlState is ['4', '2', ..] or ['0', 'A', ..] or ['2', '2' or '3', ..])
            {
                return Read(snapshot, "ROLLBACK TO rewriter_probe; RELEASE rewriter_probe");
            }
        });
}
