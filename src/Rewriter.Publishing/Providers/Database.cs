using System.Data.Common;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Providers.Postgres;
using Rewriter.Publishing.Providers.Sqlite;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers;

/// <summary>A place to read rows from. It is not contacted until something needs it, and any thread may use it.</summary>
internal abstract class Database : IDisposable
{
    /// <summary>What to call it in a message. It holds no password.</summary>
    public abstract string Label { get; }

    public abstract Dialect Dialect { get; }

    /// <summary>Takes a <c>postgresql://</c> URL, an Npgsql connection string or the path of a SQLite file.</summary>
    public static Database Open(string location) =>
        PostgresLocation.IsOne(location) ? new PostgresDatabase(location) : new SqliteDatabase(location);

    /// <summary>Whether a driver threw it, so that <see cref="Translate"/> should see it.</summary>
    public static bool IsDriverError(Exception error) => error is DbException;

    /// <summary>Begins a read-only transaction that sees one moment. The token cancels whatever it then runs.</summary>
    public abstract Snapshot BeginSnapshot(CancellationToken cancellation = default);

    /// <inheritdoc cref="IQueryCatalog.Describe"/>
    public abstract IReadOnlyList<QueryShape> Describe(IReadOnlyList<QueryProbe> probes, CancellationToken cancellation);

    /// <summary>A driver's error in the user's terms. <paramref name="place"/> is that of the SQL that was running.</summary>
    public abstract RewriterException Translate(Exception error, Place? place = null);

    /// <summary>Closes its idle connections.</summary>
    public abstract void Dispose();

    public override string ToString() => Label;
}
