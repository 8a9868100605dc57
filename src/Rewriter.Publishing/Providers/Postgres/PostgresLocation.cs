using Npgsql;
using Rewriter.Diagnostics;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>
/// Reads the ways in which people name a PostgreSQL database. No message from here repeats a value, which may be a password.
/// </summary>
internal static class PostgresLocation
{
    private const string Form = "postgresql://user:password@host:5432/database?sslmode=require";

    public static bool IsOne(string location) =>
        IsUrl(location) || (Cut(location, '=') is (var first, not "") && !File.Exists(location) && IsKeyword(first.Trim()));

    /// <summary>The settings that the location states, then those of the <c>PG*</c> variables, then libpq's defaults.</summary>
    public static NpgsqlConnectionStringBuilder Parse(string location, Func<string, string?>? environment = null)
    {
        var settings = new NpgsqlConnectionStringBuilder();
        try
        {
            if (IsUrl(location) || IsLibpqString(location))
            {
                LibpqKeywords.Apply(settings, IsUrl(location) ? ReadUrl(location) : ReadLibpqString(location), environment);
            }
            else
            {
                settings.ConnectionString = location;
                LibpqKeywords.Apply(settings, [], environment);
            }
        }
        catch (Exception e)
            when (e is ArgumentException or FormatException or OverflowException or KeyNotFoundException or InvalidCastException)
        {
            throw Bad("has a setting that is unknown or has a wrong value", Misspelt(location));
        }

        return settings;
    }

    public static RewriterException Bad(string what, string? remedy = null) =>
        new(
            "bad-database",
            null,
            $"The database's location {what}.",
            remedy ?? $"Write it as {Form}, with signs such as @ / ? % in a password percent-encoded, or as Host=…;Database=…;Username=…."
        );

    // It names the setting that was meant, and not what was written, which may be a piece of a password.
    private static string? Misspelt(string location) =>
        location
            .Split(';')
            .Select(pair => Cut(pair, '=').Item1.Trim())
            .Where(name => name.Length > 3 && !IsKeyword(name))
            .Select(name => Spelling.Likely(name, ["Host", "Port", "Database", "Username", "Password", "SSL Mode", "Timeout"]))
            .Select(likely => likely is null ? null : $"Did you mean \"{likely}\"?")
            .FirstOrDefault(remedy => remedy is not null);

    private static bool IsUrl(string location) =>
        location.StartsWith("postgresql://", StringComparison.OrdinalIgnoreCase)
        || location.StartsWith("postgres://", StringComparison.OrdinalIgnoreCase);

    private static bool IsKeyword(string word) => LibpqKeywords.IsKnown(word) || new NpgsqlConnectionStringBuilder().ContainsKey(word);

    // Its pairs are parted by spaces, and Npgsql's by semicolons.
    private static bool IsLibpqString(string location) =>
        LibpqKeywords.IsKnown(Cut(location, '=').Item1.Trim()) && !Cut(location, '\'').Item1.Contains(';', StringComparison.Ordinal);

    // postgresql://[user[:password]@][host[:port][,…]][/database][?name=value[&…]]
    private static Dictionary<string, string> ReadUrl(string url)
    {
        var rest = url[(url.IndexOf("//", StringComparison.Ordinal) + 2)..];
        var values = new Dictionary<string, string>();
        if (rest.Split('/')[0].LastIndexOf('@') is >= 0 and var at)
        {
            (values["user"], values["password"]) = Decoded(Cut(rest[..at], ':'));
            rest = rest[(at + 1)..];
        }

        var (path, query) = Cut(rest, '?');
        var (hosts, database) = Cut(path, '/');
        if (database.Contains('@', StringComparison.Ordinal))
        {
            // Most likely a password with a slash in it, which would otherwise be shown as a host or a database.
            throw Bad("has an @ after a /");
        }

        var addresses = hosts
            .Split(',')
            .Select(host =>
                host.StartsWith('[') && Cut(host[1..], ']') is var (address, port)
                    ? (address, port.TrimStart(':'))
                    : Decoded(Cut(host, ':'))
            )
            .ToList();
        values["host"] = string.Join(',', addresses.Select(address => address.Item1));
        values["port"] = string.Join(',', addresses.Select(address => address.Item2));
        values["dbname"] = Uri.UnescapeDataString(database);
        foreach (var (name, value) in query.Split('&', StringSplitOptions.RemoveEmptyEntries).Select(pair => Decoded(Cut(pair, '='))))
        {
            // JDBC's spelling, which libpq takes too.
            values[name == "ssl" && value == "true" ? "sslmode" : name] = name == "ssl" ? "require" : value;
        }

        return values;
    }

    // name=value name='a value', where a backslash protects the next character.
    private static Dictionary<string, string> ReadLibpqString(string text)
    {
        var values = new Dictionary<string, string>();
        for (var rest = text.Trim(); rest.Length > 0;)
        {
            (var name, rest) = Cut(rest, '=');
            rest = rest.TrimStart();
            var (end, at, value) = rest.StartsWith('\'') ? ('\'', 1, "") : (' ', 0, "");
            for (; at < rest.Length && rest[at] != end; at++)
            {
                value += rest[rest[at] == '\\' && at + 1 < rest.Length ? ++at : at];
            }

            values[name.Trim()] = value;
            rest = rest[Math.Min(at + 1, rest.Length)..].TrimStart();
        }

        return values;
    }

    private static (string, string) Cut(string text, char sign) =>
        text.IndexOf(sign, StringComparison.Ordinal) is >= 0 and var at ? (text[..at], text[(at + 1)..]) : (text, "");

    private static (string, string) Decoded((string, string) pair) =>
        (Uri.UnescapeDataString(pair.Item1), Uri.UnescapeDataString(pair.Item2));
}
