using System.Data.Common;

namespace Rewriter.Publishing.Providers;

/// <summary>One connection in a read-only transaction that sees one moment. For one thread at a time.</summary>
internal abstract class Snapshot(Database database, DbConnection connection, CancellationToken cancellation) : IDisposable
{
    private CancellationTokenRegistration registration;

    public Database Database { get; } = database;

    public DbConnection Connection { get; } = connection;

    protected CancellationToken Cancellation { get; } = cancellation;

    /// <summary>A command that the snapshot's token stops while it runs; the driver then throws.</summary>
    public virtual DbCommand Command(string sql)
    {
        Cancellation.ThrowIfCancellationRequested();
        var command = Connection.CreateCommand();
        command.CommandText = sql;
        return command;
    }

    /// <summary>
    /// Another connection that sees the same moment, or null if the database has none to give. Any thread may call it,
    /// also while this one is busy.
    /// </summary>
    public virtual Snapshot? Join() => null;

    public virtual void Dispose()
    {
        registration.Dispose();
        try
        {
            Connection.Dispose();
        }
        catch (DbException)
        {
            // Closing rolls back, which a server that has gone cannot do. Nothing was written, so nothing is lost.
        }
    }

    protected void OnCancel(Action interrupt) => registration = Cancellation.Register(interrupt);
}
