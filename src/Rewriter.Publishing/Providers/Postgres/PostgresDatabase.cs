using Npgsql;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>
/// A PostgreSQL database and its pool of connections. It leaves no state on a session, so a transaction pooler may stand between.
/// </summary>
internal sealed class PostgresDatabase : Database
{
    private readonly NpgsqlDataSource source;
    private readonly TargetSessionAttributes? target;
    private PostgresDialect? dialect;
    private Footprint footprint = Footprint.None;

    public PostgresDatabase(string location)
    {
        var settings = PostgresLocation.Parse(location);
        var port = settings.Host!.Contains(',', StringComparison.Ordinal) ? "" : $":{settings.Port}";
        Label = $"postgresql://{settings.Username}@{settings.Host}{port}/{settings.Database ?? settings.Username}";
        Name = settings.Database ?? settings.Username ?? "";
        target = TakeTarget(settings);
        try
        {
            source = Build(settings);
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            throw PostgresLocation.Bad($"has settings that do not go together ({e.Message})");
        }
    }

    public override string Label { get; }

    public override string Name { get; }

    /// <summary>What the queries that it has described read.</summary>
    public Footprint Footprint => Volatile.Read(ref footprint);

    public override Dialect Dialect
    {
        get
        {
            if (dialect is null)
            {
                Connect(CancellationToken.None).Dispose();
            }

            return dialect!;
        }
    }

    public override Snapshot BeginSnapshot(CancellationToken cancellation = default) =>
        PostgresSnapshot.Begin(this, isRun: true, cancellation);

    public override IReadOnlyList<QueryShape> Describe(IReadOnlyList<QueryProbe> probes, CancellationToken cancellation)
    {
        using var snapshot = PostgresSnapshot.Alone(this, cancellation);
        try
        {
            var catalog = new PostgresCatalog(snapshot, probes);
            var (shapes, read) = (catalog.Describe(), catalog.Footprint);
            ImmutableInterlocked.Update(ref footprint, known => known.With(read));
            return read.IsKnown ? shapes : [.. shapes.Select(shape => shape with { Warnings = shape.Warnings.Add(Footprint.Hidden) })];
        }
        catch (NpgsqlException e)
        {
            throw Translate(e);
        }
    }

    /// <summary>Takes what is left of a footprint in its place, unless more has been described since.</summary>
    public void Forget(Footprint before, Footprint left) => Interlocked.CompareExchange(ref footprint, left, before);

    // A batch's arrays need the names of their types.
    public override Planner PlannerFor(Selection selection, StatementRunner runner, ReadOptions options) =>
        selection.Context.Allows(Rule.Batch) && !selection.NeedsValues && selection.Inputs.All(input => input.Column.TypedNull is null)
            ? new PostgresPlanner(selection, runner, options)
            : new Planner(selection, options);

    public override RewriterException Translate(Exception error, Place? place = null) => PostgresErrors.Translate(error, Label, place);

    public override void Dispose() => source.Dispose();

    public NpgsqlConnection Connect(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            var connection =
                source is NpgsqlMultiHostDataSource hosts && target is { } wanted ? hosts.OpenConnection(wanted) : source.OpenConnection();
            dialect ??= new(connection.PostgresParameters.GetValueOrDefault("server_encoding", "UTF8"));
            return connection;
        }
        catch (Exception e) when (e is not OperationCanceledException and not ObjectDisposedException)
        {
            // Besides its own exceptions, Npgsql lets through those of sockets, files and certificates.
            throw PostgresErrors.OnConnecting(e, Label);
        }
    }

    /// <summary>Forgets the pooled connections, which a restart of the server has broken all at once.</summary>
    public void Reconnect() => source.Clear();

    // Npgsql refuses this setting with a single host, where libpq takes it.
    private static TargetSessionAttributes? TakeTarget(NpgsqlConnectionStringBuilder settings)
    {
        var stated = settings.TargetSessionAttributes?.Replace("-", "", StringComparison.Ordinal);
        settings.TargetSessionAttributes = null;
        return stated is null ? null : Enum.Parse<TargetSessionAttributes>(stated, ignoreCase: true);
    }

    private static NpgsqlDataSource Build(NpgsqlConnectionStringBuilder settings)
    {
        // A document may take hours, so no statement has a time limit, and keepalives notice a server that has gone.
        settings.CommandTimeout = settings.ShouldSerialize("Command Timeout") ? settings.CommandTimeout : 0;
        settings.TcpKeepAlive = !settings.Host!.StartsWith('/') && !settings.Host.StartsWith('@');
        settings.TcpKeepAliveTime = settings is { TcpKeepAlive: true, TcpKeepAliveTime: 0 } ? 30 : settings.TcpKeepAliveTime;
        settings.ReadBufferSize = Math.Max(settings.ReadBufferSize, 64 * 1024);
        settings.ApplicationName ??= "rewriter";
        (settings.ClientEncoding, settings.Encoding) = ("UTF8", "UTF8");
        (settings.NoResetOnClose, settings.Enlist, settings.Multiplexing, settings.MaxAutoPrepare) = (true, false, false, 0);

        // Loading the server's types would slow every start, and any type that is not built in is read as text anyway.
        return new NpgsqlSlimDataSourceBuilder(settings.ConnectionString)
            .ConfigureTypeLoading(types => types.EnableTypeLoading(false))
            .EnableArrays()
            .EnableTransportSecurity()
            .EnableIntegratedSecurity()
            .Build();
    }
}
