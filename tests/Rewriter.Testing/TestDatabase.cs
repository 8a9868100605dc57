using System.Data.Common;
using Microsoft.Data.Sqlite;
using Npgsql;
using Rewriter.Mappings;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Providers.Postgres;

namespace Rewriter.Testing;

public enum Engine
{
    Postgres,
    Sqlite,
}

/// <summary>A database of a test's own, on a real engine. Disposing of it removes it.</summary>
internal sealed class TestDatabase : IDisposable
{
    public const string ServerVariable = "REWRITER_TEST_POSTGRES";

    private static readonly Lazy<string> SharedServer = new(FindServer);

    private readonly string? server;

    private TestDatabase(Engine engine, string? server, string options)
    {
        (Engine, this.server) = (engine, server);
        if (server is null)
        {
            Location = Path.Combine(Directory.CreateTempSubdirectory("rewriter-").FullName, $"{Name}.db");
        }
        else
        {
            Execute(server, $"CREATE DATABASE {Name} {options}");
            Location = new UriBuilder(server) { Path = Name }
                .Uri
                .AbsoluteUri;
        }

        Databases = Databases.Of(Location);
    }

    /// <summary>Both engines, for a theory's <c>MemberData</c>.</summary>
    public static IEnumerable<object[]> Engines =>
        [
            [Engine.Postgres],
            [Engine.Sqlite],
        ];

    /// <summary>
    /// The URL of the server that tests share: the one named in the environment, or one that lives as long as this process.
    /// </summary>
    public static string Server => SharedServer.Value;

    public Engine Engine { get; }

    public string Name { get; } = $"rewriter_test_{Guid.NewGuid():N}";

    /// <summary>What to give <c>--db</c>.</summary>
    public string Location { get; }

    /// <summary>This database as the default one.</summary>
    public Databases Databases { get; }

    public static TestDatabase Create(Engine engine, string sql) => Filled(new(engine, engine == Engine.Postgres ? Server : null, ""), sql);

    /// <summary>On a given PostgreSQL server, with options for CREATE DATABASE such as an encoding.</summary>
    public static TestDatabase CreateOn(string server, string sql, string options = "") =>
        Filled(new(Engine.Postgres, server, options), sql);

    /// <summary>Runs statements that may write, and gives the first value of the first result.</summary>
    public static object? Execute(string location, string sql)
    {
        using var connection = Connect(location);
        using var command = connection.CreateCommand();
        (command.CommandText, command.CommandTimeout) = (sql, 300);
        return command.ExecuteScalar();
    }

    /// <summary>An open connection that may write.</summary>
    public static DbConnection Connect(string location)
    {
        DbConnection connection = PostgresLocation.IsOne(location)
            ? new NpgsqlConnection(
                $"{PostgresLocation.Parse(location).ConnectionString};Pooling=false;Timeout=120;Server Compatibility Mode=NoTypeLoading"
            )
            : new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = location, Pooling = false }.ConnectionString);
        connection.Open();
        return connection;
    }

    /// <inheritdoc cref="Execute(string, string)"/>
    public object? Execute(string sql) => Execute(Location, sql);

    public BoundMapping Bind(string mappingJson, IReadOnlyDictionary<string, string>? parameters = null) =>
        BoundMapping.Bind(MappingReader.Read(mappingJson, "mapping.json"), Databases, parameters);

    public void Dispose()
    {
        Databases.Dispose();
        if (server is null)
        {
            Directory.Delete(Path.GetDirectoryName(Location)!, recursive: true);
        }
        else
        {
            Execute(server, $"DROP DATABASE {Name} WITH (FORCE)");
        }
    }

    private static TestDatabase Filled(TestDatabase database, string sql)
    {
        try
        {
            // SQLite writes no file until there is something to put in it.
            database.Execute(
                database.Engine == Engine.Sqlite ? $"PRAGMA synchronous = OFF; {sql}; PRAGMA user_version = 1" : $"{sql}; SELECT 1"
            );
            return database;
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    private static string FindServer()
    {
        if (Environment.GetEnvironmentVariable(ServerVariable) is { Length: > 0 } url)
        {
            return url;
        }

        var cluster = PostgresCluster.Start("max_connections=300");
        AppDomain.CurrentDomain.ProcessExit += (_, _) => cluster.Dispose();
        return cluster.Url;
    }
}
