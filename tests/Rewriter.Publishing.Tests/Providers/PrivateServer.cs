using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Rewriter.Testing;

namespace Rewriter.Publishing.Tests.Providers;

/// <summary>A server with TLS and passwords, a table under row-level security, and a role that may only read that.</summary>
public sealed class PrivateServer : IDisposable
{
    public const string Password = "p@ss:w/rd ü%";

    public PrivateServer()
    {
        Cluster = PostgresCluster.Start();
        TestDatabase.Execute(
            Cluster.Url,
            $"""
            CREATE TABLE t (v integer, owner name); INSERT INTO t VALUES (1, 'reader'), (2, 'other'); CREATE TABLE secret (v integer);
            ALTER TABLE t ENABLE ROW LEVEL SECURITY; CREATE POLICY own ON t USING (owner = current_user);
            CREATE ROLE reader LOGIN PASSWORD '{Password}'; GRANT SELECT ON t TO reader; REVOKE TEMPORARY ON DATABASE postgres FROM PUBLIC;
            CREATE ROLE single LOGIN CONNECTION LIMIT 1; CREATE ROLE unshared LOGIN; GRANT SELECT ON secret TO single, unshared;
            REVOKE EXECUTE ON FUNCTION pg_export_snapshot FROM PUBLIC; GRANT EXECUTE ON FUNCTION pg_export_snapshot TO reader, single
            """
        );
        var (certificate, key) = SelfSigned();
        Authority = Write("data/server.crt", certificate);
        Stranger = Write("stranger.crt", SelfSigned().Certificate);
        Write("data/server.key", key);
        Write("data/postgresql.auto.conf", "ssl = on\n");
        Write("data/pg_hba.conf", "host all reader 127.0.0.1/32 scram-sha-256\nhost all,replication all 127.0.0.1/32 trust\n");
        Cluster.Restart();
    }

    /// <summary>The file of the certificate that the server shows.</summary>
    public string Authority { get; }

    public string Stranger { get; }

    public string ReaderUrl => UrlOf($"reader:{Uri.EscapeDataString(Password)}");

    internal PostgresCluster Cluster { get; }

    public string UrlOf(string user) => $"postgresql://{user}@127.0.0.1:{Cluster.Port}/postgres";

    /// <summary>Runs the test with the URL of a PgBouncer in transaction mode that has so many connections to the server.</summary>
    public void BehindPooler(int connections, Action<string> test)
    {
        var port = PostgresCluster.FreePort();
        var settings = Write(
            "pgbouncer.ini",
            $"""
            [databases]
            postgres = host=127.0.0.1 port={Cluster.Port} user=postgres
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {port}
            unix_socket_dir =
            auth_type = any
            pool_mode = transaction
            default_pool_size = {connections}
            """
        );
        using var pooler = Process.Start(PostgresCluster.AsOwner(PostgresCluster.Tool("pgbouncer", "pgbouncer"), settings))!;
        try
        {
            using var isUp = new ManualResetEventSlim();
            pooler.ErrorDataReceived += (_, line) =>
                (line.Data?.Contains("process up", StringComparison.Ordinal) == true ? isUp : null)?.Set();
            pooler.BeginErrorReadLine();
            Assert.True(isUp.Wait(TimeSpan.FromMinutes(1)), "PgBouncer did not start.");
            test($"postgresql://postgres@127.0.0.1:{port}/postgres");
        }
        finally
        {
            pooler.Kill();
            pooler.WaitForExit();
        }
    }

    public string Write(string name, string text)
    {
        var path = Path.Combine(Cluster.Folder, name);
        File.WriteAllText(path, text);
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        }

        PostgresCluster.HandOver(path);
        return path;
    }

    public void Dispose() => Cluster.Dispose();

    private static (string Certificate, string Key) SelfSigned()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=127.0.0.1", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        return (certificate.ExportCertificatePem(), key.ExportPkcs8PrivateKeyPem());
    }
}
