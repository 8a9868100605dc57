using Rewriter.Diagnostics;

namespace Rewriter.Publishing.Reading.Rows;

/// <summary>A temporary file for rows that the database sends faster than they are written. It is made when first needed.</summary>
internal sealed class SpillFile : IDisposable
{
    private readonly Lock gate = new();
    private FileStream? file;

    /// <summary>Where the next part goes. Lowering it takes parts back.</summary>
    public long Length { get; set; }

    /// <summary>Gives the position of the first part.</summary>
    public long Append(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second, ReadOnlySpan<byte> third)
    {
        lock (gate)
        {
            var position = Length;
            try
            {
                file ??= Create();
                Write(first);
                Write(second);
                Write(third);
                return position;
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                throw new RewriterException(
                    "cannot-write",
                    null,
                    $"Cannot keep rows in {Path.GetTempPath()}: {e.Message.TrimEnd('.')}.",
                    "Make room there, or name another folder in TMPDIR.",
                    Fault.Environment,
                    e
                );
            }
        }
    }

    public void Read(ref long position, Span<byte> target)
    {
        while (!target.IsEmpty)
        {
            var read = RandomAccess.Read(file!.SafeFileHandle, target, position);
            position += read > 0 ? read : throw new EndOfStreamException();
            target = target[read..];
        }
    }

    public void Dispose() => file?.Dispose();

    // The open file loses its name, so not even a killed run leaves it behind.
    private static FileStream Create()
    {
        var path = Path.GetTempFileName();
        var created = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0);
        File.Delete(path);
        return created;
    }

    private void Write(ReadOnlySpan<byte> bytes)
    {
        RandomAccess.Write(file!.SafeFileHandle, bytes, Length);
        Length += bytes.Length;
    }
}
