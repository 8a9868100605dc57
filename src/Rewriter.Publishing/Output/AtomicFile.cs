using System.IO.Compression;
using Rewriter.Diagnostics;
using Rewriter.Text;

namespace Rewriter.Publishing.Output;

/// <summary>
/// A file that appears whole or not at all: it is written beside its target, and renamed at <see cref="Commit"/>. A name that ends in
/// <c>.gz</c> compresses. A device or a pipe cannot be replaced, and is written to directly.
/// </summary>
internal sealed class AtomicFile : IDisposable
{
    private readonly string name;
    private readonly string target;
    private readonly Staging? staging;
    private readonly string? temporary;
    private FileStream? file;
    private bool isDiscarded;

    private AtomicFile(string path)
    {
        name = path;
        target = Path.GetFullPath(path);
        if (Directory.Exists(target) || Path.EndsInDirectorySeparator(target))
        {
            throw new RewriterException("cannot-write", null, $"{path} is a folder.", "Give the name of a file.");
        }

        // A link stays a link: what it points to is replaced.
        target =
            IsDevice(target) || new FileInfo(target).LinkTarget is null
                ? target
                : File.ResolveLinkTarget(target, returnFinalTarget: true)!.FullName;
        file = OpenIfSpecial(target);
        if (file is null)
        {
            staging = Staging.In(Path.GetDirectoryName(target)!);
            temporary = staging.NewPath();
        }

        Stream = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)
            ? new GZipStream(new Content(this), CompressionLevel.Optimal)
            : new Content(this);
    }

    /// <summary>Takes the content, and throws <see cref="RewriterException"/> if the disk will not. It does no buffering.</summary>
    public Stream Stream { get; }

    /// <summary>Whether what is written stays out of sight until it is committed.</summary>
    public bool IsStaged => temporary is not null;

    public static AtomicFile Create(string path)
    {
        if (path.Length == 0 || path.Contains('\0', StringComparison.Ordinal))
        {
            throw new RewriterException("cannot-write", null, "The output has no usable name.", "Give the name of a file.");
        }

        var created = Guarded(path, () => new AtomicFile(path));
        try
        {
            Guarded(path, created.Begin);
            return created;
        }
        catch (RewriterException)
        {
            created.Dispose();
            throw;
        }
    }

    public static void Write(string path, Action<Stream> write)
    {
        using var file = Create(path);
        write(file.Stream);
        file.Commit();
    }

    /// <summary>For a writer that needs a file's name, as SQLite does. It gets the name of an empty file.</summary>
    public static void WriteByName(string path, Action<string> write)
    {
        using var file = Create(path);
        file.Rest();
        write(file.temporary ?? file.target);
        file.Commit();
    }

    /// <summary>Gives back its handle until the next write, so that a thousand files can be under way at once.</summary>
    public void Rest()
    {
        if (temporary is not null)
        {
            file?.Dispose();
            file = null;
        }
    }

    /// <param name="durable">Whether to wait until the content is on the disk, so that it also outlasts a loss of power.</param>
    public void Commit(bool durable = false) => Guarded(name, () =>
        {
            Stream.Dispose();
            if (temporary is not null)
            {
                Open().Flush(flushToDisk: durable);
                Rest();
                File.Move(temporary, target, overwrite: true);
            }

            return this;
        });

    public void Dispose()
    {
        if (isDiscarded)
        {
            return;
        }

        isDiscarded = true;
        Stream.Dispose();
        file?.Dispose();
        try
        {
            if (temporary is not null)
            {
                File.Delete(temporary);
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // The fault that led here is the one to report.
        }

        staging?.Dispose();
    }

    /// <summary>A failure to write, in the user's terms.</summary>
    public static RewriterException CannotWrite(string name, Exception error) =>
        new(
            "cannot-write",
            null,
            $"Cannot write {name}: {error.Message.Split(" : '")[0].TrimEnd('.')}.",
            error is UnauthorizedAccessException
                ? "Check that you may write in its folder."
                : "Check that its disk has room, or that its reader is still there.",
            Fault.Environment,
            error
        );

    private static T Guarded<T>(string name, Func<T> action)
    {
        try
        {
            return action();
        }
        catch (Exception e) when (IsRefusal(e))
        {
            throw CannotWrite(name, e);
        }
    }

    // .NET reports a file that passes the size limit as an argument out of range.
    private static bool IsRefusal(Exception error) => error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;

    private static bool IsDevice(string path) =>
        path.StartsWith("/proc/", StringComparison.Ordinal) || Path.GetDirectoryName(path) is "/dev" or "/dev/fd" or "/dev/pts";

    // .NET does not tell a file's type, but a named pipe has no length and cannot seek.
    private static FileStream? OpenIfSpecial(string path)
    {
        if (!IsDevice(path) && new FileInfo(path) is not { Exists: true, Length: 0, IsReadOnly: false })
        {
            return null;
        }

        var opened = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (opened.CanSeek && !IsDevice(path))
        {
            opened.Dispose();
            return null;
        }

        if (opened.CanSeek)
        {
            opened.Seek(0, SeekOrigin.End);
        }

        return opened;
    }

    private FileStream Begin()
    {
        file ??= new(temporary!, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (temporary is not null && !OperatingSystem.IsWindows() && File.Exists(target))
        {
            // Whoever was kept from the old document is kept from the new.
            File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(target) | UnixFileMode.UserWrite);
        }

        return file;
    }

    // Not FileMode.Append, which would make a file anew if someone had removed it, and so let half a document through.
    private FileStream Open()
    {
        if (file is null)
        {
            file = new(temporary!, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
            file.Seek(0, SeekOrigin.End);
        }

        return file;
    }

    private sealed class Content(AtomicFile owner) : WriteOnlyStream
    {
        public override void Write(ReadOnlySpan<byte> buffer)
        {
            try
            {
                if (!owner.isDiscarded)
                {
                    owner.Open().Write(buffer);
                }
            }
            catch (Exception e) when (IsRefusal(e))
            {
                throw CannotWrite(owner.name, e);
            }
        }
    }
}
