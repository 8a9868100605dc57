using System.Data.Common;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers;

/// <summary>A place to read rows from. It is not contacted until something needs it, and any thread may use it.</summary>
internal abstract class Database : IDisposable
{
    /// <summary>What to call it in a message. It holds no password.</summary>
    public abstract string Label { get; }

    /// <summary>Its own name, without where it lies.</summary>
    public abstract string Name { get; }

    public abstract Dialect Dialect { get; }

    /// <summary>Whether a driver threw it, so that <see cref="Translate"/> should see it.</summary>
    public static bool IsDriverError(Exception error) => error is DbException;

    /// <summary>Begins a read-only transaction that sees one moment. The token cancels whatever it then runs.</summary>
    public abstract Snapshot BeginSnapshot(CancellationToken cancellation = default);

    /// <summary>For each probe, its columns under the database's own names, and its facts. Throws for the first that is wrong.</summary>
    public abstract IReadOnlyList<QueryShape> Describe(IReadOnlyList<QueryProbe> probes, CancellationToken cancellation);

    public abstract Planner PlannerFor(Selection selection, StatementRunner runner, ReadOptions options);

    /// <summary>A driver's error in the user's terms. <paramref name="place"/> is that of the SQL that was running.</summary>
    public abstract RewriterException Translate(Exception error, Place? place = null);

    /// <summary>Closes its idle connections.</summary>
    public abstract void Dispose();

    public override string ToString() => Label;
}
