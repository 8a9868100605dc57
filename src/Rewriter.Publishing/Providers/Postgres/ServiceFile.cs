using Rewriter.Text;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>libpq's connection service file: sections of <c>keyword=value</c> lines under a name in brackets.</summary>
internal static class ServiceFile
{
    /// <summary>The settings of that service; none if no service is named.</summary>
    public static IEnumerable<(string Keyword, string Value)> Read(string? service, Func<string, string?> environment)
    {
        if (string.IsNullOrEmpty(service))
        {
            return [];
        }

        string[] files =
        [
            environment("PGSERVICEFILE")
                ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".pg_service.conf"),
            Path.Combine(environment("PGSYSCONFDIR") ?? "/etc/postgresql-common", "pg_service.conf"),
        ];
        var section = files
            .Where(File.Exists)
            .Select(file =>
                TextFile.Read(file).Split('\n', StringSplitOptions.TrimEntries).SkipWhile(line => line != $"[{service}]").ToList()
            )
            .FirstOrDefault(lines => lines.Count > 0)
            ?? throw PostgresLocation.Bad("names a service that is not defined", $"Add its section to {files[0]}, or set PGSERVICEFILE.");
        return section
            .Skip(1)
            .TakeWhile(line => !line.StartsWith('['))
            .Where(line => line is [not '#', ..])
            .Select(line => line.Split('=', 2, StringSplitOptions.TrimEntries))
            .Select(pair => (pair[0], pair.ElementAtOrDefault(1) ?? ""));
    }
}
