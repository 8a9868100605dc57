using System.Security.Cryptography;
using Rewriter.Publishing.Output;
using Rewriter.Service.Hosting;
using Rewriter.Service.Monitoring;
using Rewriter.Service.State;

namespace Rewriter.Service.Documents;

/// <summary>
/// The documents on disk: <c>service-STATE/PASS/RUN-CLIENT.xml</c> below <c>--out</c>. No path is ever written twice, so a download
/// keeps its bytes whatever happens meanwhile, and all that the state does not name may go.
/// </summary>
internal sealed class DocumentFolder(ServiceOptions options, StateDatabase state, ILogger<DocumentFolder> log)
{
    private const string Extension = ".xml";

    // Named for the state, so that sweeping touches neither the operator's own files nor another service's.
    private readonly string root = Directory.CreateDirectory(Path.Combine(options.Output, $"service-{state.Id}")).FullName;

    /// <summary>The name under which the state knows a run's file.</summary>
    public static string FileOf(RunRecord run, bool isFragment) =>
        $"{run.Pass}/{run.Id}-{run.Client}{(isFragment ? "+fragment" : "")}{Extension}";

    public string PathOf(string file) => Path.Combine(root, file);

    /// <returns>Null if there is no such file.</returns>
    public FileStream? Open(string file)
    {
        try
        {
            return new(
                PathOf(file),
                FileMode.Open,
                FileAccess.Read,
                FileShare.Read | FileShare.Delete,
                bufferSize: 0,
                FileOptions.SequentialScan
            );
        }
        catch (Exception failure) when (failure is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    /// <summary>Hashes a new file, and waits until it is on the disk, where it must be before the state names it.</summary>
    public (string Hash, long Bytes) Seal(string file)
    {
        using var stream = new FileStream(PathOf(file), FileMode.Open, FileAccess.ReadWrite, FileShare.Read, bufferSize: 1 << 16);
        var hash = Convert.ToHexStringLower(SHA256.HashData(stream), 0, 16);
        stream.Flush(flushToDisk: true);
        return (hash, stream.Length);
    }

    /// <summary>A file without a name, which therefore outlives no crash.</summary>
    public FileStream Scratch()
    {
        var path = Path.Combine(Directory.CreateDirectory(root).FullName, Tokens.NewId());
        var stream = new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete);
        File.Delete(path);
        return stream;
    }

    /// <summary>Deletes documents with their compressed copies, and the folders that this empties.</summary>
    public void Delete(IEnumerable<string> files)
    {
        foreach (var pass in files.Select(PathOf).GroupBy(path => Path.GetDirectoryName(path)!))
        {
            Remove(pass.Key, () => pass.SelectMany(path => new[] { path, path + CompressedCopies.Extension }));
        }
    }

    public void DeleteIfEmpty(string pass) => Remove(PathOf(pass), () => []);

    /// <param name="findInUse">Asked after the listing, so that whatever was listed and is still being written belongs to a running pass.</param>
    public async Task Sweep(Func<Task<HashSet<string>>> findInUse)
    {
        var passes = Directory.GetDirectories(Directory.CreateDirectory(root).FullName);
        var inUse = await findInUse();
        foreach (var pass in passes.Where(pass => !inUse.Contains(Path.GetFileName(pass))))
        {
            Remove(pass, () =>
                Directory
                    .GetFiles(pass)
                    .Where(path => !inUse.Contains($"{Path.GetFileName(pass)}/{DocumentOf(Path.GetFileName(path))}"))
                    .Where(path => !Staging.IsClaimed(path))
            );
        }
    }

    private static string DocumentOf(string name) =>
        name.EndsWith(CompressedCopies.Extension, StringComparison.Ordinal) ? name[..^CompressedCopies.Extension.Length] : name;

    private void Remove(string pass, Func<IEnumerable<string>> findPaths)
    {
        try
        {
            foreach (var path in findPaths())
            {
                File.Delete(path);
            }

            if (!Directory.EnumerateFileSystemEntries(pass).Any())
            {
                Directory.Delete(pass);
            }
        }
        catch (DirectoryNotFoundException)
        {
            // Another node was quicker.
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            log.NotDeleted(pass, failure.Message);
        }
    }
}
