using System.Globalization;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Sinks.Xml;
using Rewriter.Trees;

namespace Rewriter.Publishing.Sinks;

/// <summary>A node, and the key of its row as text; empty if it has none.</summary>
internal sealed record Origin(TagNode Node, string Key);

/// <summary>How many forbidden characters were replaced, and where the first stood.</summary>
internal readonly record struct Replacements(long Count, Origin? First)
{
    public Replacements Plus(Replacements later) => new(Count + later.Count, First ?? later.First);

    /// <summary>With more in a node. The row is named by as much of its key as was read.</summary>
    public Replacements Plus(int count, TagNode node, RowValues? row)
    {
        var key = row?.Node.Rows!.Key.Where(column => row.Text(column) is not null).Select(column => $"{column.Label} = {row.Text(column)}");
        return count == 0 ? this : new(Count + count, First ?? new(node, Escaping.Clean(string.Join(", ", key ?? []))));
    }

    public Diagnostic ToWarning() =>
        new(
            "invalid-chars",
            First!.Node.Definition.Place,
            Count == 1
                ? $"1 character that XML forbids was replaced with U+FFFD, in {Where}."
                : string.Create(
                    CultureInfo.InvariantCulture,
                    $"{Count:N0} characters that XML forbids were replaced with U+FFFD, the first in {Where}."
                ),
            "Mend the data, or set \"invalidChars\": \"fail\" to make this an error."
        );

    public RewriterException ToError() =>
        new(
            "invalid-chars",
            First!.Node.Definition.Place,
            $"There is a character that XML forbids in {Where}.",
            "Mend the data, or remove \"invalidChars\": \"fail\" to have it replaced with U+FFFD."
        );

    private string Where => First!.Key.Length == 0 ? First.Node.Path : $"{First.Node.Path} where {First.Key}";
}
