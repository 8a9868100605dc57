using Rewriter.Analysis.Normalization;
using Rewriter.Diagnostics;
using Rewriter.Trees;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Analysis.Advice;

/// <summary>The likely cause of a named step that finds nothing.</summary>
internal static class DeadSteps
{
    /// <summary>Null where finding nothing is no sign of a mistake.</summary>
    /// <param name="step">The step.</param>
    /// <param name="origins">Where it looked.</param>
    /// <param name="horizon">The mapping's nodes.</param>
    /// <param name="mayBeText">Whether it is one word on the right of an equality, and so may have lost its quotes.</param>
    public static (string Message, string Remedy)? Explain(
        AxisStep step,
        IReadOnlyCollection<Cursor> origins,
        Horizon horizon,
        bool mayBeText
    )
    {
        var (local, kind) = (step.Test.Local!, step.Test.Kind == NodeKind.Attribute ? TagKind.Attribute : TagKind.Element);
        var nodes = horizon
            .Elements.SelectMany(element => horizon.ChildrenOf(element).Where(child => child.Kind == TagKind.Attribute).Prepend(element))
            .ToList();
        var parents = origins.Select(origin => origin.Part == Part.Document ? null : origin.Node).ToHashSet();
        var near = nodes.FindAll(node => parents.Contains(node.Parent));
        var namesakes = near.Concat(nodes).Where(node => node.Name.Local == local).ToList();
        var elsewhere = namesakes.Find(node => node.Kind == kind && node.Name.Namespace == (step.Test.Namespace ?? node.Name.Namespace));

        // A template's pattern is tried on every node, and `lang()` looks for xml:lang of its own accord.
        if (
            step.Test.Kind is not (NodeKind.Element or NodeKind.Attribute)
            || step.Test.Namespace == XmlName.Xml
            || (elsewhere is not null && step.Axis is Axis.Self or Axis.Parent or Axis.Ancestor or Axis.AncestorOrSelf)
        )
        {
            return null;
        }

        var written = kind == TagKind.Attribute ? $"@{local}" : local;
        var isDeep = step.Input is AxisStep { Axis: Axis.DescendantOrSelf };
        var pool = step.Axis is Axis.Child or Axis.Attribute && origins.Count == 1 && !isDeep ? near : nodes;
        var remedy = (elsewhere, namesakes.Find(node => node.Kind == kind), namesakes.FirstOrDefault()) switch
        {
            ({ } node, _, _) => $"It stands at {node.Path}.",
            (_, { Name.Namespace: "" }, _) => "It is in no namespace: write it without a prefix.",
            (_, { Name.Prefix: "" } node, _) =>
                $"It is in the mapping's default namespace, which a name without a prefix does not mean: add `declare namespace d = \"{node.Name.Namespace}\";` and write d:{local}.",
            (_, { } node, _) => $"Write {node.Label}, whose namespace is {node.Name.Namespace}.",
            (_, _, { } node) => $"Did you mean {node.Label}, at {node.Path}?",
            _ when Spelling.Likely(local, pool.Where(node => node.Kind == kind).Select(node => node.Name.Local)) is { } likely =>
                $"Did you mean {likely}?",
            _ when mayBeText => $"To compare with the text, put it in quotes: '{local}'.",
            _ when near.Count > 0 && !isDeep =>
                $"The mapping has {string.Join(", ", near.Select(node => node.Label).Distinct().Take(12))} there.",
            _ => "Compare the path with the tree that `explain` shows.",
        };
        return ($"The step `{written}` can match nothing here.", remedy);
    }
}
