using System.Xml.XPath;
using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Mediation.Demands;
using Rewriter.Mediation.Nodes;
using Rewriter.Mediation.Sources;
using Rewriter.Navigation.Querying.Evaluation;
using Rewriter.Publishing;
using Rewriter.Publishing.Walking;
using Rewriter.Transformation;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Mediation.Mounts;

/// <summary>
/// Reads the mounts of one mapping for one run. A source may give more than was asked: a file gives everything, and a site's reply
/// may have been made for a wider workload. So what is selected is cut to the demand here, in the same way for all.
/// </summary>
internal sealed class MountReader(Mapping mapping, OpenSources run) : IMountReader
{
    private readonly Dictionary<KeptNode, MountDemand> demands = [];

    public static ImmutableArray<SourceReport> Explain(Mapping mapping, KeptNode root, OpenSources run) =>
        [
            .. Generator
                .MountsIn(root)
                .Select(mount =>
                    SourceReport.Of(mount.Node.Definition.Mount!.Source, MountDemand.Of(mount, mapping.Namespaces).Workload, run)
                ),
        ];

    public static IEnumerable<Diagnostic> KeptMore(Mapping mapping, KeptNode root) =>
        from mount in Generator.MountsIn(root)
        from position in MountDemand.Of(mount, mapping.Namespaces).OpenPositions.Select(predicate => predicate.Text).Distinct()
        select new Diagnostic(
            "position-in-mount",
            mount.Node.Definition.Place,
            $"Inside {mount.Node.Label}, [{position}] may keep every node that it counts.",
            "Count from the start, or select by a value."
        );

    /// <summary>Sets all the sites to work at once.</summary>
    public void Prepare(IReadOnlyList<KeptNode> mounts)
    {
        foreach (var source in mounts.GroupBy(mount => mount.Node.Definition.Mount!.Source))
        {
            try
            {
                if (source.Select(mount => DemandOf(mount).Workload).Where(workload => !workload.IsEmpty).ToList() is [_, ..] workloads)
                {
                    run.Catalog.Known(source.Key)?.Expect(workloads, run);
                }
            }
            catch (RewriterException)
            {
                // It comes again when the mount is read, and then fails only the documents that need it.
            }
        }
    }

    public IEnumerable<XPathNavigator> Read(KeptNode mount)
    {
        var demand = DemandOf(mount);
        var elements = Selected(mount, demand);
        if (demand.Cut is not { } cut)
        {
            return elements;
        }

        Cursor<Node>? Cut() =>
            CutElement.Cut(Cursor.Along(elements.Select(element => new SourceNode(element.Clone()))), cut, run.Cancellation);
        return Siblings(IsRepeated(mount) ? run.Once((this, mount), () => run.Navigate(new NodeSource(Cut))) : new NodeNavigator(Cut));
    }

    // Below a query a mount is read again for each row, so what is computed for it is buffered.
    private static bool IsRepeated(KeptNode mount) => mount.Node.Row is not null;

    private static IEnumerable<XPathNavigator> Siblings(XPathNavigator document)
    {
        var at = document.Clone();
        for (var found = at.MoveToFirstChild(); found; found = at.MoveToNext())
        {
            yield return at.Clone();
        }
    }

    private IEnumerable<XPathNavigator> Selected(KeptNode mount, MountDemand demand)
    {
        var elements = demand.Workload.IsEmpty
            ? []
            : Streamed(mount, demand) ?? Evaluate(demand.Select, DocumentOf(mount, demand))
                .Select(node => node.NodeType == XPathNodeType.Element ? node : throw MountDemand.NotElements(mount));
        return mount.Node.Parent is not null ? elements
            : elements.Take(2).ToList() is [var root] ? [root]
            : throw new RewriterException(
                "bad-select",
                mount.Node.Definition.Place,
                "The mount at the root does not select exactly one element.",
                "Put an element around it."
            );
    }

    private IEnumerable<XPathNavigator>? Streamed(KeptNode mount, MountDemand demand) =>
        !IsRepeated(mount)
        && run.Catalog.Known(mount.Node.Definition.Mount!.Source) is FileSource file
        && file.IsLarge(run)
        && StreamedSelect.Of(demand.Select) is { } select
            ? select.Passing(Siblings(run.Once((file, mount.Node), () => file.Stream(select.Steps, run))), run.Cancellation)
            : null;

    private XPathNavigator DocumentOf(KeptNode mount, MountDemand demand)
    {
        var place = mount.Node.Definition.Place;
        var source = run.Catalog.Find(mount.Node.Definition.Mount!.Source, place);
        var key = (source, XPathLines.Canonical(demand.Workload));
        var document = run.Once(key, () => run.Open(source, demand.Workload, [demand.Select], place));
        return IsRepeated(mount) && document is NodeNavigator
            ? run.Once(document, () => run.Navigate(new NodeSource(new SourceNode(document.Clone()).Down)))
            : document;
    }

    private IEnumerable<XPathNavigator> Evaluate(Expr select, XPathNavigator document) =>
        ((NodeSetOperand)new Compiler(run.Cancellation).Compile(select)).Select(new(document, 1, 1));

    private MountDemand DemandOf(KeptNode mount) =>
        demands.TryGetValue(mount, out var demand) ? demand : demands[mount] = MountDemand.Of(mount, mapping.Namespaces);
}
