using System.Globalization;
using System.Xml.Linq;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Output;

namespace Rewriter.Splitting;

/// <summary>
/// The files of one split document: the list <c>feed.xml</c> and its parts <c>feed-00001.xml</c> and so on. None replaces an earlier
/// one until all are whole.
/// </summary>
internal sealed class SplitFiles : IDisposable
{
    private const string NumberFormat = "00000";

    private readonly string list;
    private readonly string folder;
    private readonly string stem;
    private readonly string extension;
    private readonly List<(string Name, AtomicFile File)> drafts = [];
    private readonly FileStream claim;

    public SplitFiles(string listFile)
    {
        (folder, list) = (Path.GetDirectoryName(Path.GetFullPath(listFile))!, Path.GetFileName(listFile));
        stem = Path.GetFileNameWithoutExtension(list.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? list[..^3] : list);
        extension = list[stem.Length..];
        if (list.Length == 0 || Directory.Exists(listFile))
        {
            throw new RewriterException(
                "split",
                new Place(listFile),
                "This is a folder.",
                "Name the file that is to list the parts, as in feed.xml."
            );
        }

        var claimed = Path.Combine(Directory.CreateDirectory(folder).FullName, $".rewriter-{list}.lock");
        try
        {
            // It keeps two runs apart. Under such a name, the next run in the folder clears it if this one is killed.
            claim = new(claimed, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (IOException error) when (File.Exists(claimed))
        {
            throw new RewriterException(
                "busy",
                new Place(listFile),
                "Another run is writing these files.",
                "Try again when it has ended.",
                Fault.Environment,
                error
            );
        }

        Whole = new(folder, compresses: list.EndsWith(".gz", StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>Holds the document until it is cut.</summary>
    public Spool Whole { get; }

    public Part Add(Cut cut, Action<Stream> copy)
    {
        var name = stem + "-" + (drafts.Count + 1).ToString(NumberFormat, CultureInfo.InvariantCulture) + extension;
        Draft(name, copy);
        return new Part(name, cut.Items, cut.Bytes);
    }

    /// <summary>The list moves after its parts, and older parts go last, so that no list ever names a missing file.</summary>
    public void Commit(XElement partList)
    {
        Draft(list, stream => PartList.Write(partList, stream));
        drafts.ForEach(draft => draft.File.Commit());
        foreach (
            var name in Directory
                .GetFiles(folder)
                .Select(file => Path.GetFileName(file))
                .Where(IsPart)
                .Except(drafts.Select(draft => draft.Name))
        )
        {
            File.Delete(Path.Combine(folder, name));
        }
    }

    public void Dispose()
    {
        drafts.ForEach(draft => draft.File.Dispose());
        Whole.Dispose();
        claim.Dispose();
    }

    private bool IsPart(string name) =>
        name.Length == list.Length + 1 + NumberFormat.Length
        && name.StartsWith(stem + "-", StringComparison.Ordinal)
        && name.EndsWith(extension, StringComparison.Ordinal)
        && name.Substring(stem.Length + 1, NumberFormat.Length).All(char.IsAsciiDigit);

    private void Draft(string name, Action<Stream> write)
    {
        var file = AtomicFile.Create(Path.Combine(folder, name));
        drafts.Add((name, file));

        // Small pieces are gathered, and a compressor is emptied, so that a draft at rest holds no handle and little memory.
        var buffered = new BufferedStream(file.Stream, 1 << 16);
        write(buffered);
        buffered.Dispose();
        file.Rest();
    }
}
