using Microsoft.Data.Sqlite;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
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
            throw new RewriterException(
                "bad-database",
                null,
                "The database's location is no URL of a known kind, no connection string and no file that exists.",
                $"Give {Provider.Forms}."
            );
        }

        path = Path.GetFullPath(location);
    }

    public override string Label { get; }

    public override string Name => Path.GetFileNameWithoutExtension(path);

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

    public static bool IsLocation(string text) => File.Exists(text) || Path.GetExtension(text) is ".db" or ".sqlite" or ".sqlite3";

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
            var snapshot = new SqliteSnapshot(this, connection, cancellation);
            var encoding = snapshot.Begin();
            dialect ??= new(encoding);
            return snapshot;
        }
        catch (SqliteException e)
        {
            connection.Dispose();
            throw Translate(e);
        }
    }

    public override IReadOnlyList<QueryShape> Describe(IReadOnlyList<QueryProbe> probes, CancellationToken cancellation)
    {
        using var snapshot = (SqliteSnapshot)BeginSnapshot(cancellation);
        return [.. probes.Select(new SqliteCatalog(snapshot).Describe)];
    }

    public override Planner PlannerFor(Selection selection, StatementRunner runner, ReadOptions options) =>
        new SqlitePlanner(selection, runner, options);

    public override RewriterException Translate(Exception error, Place? place = null)
    {
        var (code, fault, remedy) = (error as SqliteException)?.SqliteErrorCode switch
        {
            1 when error.Message.Contains("no such collation", StringComparison.Ordinal) => (
                "bad-sql",
                Fault.Input,
                "Only the file's own application can compare that column. Give the node a \"key\" without it, or add COLLATE BINARY."
            ),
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
}
