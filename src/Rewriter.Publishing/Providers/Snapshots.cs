namespace Rewriter.Publishing.Providers;

/// <summary>What one run reads: a snapshot of each database, begun when it is first asked for.</summary>
internal sealed class Snapshots(Databases databases, CancellationToken cancellation = default) : IDisposable
{
    private readonly Dictionary<Database, Snapshot> begun = [];
    private Snapshots? owner;

    public Databases Databases { get; } = databases;

    public Snapshot this[string name] => Of(Databases[name]);

    /// <summary>The same snapshots under other names. They remain this one's to dispose.</summary>
    public Snapshots Over(Databases renamed) => new(renamed, cancellation) { owner = this };

    public Snapshot Of(Database database)
    {
        lock (begun)
        {
            return owner?.Of(database) ?? begun.GetValueOrDefault(database) ?? (begun[database] = database.BeginSnapshot(cancellation));
        }
    }

    /// <inheritdoc cref="Snapshot.Confirm"/>
    public void Confirm()
    {
        lock (begun)
        {
            foreach (var snapshot in begun.Values)
            {
                lock (snapshot)
                {
                    snapshot.Confirm();
                }
            }
        }
    }

    public void Dispose()
    {
        lock (begun)
        {
            foreach (var snapshot in begun.Values)
            {
                snapshot.Dispose();
            }

            begun.Clear();
        }
    }
}
