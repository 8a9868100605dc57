using System.IO.Compression;
using Rewriter.Diagnostics;

namespace Rewriter.Text;

/// <summary>A kind of file that is given by mistake where text belongs. It is told by its first bytes.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Use">Where it does belong.</param>
internal sealed record BinaryFile(string Kind, string Use)
{
    private const string Marked = "Marks can point into it: see 'rewriter mark --help'.";

    public static BinaryFile Compressed { get; } = new("compressed with gzip", "Unpack it first.");

    public static BinaryFile? Of(ReadOnlySpan<byte> start) =>
        start.StartsWith("SQLite format 3\0"u8) ? new("a SQLite database", "Give it to --db.")
        : start.StartsWith("%PDF-"u8) ? new("a PDF", Marked)
        : start.StartsWith("PK\u0003\u0004"u8) ? new("a Word, Excel or zip file", Marked)
        : start is [0x1f, 0x8b, ..] ? Compressed
        : null;

    /// <summary>Null also for what cannot be read, and for a pipe, which reading would empty.</summary>
    public static BinaryFile? Of(string path)
    {
        try
        {
            using var file = new FileInfo(path) is { Exists: true, Length: > 0 }
                ? File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete)
                : Stream.Null;
            var start = new byte[16];
            return Of(file.CanSeek ? start.AsSpan(0, file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)) : []);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }

    /// <summary>The content of a gzip file; any other bytes as they are.</summary>
    /// <exception cref="InvalidDataException">The compressed data is damaged.</exception>
    public static byte[] Unpacked(byte[] bytes)
    {
        if (Of(bytes) != Compressed)
        {
            return bytes;
        }

        using var packed = new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress);
        using var plain = new MemoryStream();
        packed.CopyTo(plain);
        return plain.ToArray();
    }

    public RewriterException Refusal(string name) => new("not-text", new Place(name), $"This is not a text file: it is {Kind}.", Use);
}
