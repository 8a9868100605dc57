using System.Data.Common;
using Npgsql;
using Rewriter.Diagnostics;

namespace Rewriter.Publishing.Providers.Postgres;

internal sealed class PostgresSnapshot : Snapshot
{
    private const string BeginReadOnly = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY";

    // What makes values print alike on every server. It lasts only as long as the transaction, and being a query it fixes the moment.
    // The order of day and month in DateStyle stays, so dates in a user's SQL read as they do in the user's own sessions.
    private const string Settings = """
        set_config('TimeZone', 'UTC', true), set_config('DateStyle', 'ISO', true), set_config('IntervalStyle', 'postgres', true),
        set_config('extra_float_digits', '3', true), set_config('bytea_output', 'hex', true),
        set_config('standard_conforming_strings', 'on', true), set_config('synchronize_seqscans', 'off', true),
        set_config('jit', 'off', true), set_config('work_mem', greatest(pg_size_bytes(current_setting('work_mem')), 64 << 20) || 'B', true)
        """;

    // A pooler with no connection to spare does not refuse: it makes the client wait, here for the run's own first connection.
    private const int JoinSeconds = 2;

    private readonly PostgresDatabase database;
    private string? exported;
    private volatile DbCommand[] commands = [];

    private PostgresSnapshot(PostgresDatabase database, CancellationToken cancellation)
        : base(database, database.Connect(cancellation), cancellation)
    {
        this.database = database;
        OnCancel(Interrupt);
    }

    /// <param name="database">The database.</param>
    /// <param name="tables">Those to lock against TRUNCATE and DDL before the moment is fixed.</param>
    /// <param name="isShared">Whether other connections may come to join it.</param>
    /// <param name="cancellation">Stops whatever it runs.</param>
    public static PostgresSnapshot Begin(PostgresDatabase database, string[] tables, bool isShared, CancellationToken cancellation)
    {
        for (var isRetry = false; ;)
        {
            var snapshot = new PostgresSnapshot(database, cancellation);
            try
            {
                var locks = tables.Length == 0 ? "" : $"LOCK TABLE {string.Join(", ", tables)} IN ACCESS SHARE MODE;";
                snapshot.exported =
                    snapshot.Start($"{BeginReadOnly}; {locks} SELECT {(isShared ? "pg_export_snapshot()" : "NULL")}, {Settings}") as string;
                return snapshot;
            }
            catch (PostgresException e) when (isShared && e.SqlState is ['4', '2', ..] or ['3', 'F', ..] or "0A000" or "53200")
            {
                // A table is gone, or this role may not lock it or export a snapshot. A query that needs the table will say so itself.
                (tables, isShared) =
                    tables.Length == 0 || e.MessageText.Contains("pg_export_snapshot", StringComparison.Ordinal)
                        ? (tables, false)
                        : ([], true);
            }
            catch (NpgsqlException e) when (!isRetry && e.SqlState is null or ['0', '8', ..] or ['5', '7', 'P', ..])
            {
                // A restart has broken the pooled connections.
                isRetry = true;
                database.Reconnect();
            }
            catch (NpgsqlException e)
            {
                throw database.Translate(e);
            }
        }
    }

    public override DbCommand Command(string sql)
    {
        var command = base.Command(sql);
        commands = [.. commands, command];
        command.Disposed += (_, _) => commands = Array.FindAll(commands, other => other != command);
        return command;
    }

    public override Snapshot? Join()
    {
        if (exported is null)
        {
            return null;
        }

        try
        {
            // DDL that waits for this run's first connection makes the second wait behind it: a deadlock that the server cannot see.
            var import = $"SET TRANSACTION SNAPSHOT {database.Dialect.Quote(exported)}; SET LOCAL lock_timeout = '60s'";
            var joined = new PostgresSnapshot(database, Cancellation) { exported = exported };
            joined.Start($"{BeginReadOnly}; {import}; SELECT {Settings}", JoinSeconds);
            return joined;
        }
        catch (Exception e) when (e is RewriterException or NpgsqlException)
        {
            return null;
        }
    }

    private object? Start(string sql, int? seconds = null)
    {
        try
        {
            using var command = Command(sql);
            command.CommandTimeout = seconds ?? command.CommandTimeout;
            return command.ExecuteScalar();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    private void Interrupt()
    {
        foreach (var command in commands)
        {
            try
            {
                command.Cancel();
            }
            catch (Exception e) when (e is InvalidOperationException or NpgsqlException)
            {
                // It has just ended by itself.
            }
        }
    }
}
