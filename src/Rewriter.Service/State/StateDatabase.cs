using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;
using Npgsql;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Providers.Postgres;

namespace Rewriter.Service.State;

/// <summary>
/// Where the service keeps what it must not forget: a SQLite file for one process, or a PostgreSQL database for a cluster.
/// Writers take turns on both, so a write may read, decide and update without a race.
/// </summary>
internal sealed class StateDatabase : IDisposable
{
    public const string FileName = "state.db";

    // An advisory lock is named by a number: this one spells "Rewriter".
    private const string TakeTurn = "SELECT pg_advisory_xact_lock(5937283017037079922)";

    // A node that loses power during its turn closes no socket, and would hold up the others for hours.
    private const string Patience = "SET LOCAL idle_in_transaction_session_timeout = '20s'";

    private readonly DbDataSource source;
    private readonly FileStream? folderLock;
    private readonly SemaphoreSlim writer = new(1);

    private StateDatabase(DbDataSource source, string connectionString, FileStream? folderLock) =>
        (this.source, ConnectionString, this.folderLock) = (source, connectionString, folderLock);

    /// <summary>Whether other processes may be using it.</summary>
    public bool IsShared => folderLock is null;

    public string ConnectionString { get; }

    /// <summary>Tells this state from every other, and is the same on all its nodes.</summary>
    public string Id { get; private set; } = "";

    /// <summary>Opens a folder or a PostgreSQL URL, making or upgrading the tables.</summary>
    public static async Task<StateDatabase> Open(string location)
    {
        StateDatabase? state = null;
        try
        {
            state = PostgresLocation.IsOne(location) ? OnServer(location) : InFolder(location);
            await state.Prepare();
            return state;
        }
        catch (Exception failure)
        {
            state?.Dispose();
            if (failure is not (DbException or IOException or UnauthorizedAccessException))
            {
                throw;
            }

            throw new RewriterException(
                "state-unavailable",
                null,
                $"The service's state cannot be opened: {failure.Message}",
                "Give --state a folder that may be written, or a PostgreSQL database in which tables may be created.",
                Fault.Environment,
                failure
            );
        }
    }

    public async Task<T> Read<T>(Func<DbConnection, Task<T>> read)
    {
        await using var db = await source.OpenConnectionAsync();
        return await read(db);
    }

    /// <summary>Runs <paramref name="write"/> in a transaction, alone in the whole cluster.</summary>
    public async Task<T> Write<T>(Func<DbConnection, Task<T>> write)
    {
        await writer.WaitAsync();
        try
        {
            await using var db = await source.OpenConnectionAsync();

            // In SQL, because a driver's transaction object would have to be handed to every statement.
            await db.ExecuteAsync(IsShared ? $"BEGIN ISOLATION LEVEL READ COMMITTED; {Patience}; {TakeTurn}" : "BEGIN IMMEDIATE");
            try
            {
                var result = await write(db);
                await db.ExecuteAsync("COMMIT");
                return result;
            }
            catch
            {
                await RollBack(db);
                throw;
            }
        }
        finally
        {
            writer.Release();
        }
    }

    public Task Write(Func<DbConnection, Task> write) =>
        Write(async db =>
        {
            await write(db);
            return true;
        });

    public void Dispose()
    {
        source.Dispose();
        if (!IsShared)
        {
            using var pooled = new SqliteConnection(ConnectionString);
            SqliteConnection.ClearPool(pooled);
        }

        folderLock?.Dispose();
        writer.Dispose();
    }

    private static StateDatabase OnServer(string location)
    {
        var settings = new NpgsqlConnectionStringBuilder(PostgresLocation.Parse(location).ConnectionString) { MaxPoolSize = 10 };
        return new(NpgsqlDataSource.Create(settings), settings.ConnectionString, null);
    }

    private static StateDatabase InFolder(string folder)
    {
        if (folder.Contains("://", StringComparison.Ordinal))
        {
            throw new RewriterException(
                "bad-state",
                null,
                "--state is a URL, but not PostgreSQL's.",
                "Give a folder, or a postgresql:// URL."
            );
        }

        if (OperatingSystem.IsWindows())
        {
            Directory.CreateDirectory(folder);
        }
        else
        {
            Directory.CreateDirectory(folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }

        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = Path.GetFullPath(Path.Combine(folder, FileName)),
            ForeignKeys = true,
        };
        return new(SqliteFactory.Instance.CreateDataSource(settings.ConnectionString), settings.ConnectionString, Lock(folder));
    }

    // The system lets go of the lock however the process ends.
    private static FileStream Lock(string folder)
    {
        var path = Path.Combine(folder, "state.lock");
        try
        {
            return new(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException failure) when (File.Exists(path))
        {
            throw new RewriterException(
                "state-in-use",
                new(folder),
                "Another process is serving from this state.",
                "Stop it first. To run several, give them all one PostgreSQL URL as --state.",
                Fault.Environment,
                failure
            );
        }
    }

    private static async Task RollBack(DbConnection db)
    {
        try
        {
            await db.ExecuteAsync("ROLLBACK");
        }
        catch (Exception failure) when (failure is DbException or InvalidOperationException)
        {
            // What broke the transaction has ended it too, and is the failure to report.
        }
    }

    private async Task Prepare()
    {
        if (!IsShared)
        {
            await Read(db => db.ExecuteAsync("PRAGMA journal_mode = WAL"));
        }

        await Migrator.Apply(this, Migrator.Scripts);
        Id = await Write(async db =>
        {
            await StoredSettings.TryAdd(db, StoredSettings.StateId, Tokens.NewId());
            return (await StoredSettings.Get(db, StoredSettings.StateId))!;
        });
    }
}
