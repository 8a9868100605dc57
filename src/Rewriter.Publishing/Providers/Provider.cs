using Rewriter.Publishing.Providers.Postgres;
using Rewriter.Publishing.Providers.Sqlite;

namespace Rewriter.Publishing.Providers;

/// <summary>A kind of database. This is the one place outside its own folder that names it.</summary>
/// <param name="Form">What its locations look like, for messages.</param>
/// <param name="Claims">Whether a location is one of its own.</param>
/// <param name="At">The database at a location. It is not contacted yet.</param>
internal sealed record Provider(string Form, Func<string, bool> Claims, Func<string, Database> At)
{
    /// <summary>The last also takes what none claims.</summary>
    public static ImmutableArray<Provider> All { get; } =
    [
        new("a postgresql:// URL", PostgresLocation.IsOne, location => new PostgresDatabase(location)),
        new("a SQLite file", SqliteDatabase.IsLocation, location => new SqliteDatabase(location)),
    ];

    public static string Forms => string.Join(" or ", All.Select(provider => provider.Form));

    public static bool IsLocation(string text) => All.Any(provider => provider.Claims(text));

    public static Database Open(string location) => All.FirstOrDefault(provider => provider.Claims(location), All[^1]).At(location);
}
