using System.Data.Common;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Scaffolding;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers;

/// <summary>A statement for one parent. Its last output is the number 1.</summary>
/// <param name="Print">Gives its SQL, given the SQL for each of the parent's values.</param>
/// <param name="Inputs">The columns of those values.</param>
/// <param name="Outputs">The columns that its outputs begin with. The others are integers.</param>
internal sealed record ParentStatement(Func<Func<int, string>, string> Print, IReadOnlyList<Column> Inputs, IReadOnlyList<Column> Outputs);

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

    /// <summary>The first column of all that some statements return, with NULL as the empty text.</summary>
    public List<string> Texts(string sql, int? seconds = null)
    {
        using var command = Command(sql);
        command.CommandTimeout = seconds ?? command.CommandTimeout;
        using var reader = command.ExecuteReader();
        var texts = new List<string>();
        do
        {
            while (reader.Read())
            {
                texts.Add(reader.IsDBNull(0) ? "" : reader.GetString(0));
            }
        } while (reader.NextResult());
        return texts;
    }

    /// <summary>Runs a statement for each parent, with its values. Gives the number of statements that the database was sent.</summary>
    public abstract int ReadEach(ParentStatement statement, RowBlock parents, RowSink sink, CancellationToken cancellation);

    /// <summary>The tables and views that may be read, for <c>init</c>.</summary>
    public abstract List<Table> Tables(List<Diagnostic> warnings);

    /// <summary>Throws if what it has read may not be what the database held at its moment.</summary>
    public abstract void Confirm();

    /// <summary>Makes it fit for more after a statement has failed; false if it is lost.</summary>
    public virtual bool Recover() => true;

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
