using Rewriter.Diagnostics;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>
/// The relations that a database's mappings read. TRUNCATE, REFRESH and some forms of ALTER TABLE make a relation look empty or new
/// to an older snapshot, so a run locks them first, as pg_dump does.
/// </summary>
/// <param name="Lockable">Those that this role can name in LOCK TABLE, before the moment is fixed.</param>
/// <param name="Readable">Those that it can name in a query, which locks them too, but only once the moment is fixed.</param>
/// <param name="NeedsOneSession">Whether a second connection could give other results, or queue behind DDL.</param>
internal sealed record Footprint(ImmutableSortedSet<string> Lockable, ImmutableSortedSet<string> Readable, bool NeedsOneSession)
{
    /// <summary>
    /// The relations that this connection has locked, and that were swapped, refilled or attached after its moment. The tables of the
    /// catalog show that moment, and its functions show the present.
    /// </summary>
    public const string Changed = """
        SELECT now.identity FROM pg_locks AS l
          CROSS JOIN pg_identify_object(CAST('pg_class' AS regclass), l.relation, 0) AS now
          LEFT JOIN pg_class AS c ON c.oid = l.relation LEFT JOIN pg_namespace AS n ON n.oid = c.relnamespace
        WHERE l.pid = pg_backend_pid() AND l.relation >= 16384 AND now.type IN ('table', 'materialized view') AND CASE
          WHEN c.oid IS NULL THEN pg_partition_root(l.relation) IS NULL
          ELSE c.relfilenode <> pg_relation_filenode(c.oid) OR format('%I.%I', nspname, relname) <> now.identity
            OR c.relispartition <> coalesce(pg_partition_root(c.oid) <> c.oid, false) END
        """;

    // Locking a partitioned table locks its partitions.
    private const string Locked = """
        WITH held AS (
          SELECT c.oid, has_table_privilege(c.oid, 'SELECT') AND c.relkind IN ('r', 'p', 'v') AS lockable
          FROM pg_locks AS l JOIN pg_class AS c ON c.oid = l.relation
          WHERE l.pid = pg_backend_pid() AND c.oid >= 16384 AND c.relkind IN ('r', 'p', 'v', 'm', 'f')
            AND has_any_column_privilege(c.oid, 'SELECT') AND has_schema_privilege(c.relnamespace, 'USAGE'))
        SELECT concat(CAST(lockable AS integer), CAST(oid AS regclass)) FROM held
        WHERE NOT EXISTS (SELECT FROM pg_inherits JOIN held AS whole ON whole.oid = inhparent WHERE inhrelid = held.oid AND whole.lockable)
        """;

    public static Footprint None { get; } = new([], [], false);

    public static Diagnostic Hidden { get; } =
        new(
            "no-snapshot",
            null,
            "This role may not read pg_locks, so a table that is truncated or swapped during a run may look empty.",
            "Grant it SELECT on pg_locks, or reload no table during a run."
        );

    /// <summary>Whether the role may see its own locks, without which nothing here is known.</summary>
    public bool IsKnown { get; init; }

    public IEnumerable<string> Locks => Lockable.Select(name => $"LOCK TABLE {name} IN ACCESS SHARE MODE");

    public IEnumerable<string> Reads => Readable.Select(name => $"SELECT FROM {name} LIMIT 0");

    /// <summary>Of the queries that a connection has planned.</summary>
    public static Footprint Of(PostgresSnapshot described, bool needsOneSession) =>
        described.Try(Locked) is { } rows
            ? new([.. rows.Where(row => row[0] == '1').Select(row => row[1..])], [.. rows.Select(row => row[1..])], needsOneSession)
            {
                IsKnown = true,
            }
            : None with { NeedsOneSession = true };

    public Footprint With(Footprint more) =>
        new(Lockable.Union(more.Lockable), Readable.Union(more.Readable), NeedsOneSession || more.NeedsOneSession)
        {
            IsKnown = more.IsKnown,
        };

    /// <summary>Without the relations that are gone, or that this role may no longer read.</summary>
    public Footprint StillThere(PostgresSnapshot probe) =>
        this with
        {
            Lockable = [.. Lockable.Zip(Locks).Where(one => probe.Try(one.Second) is not null).Select(one => one.First)],
            Readable = [.. Readable.Zip(Reads).Where(one => probe.Try(one.Second) is not null).Select(one => one.First)],
        };
}
