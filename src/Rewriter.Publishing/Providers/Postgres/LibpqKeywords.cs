using System.Globalization;
using Npgsql;
using Rewriter.Diagnostics;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>libpq's keywords and environment variables as Npgsql's settings. Npgsql itself finds the password file.</summary>
internal static class LibpqKeywords
{
    private static readonly Keyword[] All =
    [
        new("host", "PGHOST", null),
        new("service", null, null),
        new("hostaddr", "PGHOSTADDR", null),
        new("port", "PGPORT", null),
        new("dbname", "PGDATABASE", "Database"),
        new("user", "PGUSER", "Username"),
        new("password", "PGPASSWORD", "Password"),
        new("passfile", "PGPASSFILE", "Passfile"),
        new("options", "PGOPTIONS", "Options"),
        new("application_name", "PGAPPNAME", "Application Name"),
        new("connect_timeout", "PGCONNECT_TIMEOUT", "Timeout"),
        new("sslmode", "PGSSLMODE", "SSL Mode", IsChoice: true),
        new("sslnegotiation", "PGSSLNEGOTIATION", "SSL Negotiation", IsChoice: true),
        new("sslcert", "PGSSLCERT", "SSL Certificate"),
        new("sslkey", "PGSSLKEY", "SSL Key"),
        new("sslpassword", null, "SSL Password"),
        new("sslrootcert", "PGSSLROOTCERT", "Root Certificate"),
        new("channel_binding", "PGCHANNELBINDING", "Channel Binding", IsChoice: true),
        new("gssencmode", "PGGSSENCMODE", "GSS Encryption Mode", IsChoice: true),
        new("krbsrvname", "PGKRBSRVNAME", "Kerberos Service Name"),
        new("target_session_attrs", "PGTARGETSESSIONATTRS", "Target Session Attributes"),
        new("keepalives_idle", null, "TCP Keepalive Time"),
        new("keepalives_interval", null, "TCP Keepalive Interval"),
        // Accepted, and without effect: Rewriter always speaks UTF-8 and keeps connections alive.
        new("client_encoding", null, null),
        new("fallback_application_name", null, null),
        new("keepalives", null, null),
        new("keepalives_count", null, null),
        new("sslcompression", null, null),
        new("sslsni", null, null),
    ];

    public static bool IsKnown(string name) => All.Any(keyword => keyword.Name == name);

    /// <summary>Fills in what <paramref name="settings"/> lacks.</summary>
    public static void Apply(NpgsqlConnectionStringBuilder settings, Dictionary<string, string> stated, Func<string, string?>? environment)
    {
        environment ??= Environment.GetEnvironmentVariable;
        foreach (var (name, value) in ServiceFile.Read(stated.GetValueOrDefault("service") ?? environment("PGSERVICE"), environment))
        {
            stated[name] = stated.GetValueOrDefault(name) is { Length: > 0 } own ? own : value;
        }

        if (stated.Keys.FirstOrDefault(name => !IsKnown(name)) is { } unknown)
        {
            throw Spelling.Likely(unknown, All.Select(keyword => keyword.Name)) is { } likely
                ? PostgresLocation.Bad("has an unknown setting", $"Did you mean \"{likely}\"?")
                : PostgresLocation.Bad("has a setting that Rewriter does not support");
        }

        var values = new Dictionary<string, string>();
        var given = settings.Keys.ToHashSet(StringComparer.OrdinalIgnoreCase);
        foreach (var keyword in All)
        {
            var value =
                stated.GetValueOrDefault(keyword.Name) is { Length: > 0 } own ? own
                : keyword.Variable is null ? null
                : environment(keyword.Variable);
            if (!string.IsNullOrEmpty(value) && !given.Contains(keyword.Setting ?? keyword.Name))
            {
                values[keyword.Name] = value;
                Set(settings, keyword, value);
            }
        }

        SetAddress(settings, values);
        settings.Username ??= Environment.UserName;
        if (!given.Contains("GSS Encryption Mode") && !values.ContainsKey("gssencmode"))
        {
            // Trying it first, as Npgsql would, loads the Kerberos library and complains on the console where there is none.
            settings.GssEncryptionMode = GssEncryptionMode.Disable;
        }

        if (settings.RootCertificate == "system")
        {
            (settings.RootCertificate, settings.SslMode) = (null, SslMode.VerifyFull);
        }
        else if (settings is { SslMode: SslMode.Require, RootCertificate: not null } && values.ContainsKey("sslrootcert"))
        {
            // libpq checks the certificate whenever it is given something to check it by.
            settings.SslMode = SslMode.VerifyCA;
        }
    }

    private static void Set(NpgsqlConnectionStringBuilder settings, Keyword keyword, string value)
    {
        try
        {
            if (keyword.Setting is not null)
            {
                settings[keyword.Setting] = keyword.IsChoice ? value.Replace("-", "", StringComparison.Ordinal) : value;
            }
        }
        catch (ArgumentException)
        {
            throw PostgresLocation.Bad($"has a wrong value for \"{keyword.Name}\"", "Give it one that libpq takes.");
        }
    }

    private static void SetAddress(NpgsqlConnectionStringBuilder settings, Dictionary<string, string> values)
    {
        var ports = values
            .GetValueOrDefault("port", "")
            .Split(',')
            .Select(port => port.Length == 0 ? settings.Port : ushort.Parse(port, CultureInfo.InvariantCulture))
            .ToList();
        settings.Port = ports[0];
        if (settings.Host is null)
        {
            var hosts = (values.GetValueOrDefault("hostaddr") ?? values.GetValueOrDefault("host") ?? DefaultHost(settings.Port)).Split(',');
            settings.Host = hosts is [var one]
                ? one
                : string.Join(
                    ',',
                    hosts.Select(
                        (host, i) =>
                            $"{(host.Contains(':', StringComparison.Ordinal) ? $"[{host}]" : host)}:{ports[Math.Min(i, ports.Count - 1)]}"
                    )
                );
        }
    }

    private static string DefaultHost(int port) =>
        Array.Find(["/var/run/postgresql", "/tmp"], folder => File.Exists($"{folder}/.s.PGSQL.{port}")) ?? "localhost";

    private sealed record Keyword(string Name, string? Variable, string? Setting, bool IsChoice = false);
}
