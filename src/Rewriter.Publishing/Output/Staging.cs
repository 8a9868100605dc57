namespace Rewriter.Publishing.Output;

/// <summary>
/// This process's claim on the unfinished files that it has in one folder. They are named after a lock file that it holds open, so any
/// number of them cost one handle, and whoever can take a lock knows that its owner has died and may clear up.
/// </summary>
internal sealed class Staging : IDisposable
{
    private const string Prefix = ".rewriter-";
    private const string LockSuffix = ".lock";

    private static readonly Dictionary<string, Staging> Held = [];

    private readonly string folder;
    private readonly string stem;
    private readonly FileStream claim;
    private int users;
    private int names;

    private Staging(string folder)
    {
        (this.folder, stem) = (folder, Path.Combine(folder, $"{Prefix}{Guid.NewGuid():N}"));
        claim = Lock(stem + LockSuffix, FileMode.CreateNew);
    }

    public static Staging In(string folder)
    {
        lock (Held)
        {
            if (!Held.TryGetValue(folder, out var staging))
            {
                Directory.CreateDirectory(folder);
                Sweep(folder);
                Held[folder] = staging = Claim(folder);
            }

            staging.users++;
            return staging;
        }
    }

    /// <summary>Whether a file is a living process's lock or unfinished file, which whoever clears its folder must spare.</summary>
    public static bool IsClaimed(string path)
    {
        var name = Path.GetFileNameWithoutExtension(path);
        if (!name.StartsWith(Prefix, StringComparison.Ordinal))
        {
            return false;
        }

        try
        {
            var owner = name[Prefix.Length..].Split('-')[0];
            Lock(Path.Combine(Path.GetDirectoryName(path)!, Prefix + owner + LockSuffix), FileMode.Open).Dispose();
            return false;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return e is not FileNotFoundException;
        }
    }

    public string NewPath() => $"{stem}-{Interlocked.Increment(ref names)}.tmp";

    public void Dispose()
    {
        lock (Held)
        {
            if (--users == 0)
            {
                Held.Remove(folder);
                claim.Dispose();
            }
        }
    }

    private static FileStream Lock(string path, FileMode mode) =>
        new(path, mode, FileAccess.Write, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);

    // Between making the lock file and locking it, another run's sweep may take it for a leftover.
    private static Staging Claim(string folder)
    {
        for (var tries = 1; ; tries++)
        {
            try
            {
                return new(folder);
            }
            catch (IOException) when (tries < 5) { }
        }
    }

    private static void Sweep(string folder)
    {
        var everything = new EnumerationOptions { AttributesToSkip = FileAttributes.Directory };
        foreach (var path in Directory.GetFiles(folder, $"{Prefix}*{LockSuffix}", everything))
        {
            try
            {
                using var abandoned = Lock(path, FileMode.Open);
                Array.ForEach(Directory.GetFiles(folder, $"{Path.GetFileNameWithoutExtension(path)}-*.tmp", everything), File.Delete);
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                // Its owner is alive, or is another user.
            }
        }
    }
}
