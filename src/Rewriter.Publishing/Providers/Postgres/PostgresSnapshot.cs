using System.Data.Common;
using Npgsql;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Scaffolding;

namespace Rewriter.Publishing.Providers.Postgres;

internal sealed class PostgresSnapshot : Snapshot
{
    private const string BeginReadOnly = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY";

    // Set once the locks are held, so that going back to it after a failure keeps them.
    private const string Savepoint = "SAVEPOINT rewriter";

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

    private const int MostTries = 8;

    private readonly PostgresDatabase database;
    private string? exported;
    private volatile DbCommand[] commands = [];

    private PostgresSnapshot(PostgresDatabase database, CancellationToken cancellation)
        : base(database, database.Connect(cancellation), cancellation)
    {
        this.database = database;
        OnCancel(Interrupt);
    }

    /// <summary>One that locks nothing and that none can join, for asking the catalog.</summary>
    public static PostgresSnapshot Alone(PostgresDatabase database, CancellationToken cancellation) =>
        Begin(database, isRun: false, cancellation);

    public static PostgresSnapshot Begin(PostgresDatabase database, bool isRun, CancellationToken cancellation)
    {
        var (isShared, hasReconnected) = (isRun, false);
        for (var tries = 1; ; tries++)
        {
            var (snapshot, footprint) = (new PostgresSnapshot(database, cancellation), isRun ? database.Footprint : Footprint.None);
            try
            {
                var moment = $"SELECT {(isShared ? "pg_export_snapshot()" : "''")}, {Settings}";
                string[] check = footprint.IsKnown ? [Footprint.Changed] : [];
                var said = snapshot.Start([.. footprint.Locks, moment, .. footprint.Reads, .. check]);
                if (said is [var id])
                {
                    snapshot.exported = isShared ? id : null;
                    return snapshot;
                }

                // It waited for a reload that it could not wait for before its moment was fixed. The next moment is after that.
                snapshot.Dispose();
                if (tries >= MostTries)
                {
                    throw snapshot.Moved(said[1]);
                }
            }
            catch (PostgresException e) when (isShared && e.MessageText.Contains("pg_export_snapshot", StringComparison.Ordinal))
            {
                isShared = false;
            }
            catch (PostgresException e) when (isRun && tries < MostTries && PostgresErrors.IsRefusal(e))
            {
                // A query that needs a table that is gone will say so itself.
                using var probe = Alone(database, cancellation);
                database.Forget(footprint, footprint.StillThere(probe));
                isShared &= tries < MostTries / 2;
            }
            catch (PostgresException e) when (tries < MostTries && e.SqlState == PostgresErrorCodes.DeadlockDetected)
            {
                // DDL takes the same locks in another order, and goes first now.
            }
            catch (NpgsqlException e) when (!hasReconnected && e.SqlState is null or ['0', '8', ..] or ['5', '7', 'P', ..])
            {
                // A restart has broken the pooled connections.
                hasReconnected = true;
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

    /// <summary>As <see cref="Snapshot.Texts"/>, but null if the server will not have the SQL.</summary>
    public List<string>? Try(string sql)
    {
        try
        {
            return Texts(sql);
        }
        catch (PostgresException e) when (PostgresErrors.IsRefusal(e) || PostgresErrors.IsOnData(e))
        {
            return Recover() ? null : throw database.Translate(e);
        }
    }

    public override int ReadEach(ParentStatement statement, RowBlock parents, RowSink sink, CancellationToken cancellation)
    {
        for (var parent = 0; parent < parents.Count; parent++)
        {
            sink.ParentsBefore = parent;
            var sql = statement.Print(input =>
                PostgresDialect.Typed(
                    PostgresDialect.TextOf(Cell.At(parents[parent], input)) is { } text ? database.Dialect.Quote(text) : "NULL",
                    statement.Inputs[input]
                )
            );
            PostgresFeed.Run(this, sql, statement.Outputs, [], sink, cancellation);
        }

        return parents.Count;
    }

    public override List<Table> Tables(List<Diagnostic> warnings) => PostgresTables.Read(this);

    // No lock keeps a partition from being attached, and a table that only a function reads is not locked until then.
    public override void Confirm()
    {
        try
        {
            if (database.Footprint.IsKnown && Texts(Footprint.Changed) is [var relation, ..])
            {
                throw Moved(relation);
            }
        }
        catch (NpgsqlException e)
        {
            throw database.Translate(e);
        }
    }

    public override bool Recover()
    {
        try
        {
            Texts($"ROLLBACK TO {Savepoint}");
            return true;
        }
        catch (Exception e) when (e is DbException or InvalidOperationException)
        {
            return false;
        }
    }

    // DDL that waits for the run's first connection would make this one wait behind it: a deadlock that the server cannot see.
    // So it takes all its locks at once, or does not join.
    public override Snapshot? Join()
    {
        if (exported is null || database.Footprint is not { NeedsOneSession: false } footprint)
        {
            return null;
        }

        try
        {
            var joined = new PostgresSnapshot(database, Cancellation) { exported = exported };
            string[] import = [$"SET TRANSACTION SNAPSHOT {database.Dialect.Quote(exported)}", $"SELECT '', {Settings}"];
            string[] locks = ["SET LOCAL lock_timeout = '50ms'", .. footprint.Locks, .. footprint.Reads, "SET LOCAL lock_timeout = '60s'"];
            joined.Start([.. import, .. locks], JoinSeconds);
            return joined;
        }
        catch (Exception e) when (e is RewriterException or NpgsqlException)
        {
            return null;
        }
    }

    private RewriterException Moved(string relation) =>
        new(
            "table-changed",
            null,
            $"{database.Label}: {relation} was reloaded, swapped or attached during the run, so the document would not show one moment.",
            "Run it again.",
            Fault.Environment
        );

    private List<string> Start(IEnumerable<string> statements, int? seconds = null)
    {
        try
        {
            return Texts(string.Join("; ", [BeginReadOnly, .. statements, Savepoint]), seconds);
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
