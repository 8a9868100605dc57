using System.IO.Compression;
using Rewriter.Publishing.Output;
using Rewriter.Service.Scheduling;

namespace Rewriter.Service.Tests.Routes;

public sealed class DocumentRoutesTests : ServiceTest
{
    private static readonly (string, string) Gzip = ("Accept-Encoding", "gzip");

    [Fact]
    public async Task Unchanged_bytes_keep_their_ETag_and_changed_ones_do_not()
    {
        (await Acme.Get("document")).IsProblem(NotFound, "no-document");
        await Acme.Run();
        var first = await Acme.Document();
        await Acme.Run();

        Assert.Empty((await Acme.Get("document", ("If-None-Match", first.ETag))).Is(NotModified).Bytes);
        Assert.Equal(first.Message.Content.Headers.LastModified, (await Acme.Document()).Message.Content.Headers.LastModified);
        Shop.Database.Execute("UPDATE line SET item = 'tee' WHERE id = 1");
        await Acme.Run();
        Assert.Contains("tee", (await Acme.Get("document", ("If-None-Match", first.ETag))).Is(OK).Text, StringComparison.Ordinal);
        await Eventually.True(() => Shop.OutputFiles.Length == 1);
    }

    [Fact]
    public async Task A_download_can_be_resumed_plain_or_compressed()
    {
        await Acme.Run();
        var (plain, packed) = (await Acme.Document(), (await Acme.Get("document", Gzip)).Is(OK));
        using var unpacked = new StreamReader(new GZipStream(new MemoryStream(packed.Bytes), CompressionMode.Decompress));

        Assert.Equal(plain.Text, await unpacked.ReadToEndAsync());
        Assert.Equal(["gzip"], packed.Message.Content.Headers.ContentEncoding);
        Assert.Equal(["Accept-Encoding"], packed.Message.Headers.Vary);
        Assert.NotEqual(plain.ETag, packed.ETag);
        Assert.Equal(plain.Bytes[10..], (await Acme.Get("document", Gzip, ("Range", "bytes=10-"))).Is(PartialContent).Bytes);
        Assert.Equal(
            packed.Bytes[10..],
            (await Acme.Get("document", Gzip, ("Range", "bytes=10-"), ("If-Range", packed.ETag))).Is(PartialContent).Bytes
        );
        Assert.Equal(plain.Bytes, (await Acme.Get("document", ("Range", "bytes=10-"), ("If-Range", "\"older\""))).Is(OK).Bytes);
        Assert.Equal(plain.Bytes, (await Acme.Get("document", ("Accept-Encoding", "gzip;q=0"))).Bytes);
        Assert.Equal(plain.Bytes.Length, (await Acme.Send("HEAD", "document")).Message.Content.Headers.ContentLength);
        (await Acme.Get("document", Gzip, ("If-None-Match", packed.ETag))).Is(NotModified);
        (await Acme.Get("document", ("Range", "bytes=9999-"))).Is(RequestedRangeNotSatisfiable);
    }

    [Fact]
    public async Task A_download_keeps_its_bytes_while_the_document_is_replaced_and_needs_no_database()
    {
        Shop.AddOrders(3000, width: 10_000);
        await Acme.Run();
        var before = await Acme.Document();
        using var slow = await Acme.Open("GET", "document");

        Shop.Database.Execute("DELETE FROM hush_orders WHERE id > 100");
        await Acme.Run();
        await Eventually.True(() => Shop.OutputFiles.Length == 1);
        Shop.Database.Execute("DROP TABLE hush_orders");

        Assert.Equal(Shop.FullOfPartner1, (await Acme.Document()).Xml);
        var downloaded = await slow.Content.ReadAsByteArrayAsync();
        Assert.True(before.Bytes.SequenceEqual(downloaded));
    }

    [Fact]
    public async Task Readers_always_get_a_whole_document_while_runs_replace_it()
    {
        await Acme.Run();
        var runs = Task.Run(async () =>
        {
            for (var i = 0; i < 10; i++)
            {
                await Acme.Run();
            }
        });
        await Task.WhenAll(
            Enumerable
                .Range(0, 3)
                .Select(async _ =>
                {
                    while (!runs.IsCompleted)
                    {
                        Assert.Equal(Shop.FullOfPartner1, (await Operator.Get("/clients/acme/document")).Is(OK).Xml);
                    }
                })
                .Append(runs)
        );
    }

    [Fact]
    public async Task A_document_says_when_the_workload_has_changed_since()
    {
        await Acme.Run();
        (await Acme.Put("workload", Shop.OpenLines)).Is(OK);

        Assert.Equal(["older"], (await Acme.Document()).Message.Headers.GetValues("Rewriter-Workload"));
        await Acme.Run();
        Assert.Equal(["current"], (await Acme.Document()).Message.Headers.GetValues("Rewriter-Workload"));
    }

