using Microsoft.Data.Sqlite;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Providers.Postgres;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers.Sqlite;

/// <summary>A SQLite file, opened for reading only: a wrong path creates nothing.</summary>
internal sealed class SqliteDatabase : Database
{
    private readonly string path;
    private SqliteDialect? dialect;

    public SqliteDatabase(string location)
    {
        Label = location;
        if (
            !File.Exists(location)
            && (location.Length == 0 || location.Contains("://", StringComparison.Ordinal) || location.AsSpan().ContainsAny("=@\0"))
        )
        {
            // It may be a mistyped URL with a password in it, so it is not shown.
            throw PostgresLocation.Bad(
                "is no postgresql:// URL, no connection string and no file that exists",
                "Give a URL such as postgresql://user@host/database, or the path of a SQLite file."
            );
        }

        path = Path.GetFullPath(location);
    }

    public override string Label { get; }

    public override Dialect Dialect
    {
        get
        {
            if (dialect is null)
            {
                BeginSnapshot().Dispose();
            }

            return dialect!;
        }
    }

    public override Snapshot BeginSnapshot(CancellationToken cancellation = default)
    {
        if (!File.Exists(path))
        {
            throw new RewriterException(
                "no-such-database",
                null,
                Directory.Exists(path) ? $"\"{Label}\" is a folder, not a SQLite file." : $"There is no SQLite file {Label}.",
                "Check the path, or give a postgresql:// URL.",
                Fault.Environment
            );
        }

        // Not pooled: an idle connection would go on reading a file that has been replaced, and opening one costs little.
        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = path,
            Mode = SqliteOpenMode.ReadOnly,
            Pooling = false,
        };
        var connection = new SqliteConnection(settings.ConnectionString);
        try
        {
            connection.Open();

            // The transaction sees the moment of its first read.
            using var begin = new SqliteCommand(
                "BEGIN; SELECT encoding, (SELECT count(*) FROM sqlite_master) FROM pragma_encoding",
                connection
            );
            var encoding = (string)begin.ExecuteScalar()!;
            dialect ??= new(encoding);
            return new SqliteSnapshot(this, connection, cancellation);
        }
        catch (SqliteException e)
        {
            connection.Dispose();
            throw Translate(e);
        }
    }

    public override IReadOnlyList<QueryShape> Describe(IReadOnlyList<QueryProbe> probes, CancellationToken cancellation)
    {
        using var snapshot = BeginSnapshot(cancellation);
        return [.. probes.Select(new SqliteCatalog(snapshot).Describe)];
    }

    public override RewriterException Translate(Exception error, Place? place = null)
    {
        var (code, fault, remedy) = (error as SqliteException)?.SqliteErrorCode switch
        {
            1 or 18 or 20 => ("bad-sql", Fault.Input, "Correct the SQL."),
            5 or 6 => (
                "database-locked",
                Fault.Environment,
                "Run it again, or put the file in WAL mode, where a writer does not block readers."
            ),
            8 or 14 => (
                "cannot-connect",
                Fault.Environment,
                "Check that you may read the file, and in WAL mode that you may write in its folder."
            ),
            9 => ("query-cancelled", Fault.Environment, "Run it again."),
            26 => ("not-a-database", Fault.Input, "Give the path of a SQLite file, or a postgresql:// URL."),
            _ => ("database-failed", Fault.Environment, "Check the disk, and the file with PRAGMA integrity_check."),
        };

        // "SQLite Error 1: 'no such table: x'."
        var reason = error.Message.Split(": '", 2) is [_, [.. var inner, '\'', '.']] ? inner : error.Message.TrimEnd('.');
        return new(code, place, $"{Label}: {reason}.", remedy, fault, error);
    }

    public override void Dispose() { }

    private sealed class SqliteSnapshot : Snapshot
    {
        // Asked every so many steps of a statement; sqlite3_interrupt would miss one that begins just after the token is cancelled.
        private const int Steps = 100_000;

        public SqliteSnapshot(Database database, SqliteConnection connection, CancellationToken cancellation)
            : base(database, connection, cancellation)
        {
            if (cancellation.CanBeCanceled)
            {
                SQLitePCL.raw.sqlite3_progress_handler(connection.Handle, Steps, _ => cancellation.IsCancellationRequested ? 1 : 0, null);
            }
        }
    }
}
