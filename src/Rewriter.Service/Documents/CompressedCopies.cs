using System.Collections.Concurrent;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Output;
using Rewriter.Service.Monitoring;

namespace Rewriter.Service.Documents;

/// <summary>A document is compressed once, when first asked for so, and the copy is kept beside it: it has a length, and can be resumed.</summary>
internal sealed class CompressedCopies(DocumentFolder folder, ILogger<CompressedCopies> log)
{
    public const string Extension = ".gz";

    private readonly ConcurrentDictionary<string, Lazy<Task<bool>>> underWay = new();

    /// <returns>Null if no copy can be made, as on a full disk.</returns>
    public async Task<FileStream?> Open(string file)
    {
        if (folder.Open(file + Extension) is { } copy)
        {
            return copy;
        }

        var made = await underWay.GetOrAdd(file, _ => new(() => OwnThread.Run(() => Compress(file)))).Value;
        underWay.TryRemove(file, out _);
        return made ? folder.Open(file + Extension) : null;
    }

    private bool Compress(string file)
    {
        try
        {
            using var document = folder.Open(file);
            if (document is null)
            {
                return false;
            }

            using var copy = AtomicFile.Create(folder.PathOf(file + Extension));
            document.CopyTo(copy.Stream);
            copy.Commit(durable: true);
            return true;
        }
        catch (Exception failure) when (failure is RewriterException or IOException or UnauthorizedAccessException)
        {
            log.NotCompressed(file, failure.Message);
            return false;
        }
    }
}
