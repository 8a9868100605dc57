using System.IO.Compression;
using Rewriter.Publishing.Output;
using Rewriter.Text;

namespace Rewriter.Splitting;

/// <summary>
/// Holds a document until it is cut, since a part must have what follows its items. Each write goes to a small file of its own, which
/// is deleted once no further part needs it: so the document and its parts together take little more room than the parts alone.
/// </summary>
internal sealed class Spool(string folder, bool compresses) : WriteOnlyStream
{
    private readonly Staging staging = Staging.In(folder);
    private readonly List<string> files = [];
    private readonly List<long> starts = [0];
    private readonly Dictionary<int, byte[]> loaded = [];

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        if (!buffer.IsEmpty)
        {
            files.Add(staging.NewPath());
            starts.Add(starts[^1] + buffer.Length);
            using Stream file = compresses ? new DeflateStream(File.Create(files[^1]), CompressionLevel.Fastest) : File.Create(files[^1]);
            file.Write(buffer);
        }
    }

    /// <summary>The document's first few hundred kilobytes.</summary>
    public string Beginning() => System.Text.Encoding.UTF8.GetString(Load(0));

    /// <summary>For each cut in turn, what copies it to a stream.</summary>
    public IEnumerable<Action<Stream>> Drain(IReadOnlyList<Cut> cuts)
    {
        var lastUses = cuts.Index()
            .SelectMany(cut => cut.Item.Stretches.SelectMany(Pieces).Select(piece => (piece.File, Cut: cut.Index)))
            .AggregateBy(use => use.File, 0, (_, use) => use.Cut)
            .ToDictionary();
        return cuts.Select<Cut, Action<Stream>>((cut, number) => part =>
            {
                var pieces = cut.Stretches.SelectMany(Pieces).ToList();
                foreach (var (index, (file, range)) in pieces.Index())
                {
                    part.Write(Load(file).AsSpan(range));
                    if (lastUses[file] == number && (index + 1 == pieces.Count || pieces[index + 1].File != file))
                    {
                        loaded.Remove(file);
                        File.Delete(files[file]);
                    }
                }
            }
        );
    }

    protected override void Dispose(bool disposing)
    {
        files.ForEach(File.Delete);
        staging.Dispose();
        base.Dispose(disposing);
    }

    private IEnumerable<(int File, Range Range)> Pieces(Stretch stretch)
    {
        for (var file = starts.BinarySearch(stretch.Start) is var found && found >= 0 ? found : ~found - 1; starts[file] < stretch.End; file++)
        {
            yield return (file, (int)Math.Max(0, stretch.Start - starts[file])..(int)(Math.Min(stretch.End, starts[file + 1]) - starts[file]));
        }
    }

    // The few files with what every part repeats stay in memory.
    private byte[] Load(int file)
    {
        if (!loaded.TryGetValue(file, out var bytes))
        {
            using Stream stream = compresses ? new DeflateStream(File.OpenRead(files[file]), CompressionMode.Decompress) : File.OpenRead(files[file]);
            stream.ReadExactly(bytes = new byte[starts[file + 1] - starts[file]]);
            loaded.Remove(loaded.Count < 16 ? -1 : loaded.Keys.Max());
            loaded[file] = bytes;
        }

        return bytes;
    }
}
