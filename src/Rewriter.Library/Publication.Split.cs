using Rewriter.Diagnostics;
using Rewriter.Splitting;
using Rewriter.Workloads;

namespace Rewriter;

public sealed partial class Publication
{
    // What sitemaps.org allows in one sitemap.
    private const int SitemapItems = 50_000;
    private const long SitemapBytes = 50 << 20;

    /// <summary>Writes the document as numbered, well-formed parts, and in <paramref name="file"/> a list of them.</summary>
    /// <exception cref="RewriterException">Splitting could change an answer of the workload, or the document could not be written.</exception>
    public SplitResult GenerateParts(
        string file,
        SplitOptions split,
        Workload? workload = null,
        GenerationOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(file);
        ArgumentNullException.ThrowIfNull(split);
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(split.MaxItems ?? 1, split.MaxBytes ?? 1), 1, nameof(split));
        var root = Bind(cancellation).Tree.Root;
        var path = ItemPath.Find(root, split.Element);
        var isSitemap = root.Name is { Local: "urlset", Namespace: PartList.SitemapNamespace };
        var (maxItems, maxBytes) = LimitsOf(split, isSitemap);
        foreach (var query in workload?.Parse(Mapping) ?? [])
        {
            new SplitSafety(root, path).Check(query);
        }

        using var files = new SplitFiles(file);
        var outline = new Outline(path);
        var whole = Succeeded(GenerateAll([new("", workload, files.Whole) { Outline = outline }], options, cancellation)[0]);

        // A sitemap must list at least one page.
        var cuts = Cut.All(outline, maxItems, maxBytes)
            .Where(cut => cut.Items > 0 || !isSitemap)
            .Take(Limits.Parts + 1)
            .ToList();
        if (cuts.Count > Limits.Parts)
        {
            throw Limits.Exceeded(null, Limits.Parts, "parts of a document", "Raise --max-items or --max-bytes.");
        }

        var site = split.BaseUrl ?? (isSitemap && cuts.Count > 0 ? PartList.SiteOf(files.Whole.Beginning()) : null);
        var parts = new List<Part>();
        foreach (var (cut, copy) in cuts.Zip(files.Whole.Drain(cuts)))
        {
            cancellation.ThrowIfCancellationRequested();
            parts.Add(files.Add(cut, copy));
        }

        files.Commit(isSitemap ? PartList.SitemapIndex(parts, site) : PartList.Plain(parts, site));
        return new(whole, parts);
    }

    private static (int Items, long Bytes) LimitsOf(SplitOptions split, bool isSitemap) =>
        (isSitemap, split) switch
        {
            (true, { MaxItems: > SitemapItems } or { MaxBytes: > SitemapBytes }) => throw new RewriterException(
                "split",
                null,
                "A sitemap may hold at most 50,000 URLs and 50 MiB.",
                "Lower --max-items and --max-bytes, or leave them out."
            ),
            (true, _) => (split.MaxItems ?? SitemapItems, split.MaxBytes ?? SitemapBytes),
            (false, { MaxItems: null, MaxBytes: null }) => throw new RewriterException(
                "split",
                null,
                "Nothing says how large a part may be.",
                "Add --max-items or --max-bytes. Only a sitemap has defaults."
            ),
            _ => (split.MaxItems ?? int.MaxValue, split.MaxBytes ?? long.MaxValue),
        };
}
