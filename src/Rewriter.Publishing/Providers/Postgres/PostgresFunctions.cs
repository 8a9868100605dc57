using Rewriter.Mappings;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>Finds what can differ between two connections that share a snapshot: each has its own <c>now()</c>.</summary>
internal static class PostgresFunctions
{
    private static readonly string[] Moments = ["now", "today", "tomorrow", "yesterday"];

    /// <summary>Of these names, those of functions that may read the clock or the session; and of those, the volatile ones.</summary>
    public static (List<string> Unsteady, List<string> Volatile) Among(IEnumerable<string> names, PostgresSnapshot snapshot)
    {
        var listed = string.Join(", ", names.Distinct().Select(snapshot.Database.Dialect.Quote));
        var found =
            listed.Length == 0
                ? []
                : snapshot.Texts(
                    $"""
                    SELECT concat(provolatile, proname) FROM pg_proc WHERE proname IN ({listed}) AND provolatile <> 'i' AND (
                      provolatile = 'v' OR oid >= 16384 OR proname ~ '^(now|age)$|_timestamp$|^(pg|txid|inet)_|_to_xml')
                    """
                );
        return (found.ConvertAll(row => row[1..]), [.. found.Where(row => row[0] == 'v').Select(row => row[1..])]);
    }

    /// <summary>The server turns a literal such as <c>'now'</c> into a time before it plans, so no plan shows it.</summary>
    public static bool NamesTheClock(SqlTemplate sql) =>
        sql.Tokens.Any(token =>
            token.Kind == SqlTokenKind.String && token.Text.Split('\'', '$', ' ').Intersect(Moments, StringComparer.OrdinalIgnoreCase).Any()
        );
}
