using System.IO.Compression;
using System.Runtime.Versioning;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Output;
using Rewriter.Testing;

namespace Rewriter.Publishing.Tests.Output;

[UnsupportedOSPlatform("windows")]
public sealed class AtomicFileTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("rewriter-").FullName;

    private string Target => Path.Combine(folder, "a.xml");

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void Until_it_is_committed_the_earlier_file_stands_and_nothing_is_left()
    {
        File.WriteAllText(Target, "old");

        using (var file = AtomicFile.Create(Target))
        {
            file.Stream.Write("new"u8);
        }

        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(folder))));
    }

    [Fact]
    public void A_writer_that_needs_a_name_is_out_of_sight_too()
    {
        AtomicFile.WriteByName(Target, draft => File.WriteAllText(draft, "old"));

        Assert.Throws<InvalidOperationException>(() =>
            AtomicFile.WriteByName(Target, draft =>
            {
                File.WriteAllText(draft, "new");
                throw new InvalidOperationException();
            })
        );

        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(folder))));
    }

    [Fact]
    public void Two_writers_to_one_name_do_not_mix_and_may_rest()
    {
        using var first = AtomicFile.Create(Target);
        using var second = AtomicFile.Create(Target);
        foreach (var file in new[] { first, second, first, second })
        {
            file.Stream.Write(file == first ? "1"u8 : "2"u8);
            file.Rest();
        }

        second.Commit();
        first.Commit(durable: true);

        Assert.Equal("11", File.ReadAllText(Target));
    }

    [Fact]
    public void A_dead_runs_files_are_cleared_and_a_live_runs_are_not()
    {
        Array.ForEach([".rewriter-dead.lock", ".rewriter-dead-1.tmp", ".rewriter-live-1.tmp", "other.tmp"], name =>
            File.WriteAllText(Path.Combine(folder, name), "")
        );
        using var live = new FileStream(Path.Combine(folder, ".rewriter-live.lock"), FileMode.Create, FileAccess.Write, FileShare.None);

        AtomicFile.Write(Target, _ => { });

        Assert.Equal(
            [".rewriter-live-1.tmp", ".rewriter-live.lock", "a.xml", "other.tmp"],
            Directory.GetFiles(folder).Select(Path.GetFileName).Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public void If_its_unfinished_file_is_removed_it_fails_rather_than_lose_its_start()
    {
        using var file = AtomicFile.Create(Target);
        file.Stream.Write("start"u8);
        file.Rest();
        File.Delete(Assert.Single(Directory.GetFiles(folder, "*.tmp")));

        Assert.Equal("cannot-write", Assert.Throws<RewriterException>(() => file.Stream.Write("end"u8)).Diagnostic.Code);
    }

    [Fact]
    public void A_link_stays_a_link_and_its_file_keeps_its_permissions()
    {
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        File.WriteAllText(Target, "old");
        File.SetUnixFileMode(Target, Private);
        var link = File.CreateSymbolicLink(Path.Combine(folder, "link.xml"), "a.xml").FullName;

        AtomicFile.Write(link, stream => stream.Write("new"u8));

        Assert.Equal(("a.xml", "new", Private), (new FileInfo(link).LinkTarget, File.ReadAllText(Target), File.GetUnixFileMode(Target)));
    }

    [Fact]
    public async Task A_named_pipe_is_written_to_and_not_replaced()
    {
        RewriterProcess.Shell("mkfifo a.xml", folder).Succeeded();
        var reader = Task.Factory.StartNew(
            () => RewriterProcess.Shell("cat a.xml; test -p a.xml", folder).Succeeded(),
            TaskCreationOptions.LongRunning
        );

        AtomicFile.Write(Target, stream => stream.Write("through"u8));

        Assert.Equal("through", await reader);
    }

    [Fact]
    public void A_name_in_gz_compresses_into_a_folder_that_is_made()
    {
        var path = Path.Combine(folder, "new", "a.xml.GZ");

        AtomicFile.Write(path, stream => stream.Write("text"u8));

        using var reader = new StreamReader(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
        Assert.Equal("text", reader.ReadToEnd());
    }

    [Fact]
    public void A_folder_is_refused() => Assert.Equal(Fault.Input, Assert.Throws<RewriterException>(() => AtomicFile.Create(folder)).Fault);
}
