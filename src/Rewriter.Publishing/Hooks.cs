using System.Xml.XPath;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Reading;
using Rewriter.Transformation;
using Rewriter.Trees;

namespace Rewriter.Publishing;

/// <summary>Gives a mark's text.</summary>
/// <param name="node">The node with the mark.</param>
/// <param name="fields">The text of each of its fields, in the mapping's order; null for NULL.</param>
internal delegate string MarkReader(TagNode node, ReadOnlySpan<string?> fields);

/// <summary>Gives the elements that mounts stand for.</summary>
internal interface IMountReader
{
    /// <summary>Is told beforehand of the mounts that a run may read, so that it can ask their sources at once.</summary>
    void Prepare(IReadOnlyList<KeptNode> mounts);

    IEnumerable<XPathNavigator> Read(KeptNode mount);
}

/// <summary>How a reading, whole or lazy, gets at its rows and at what lies outside its databases. All is called on the reader's thread.</summary>
internal sealed record Hooks
{
    public MarkReader? Marks { get; init; }

    public IMountReader? Mounts { get; init; }

    public ReadOptions Reading { get; init; } = new();

    /// <summary>The text of a node's mark in a row; null if its document is NULL. Unless it <paramref name="resolves"/>, any other is empty.</summary>
    public string? MarkText(BoundMapping bound, TagNode node, RowValues? row, bool resolves = true) =>
        node.MarkColumns.TryGetValue("doc", out var document) && bound.TextOf(document, row) is null ? null
        : !resolves ? ""
        : Marks!(node, [.. node.Definition.Mark!.Fields.Select(one => one.Constant ?? bound.TextOf(node.MarkColumns[one.Name], row))]);
}
