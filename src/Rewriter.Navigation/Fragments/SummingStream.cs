using System.Security.Cryptography;
using Rewriter.Text;

namespace Rewriter.Navigation.Fragments;

/// <summary>Passes bytes on to a stream, which it leaves open, and keeps their number and their SHA-256.</summary>
internal sealed class SummingStream(Stream inner) : WriteOnlyStream
{
    private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private long length;

    public string Checksum => Convert.ToHexStringLower(hash.GetCurrentHash());

    /// <summary>While it is set, a second stream that gets the bytes too.</summary>
    public Stream? Copy { get; set; }

    public override long Length => length;

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        hash.AppendData(buffer);
        inner.Write(buffer);
        Copy?.Write(buffer);
        length += buffer.Length;
    }

    public override void Flush() => inner.Flush();

    protected override void Dispose(bool disposing)
    {
        hash.Dispose();
        base.Dispose(disposing);
    }
}