    [Fact]
    public async Task New_parameters_end_the_document_and_the_holes_but_a_new_schedule_does_not()
    {
        await Acme.Run();
        var fill = $"lxp/fill?hole={(await Acme.Get("lxp/root")).Json["nodes"]![0]!["hole"]}";
        (await Operator.PutClient("acme", new { parameters = new { partner = "1" }, schedule = "@yearly" })).Is(OK);
        await Acme.Document();
        (await Acme.Get(fill)).Is(OK);

        foreach (var partner in new[] { 2, 1 })
        {
            (await Operator.PutClient("acme", new { parameters = new { partner } })).Is(OK);
            (await Acme.Get("document")).IsProblem(NotFound, "no-document");
            (await Acme.Get(fill)).IsProblem(Gone, "unknown-hole");
        }

        Assert.Empty(Shop.OutputFiles);
    }

    [Fact]
    public async Task An_edited_mapping_ends_the_document_and_the_holes_and_starts_a_run()
    {
        await Acme.Run();
        var fill = $"lxp/fill?hole={(await Acme.Get("lxp/root")).Json["nodes"]![0]!["hole"]}";
        await Restart();
        await Acme.Document();
        (await Acme.Get(fill)).Is(OK);

        await File.WriteAllTextAsync(
            Shop.MappingFile,
            (await File.ReadAllTextAsync(Shop.MappingFile)).Replace("$l.item", "$l.id", StringComparison.Ordinal)
        );
        await Restart();

        Assert.DoesNotContain(
            "tea",
            (await Eventually.Value(() => Acme.Get("document"), reply => reply.Status != NotFound)).Is(OK).Text,
            StringComparison.Ordinal
        );
        Assert.Equal(["mapping", "request"], (await Acme.Get("runs")).Json.AsArray().Select(run => run.Text("cause")));
        (await Acme.Get(fill)).Is(Gone);
    }

    [Fact]
    public async Task The_fragment_is_made_when_first_asked_for_and_then_with_each_run()
    {
        (await Acme.Put("workload", Shop.OpenLines)).Is(OK);
        await Acme.Run();

        var first = (await Acme.Get("document?fragment")).Is(OK);
        Assert.Equal(Shop.OpenLinesOfPartner1, first.Xml);
        Assert.Contains("<?rewriter-fragment", first.Text, StringComparison.Ordinal);
        Assert.DoesNotContain(Shop.Secret, first.Text, StringComparison.Ordinal);
        Assert.DoesNotContain("<?rewriter-fragment", (await Acme.Document()).Text, StringComparison.Ordinal);
        (await Acme.Get("document?fragment", ("If-None-Match", first.ETag))).Is(NotModified);

        Shop.Database.Execute("UPDATE line SET item = 'tee' WHERE id = 1");
        await Acme.Run();
        Shop.Database.Execute("DROP TABLE line");
        Assert.Contains("tee", (await Acme.Get("document?fragment")).Is(OK).Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Tidying_removes_leftovers_and_nothing_else()
    {
        await Acme.Run();
        (await Acme.Get("document", Gzip)).Is(OK);
        await File.WriteAllTextAsync(Path.Combine(Shop.Output, "operators-own.xml"), "");
        var kept = Shop.OutputFiles.Order().ToList();
        var pass = Path.GetDirectoryName(kept.Last())!;
        await File.WriteAllTextAsync(Path.Combine(pass, "7-gone.xml"), "");
        await File.WriteAllTextAsync(Path.Combine(pass, "7-gone.xml.gz"), "");
        await File.WriteAllTextAsync(Path.Combine(Directory.CreateDirectory($"{pass}0").FullName, ".8-acme.xml.draft"), "");

        await Service.Part<Tidying>().Tidy();

        Assert.Equal(3, kept.Count);
        Assert.Equal(kept, Shop.OutputFiles.Order());
        Assert.False(Directory.Exists($"{pass}0"));
    }

    [Fact]
    public async Task Tidying_spares_a_compressed_copy_under_way_but_not_one_whose_writer_died()
    {
        await Acme.Run();
        var document = Shop.OutputFiles.Single();
        await File.WriteAllTextAsync(Path.Combine(Path.GetDirectoryName(document)!, ".rewriter-dead-1.tmp"), "");
        using (var copy = AtomicFile.Create(document + ".gz"))
        {
            await File.WriteAllTextAsync(Path.Combine(Path.GetDirectoryName(document)!, ".rewriter-dead.lock"), "");
            await Service.Part<Tidying>().Tidy();
            copy.Commit();
        }

        Assert.Equal([document, document + ".gz"], Directory.GetFiles(Path.GetDirectoryName(document)!).Order());
    }

    [Fact]
    public async Task A_lost_output_folder_is_reported_and_the_next_run_mends_it()
    {
        await Acme.Run();
        Directory.Delete(Shop.Output, recursive: true);

        (await Acme.Get("document", Gzip)).IsProblem(NotFound, "no-document");
        await Acme.Run();
        Assert.Equal(Shop.FullOfPartner1, (await Acme.Document()).Xml);
    }
}
