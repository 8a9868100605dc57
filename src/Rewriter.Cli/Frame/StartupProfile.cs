using System.Runtime;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Output;
using Rewriter.Publishing.Providers;

namespace Rewriter.Cli.Frame;

/// <summary>
/// Most of a short run is the runtime preparing code. This keeps a list of the methods that a like command used, in the user's cache
/// folder, and the runtime prepares them on a second core before they are called. It holds no data, and may be deleted.
/// </summary>
internal sealed class StartupProfile
{
    private readonly string kept;
    private readonly string own;

    private StartupProfile(string kept, string own) => (this.kept, this.own) = (kept, own);

    /// <summary>Plays the command's list; or, if this build has none yet, records one and returns it.</summary>
    public static StartupProfile? Begin(string[] arguments, string folder)
    {
        if (folder.Length == 0 || arguments is not ["generate" or "query" or "transform" or "verify" or "explain" or "rewrite", _, ..])
        {
            return null;
        }

        try
        {
            // The runtime writes the list anew at each exit, which takes a tenth of a short run, unless its folder has gone.
            var scratch = Directory.CreateDirectory(Path.Combine(folder, Path.GetRandomFileName())).FullName;
            var (kept, own) = (Path.Combine(folder, NameFor(arguments)), Path.Combine(scratch, "list"));
            var isCurrent = File.GetLastWriteTimeUtc(kept) == BuildTime;
            if (isCurrent)
            {
                File.Copy(kept, own);
            }

            ProfileOptimization.SetProfileRoot(scratch);
            ProfileOptimization.StartProfile(Path.GetFileName(own));
            File.Delete(own);
            Directory.Delete(scratch);
            return isCurrent ? null : new(kept, own);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Keeps what was recorded. Only for a command that succeeded, since another did not get far.</summary>
    public void Keep()
    {
        try
        {
            var scratch = Directory.CreateDirectory(Path.GetDirectoryName(own)!);
            ProfileOptimization.StartProfile(null);
            if (File.Exists(own))
            {
                AtomicFile.WriteByName(kept, draft =>
                {
                    File.Copy(own, draft, overwrite: true);
                    File.SetLastWriteTimeUtc(draft, BuildTime);
                });
            }

            scratch.Delete(recursive: true);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or RewriterException)
        {
            // The next run starts no slower than this one did.
        }
    }

    private static DateTime BuildTime => File.GetLastWriteTimeUtc(typeof(StartupProfile).Assembly.Location);

    // Which code runs depends on the options and on the kind of database, and little on anything else.
    private static string NameFor(string[] arguments)
    {
        var (options, database) = (0u, Environment.GetEnvironmentVariable(Databases.Variable) ?? "");
        foreach (var argument in arguments)
        {
            database = argument.Contains("postgres", StringComparison.Ordinal) ? argument : database;
            foreach (var letter in argument.StartsWith("--", StringComparison.Ordinal) ? argument.Split('=')[0] : "")
            {
                options = options * 31 + letter;
            }
        }

        return $"{arguments[0]}-{(database.Contains("postgres", StringComparison.Ordinal) ? "postgres" : "other")}-{options:x8}.startup";
    }
}
