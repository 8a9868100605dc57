using System.Runtime.CompilerServices;
using System.Text;

namespace Rewriter.Publishing.Sinks.Xml;

/// <summary>A stretch of a document in pooled UTF-8.</summary>
internal sealed class XmlBuffer(int capacity)
{
    // Up to this length, room for the longest encoding is cheaper than counting.
    private const int ShortText = 128;

    private byte[] bytes = [];

    public int Length { get; set; }

    public ReadOnlySpan<byte> From(int start) => bytes.AsSpan(start, Length - start);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(ReadOnlySpan<byte> text)
    {
        if (bytes.Length - Length < text.Length)
        {
            Grow(text.Length);
        }

        text.CopyShortTo(bytes.AsSpan(Length));
        Length += text.Length;
    }

    public void Write(string text)
    {
        var most = text.Length <= ShortText ? 3 * text.Length : Encoding.UTF8.GetByteCount(text);
        if (bytes.Length - Length < most)
        {
            Grow(most);
        }

        Length += Encoding.UTF8.GetBytes(text, bytes.AsSpan(Length));
    }

    /// <summary>Gives away its array, and starts empty.</summary>
    public byte[] Detach()
    {
        var full = bytes;
        (bytes, Length) = ([], 0);
        return full;
    }

    private void Grow(int more) => Pool.Grow(ref bytes, Length, Math.Max(capacity, (long)Length + more));
}
