using System.Globalization;
using System.Text;
using System.Xml.XPath;

namespace Rewriter.Verifying;

/// <summary>Describes the first place where two answers differ; null if there is none.</summary>
internal static class Difference
{
    private const int Shown = 120;

    public static string? OfTexts(string full, string partial)
    {
        var common = full.AsSpan().CommonPrefixLength(partial);
        var from = Math.Max(full.AsSpan(0, common).LastIndexOf('\n') + 1, common - (Shown / 2));
        var line = full.AsSpan(0, common).Count('\n') + 1;
        return full == partial ? null : Both($"at line {line} of the output", full[from..], partial[from..]);
    }

    /// <summary>Compares two files byte by byte.</summary>
    public static string? OfPlans(string plainFile, string fastFile)
    {
        using FileStream plain = File.OpenRead(plainFile), fast = File.OpenRead(fastFile);
        var (one, other) = (new byte[1 << 16], new byte[1 << 16]);
        ReadOnlySpan<byte> Next(FileStream file, byte[] buffer) => buffer.AsSpan(0, file.ReadAtLeast(buffer, buffer.Length, false));
        for (var start = 0L; start < Math.Max(plain.Length, fast.Length); start += one.Length)
        {
            ReadOnlySpan<byte> left = Next(plain, one), right = Next(fast, other);
            if (left.CommonPrefixLength(right) is var common && common < Math.Max(left.Length, right.Length))
            {
                var from = Math.Max(0, common - (Shown / 2));
                var (expected, actual) = (Excerpt(Encoding.UTF8.GetString(left[from..])), Excerpt(Encoding.UTF8.GetString(right[from..])));
                return $"at byte {start + common + 1}\n  plain: {expected}\n  fast:  {actual}";
            }
        }

        return null;
    }

    /// <summary>Compares two XPath 1.0 values.</summary>
    public static string? OfValues(object full, object partial)
    {
        if (full is not XPathNodeIterator expected || partial is not XPathNodeIterator actual)
        {
            return full.Equals(partial) ? null : Both("in its value", Text(full), Text(partial));
        }

        for (var position = 1; ; position++)
        {
            var (left, right) = (expected.MoveNext() ? expected.Current : null, actual.MoveNext() ? actual.Current : null);
            if (left is null && right is null)
            {
                return null;
            }

            if (left is null || right is null || !HaveSameAncestry(left.Clone(), right.Clone()) || !AreEqual(left, right))
            {
                var (one, other) = (left?.OuterXml ?? "no more nodes", right?.OuterXml ?? "no more nodes");
                var from = Math.Max(0, one.AsSpan().CommonPrefixLength(other) - (Shown / 2));
                return Both($"at node {position}", one[from..], other[from..]);
            }
        }
    }

    public static string Text(object value) =>
        value switch
        {
            bool truth => truth ? "true" : "false",
            string text => $"'{Excerpt(text)}'",
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
        };

    private static string Both(string where, string full, string partial) =>
        $"{where}\n  full:    {Excerpt(full)}\n  partial: {Excerpt(partial)}";

    private static string Excerpt(string text) => (text.Length > Shown ? text[..Shown] + "…" : text).ReplaceLineEndings(" ");

    private static bool HaveSameName(XPathNavigator left, XPathNavigator right) =>
        left.NodeType == right.NodeType && left.Name == right.Name && left.NamespaceURI == right.NamespaceURI;

    private static bool HaveSameAncestry(XPathNavigator left, XPathNavigator right) =>
        HaveSameName(left, right) && (!left.MoveToParent() || (right.MoveToParent() && HaveSameAncestry(left, right)));

    private static bool AreEqual(XPathNavigator left, XPathNavigator right) =>
        HaveSameName(left, right)
        && (
            left.NodeType is XPathNodeType.Element or XPathNodeType.Root
                ? AreEqual(left, right, node => node.MoveToFirstAttribute(), node => node.MoveToNextAttribute())
                    && AreEqual(left, right, node => node.MoveToFirstChild(), node => node.MoveToNext())
                : left.Value == right.Value
        );

    private static bool AreEqual(
        XPathNavigator left,
        XPathNavigator right,
        Func<XPathNavigator, bool> first,
        Func<XPathNavigator, bool> next
    )
    {
        (left, right) = (left.Clone(), right.Clone());
        var (hasLeft, hasRight) = (first(left), first(right));
        while (hasLeft && hasRight && AreEqual(left, right))
        {
            (hasLeft, hasRight) = (next(left), next(right));
        }

        return !hasLeft && !hasRight;
    }
}
