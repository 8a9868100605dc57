using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using Rewriter.Diagnostics;

namespace Rewriter.Splitting;

/// <summary>The file that names the parts: for a sitemap its index, and otherwise a plain list.</summary>
internal static partial class PartList
{
    public const string SitemapNamespace = "http://www.sitemaps.org/schemas/sitemap/0.9";

    private const int Version = 1;

    public static XElement Plain(IEnumerable<Part> parts, Uri? folder) =>
        new(
            "parts",
            new XAttribute("version", Version),
            parts.Select(part => new XElement(
                "part",
                new XAttribute("href", Address(part, folder)),
                new XAttribute("items", part.Items),
                new XAttribute("bytes", part.Bytes)
            ))
        );

    public static XElement SitemapIndex(IEnumerable<Part> parts, Uri? folder)
    {
        XNamespace sitemap = SitemapNamespace;
        return new(
            sitemap + "sitemapindex",
            parts.Select(part => new XElement(sitemap + "sitemap", new XElement(sitemap + "loc", Address(part, folder))))
        );
    }

    /// <summary>
    /// The top folder of the site that a sitemap lists: a sitemap may only list what lies below it, so it is usually there.
    /// </summary>
    public static Uri SiteOf(string sitemap) =>
        Uri.TryCreate(FirstAddress().Match(sitemap).Groups[1].Value, UriKind.Absolute, out var page) && page.Scheme is "http" or "https"
            ? new Uri(page, "/")
            : throw new RewriterException(
                "split",
                null,
                "A sitemap index needs each part's full address, and the sitemap's first loc names no site.",
                "Add --base-url with the address of the folder that the parts will be served from."
            );

    public static void Write(XElement list, Stream stream)
    {
        using var writer = XmlWriter.Create(stream, new() { Encoding = new UTF8Encoding(false), Indent = true, NewLineChars = "\n" });
        list.Save(writer);
    }

    [GeneratedRegex(@"<(?:[^\s<>:/]+:)?loc(?:\s[^>]*)?>\s*(?:<!\[CDATA\[)?\s*([^<\s]*?)(?:\]\]>)?\s*<")]
    private static partial Regex FirstAddress();

    private static string Address(Part part, Uri? folder) =>
        (folder is null ? "" : folder.AbsoluteUri.TrimEnd('/') + "/") + Uri.EscapeDataString(part.Name);
}
