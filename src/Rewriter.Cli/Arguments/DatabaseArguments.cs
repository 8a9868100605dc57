using System.CommandLine;
using Rewriter.Cli.Frame;
using Rewriter.Publishing.Providers;

namespace Rewriter.Cli.Arguments;

/// <summary><c>--db</c>: one default database, and any number of named ones.</summary>
internal static class DatabaseArguments
{
    public static Option<string[]> Database { get; } =
        new("--db")
        {
            HelpName = "DATABASE",
            Description =
                "A postgresql:// URL, an Npgsql connection string or a SQLite file; by default $REWRITER_DB. "
                + "Repeat it as NAME=DATABASE for named databases.",
        };

    public static (string? Default, Dictionary<string, string> Named) Read(Invocation call)
    {
        var named = Databases.Locations(call.Get(Database) ?? []);
        named.Remove("", out var plain);
        return (plain, named);
    }

    /// <summary>The default database, for a command that cannot do without one.</summary>
    public static string Require(Invocation call) =>
        Read(call).Default
        ?? throw Invocation.Misuse("No database is given.", "Add --db with a postgresql:// URL or a SQLite file, or set REWRITER_DB.");
}
