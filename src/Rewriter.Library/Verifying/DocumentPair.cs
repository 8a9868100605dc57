namespace Rewriter.Verifying;

/// <summary>The full and the partial document, in a temporary folder that only this user can read.</summary>
internal sealed class DocumentPair : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("rewriter-verify-");

    public DocumentFile Full => field ??= new(Path.Combine(folder.FullName, "full.xml"));

    public DocumentFile Partial => field ??= new(Path.Combine(folder.FullName, "partial.xml"));

    /// <summary>Where the fast plan's full document waits to be compared with the plain plan's.</summary>
    public string Fast => Path.Combine(folder.FullName, "fast.xml");

    public void Dispose() => folder.Delete(recursive: true);
}
