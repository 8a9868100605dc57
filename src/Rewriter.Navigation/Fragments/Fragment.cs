using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Navigation.Querying;
using Rewriter.Workloads;

namespace Rewriter.Navigation.Fragments;

/// <summary>Partial documents of one full document, each with what it is exact for. The first is the one that the file shows.</summary>
internal sealed record Fragment(FragmentOrigin Origin, ImmutableArray<FragmentPart> Parts);

/// <summary>Which full document a fragment is of.</summary>
/// <param name="Mapping">A digest of the mapping.</param>
/// <param name="Parameters">A digest of the parameters' values.</param>
/// <param name="Release">The release of Rewriter whose analysis chose its content.</param>
/// <param name="Columns">What the databases said about the mapping's queries; null in a fragment for a client.</param>
internal sealed record FragmentOrigin(string Mapping, string Parameters, string Release, string? Columns)
{
    public void Require(FragmentOrigin wanted, string file)
    {
        if (Mapping != wanted.Mapping)
        {
            throw new RewriterException(
                "foreign-fragment",
                new(file),
                "The fragment was made from another mapping, or the mapping has changed since.",
                "Give the mapping that it was made from, or generate the fragment again."
            );
        }

        if (Parameters != wanted.Parameters)
        {
            throw new RewriterException(
                "foreign-fragment",
                new(file),
                "The fragment was made with other values for the mapping's parameters.",
                "Give the same --param values, or generate a fragment for these."
            );
        }
    }
}

/// <summary>One partial document.</summary>
/// <param name="Purpose">What it was made for.</param>
/// <param name="Read">When the oldest of its rows was read.</param>
/// <param name="Nodes">The children of its document node.</param>
internal sealed record FragmentPart(Purpose Purpose, DateTimeOffset Read, ImmutableArray<OpenNode> Nodes) : IDocumentSource
{
    public Hole Root(CancellationToken cancellation = default) => new("");

    public IReadOnlyList<OpenNode> Fill(Hole hole, CancellationToken cancellation = default) => Nodes;
}

/// <summary>The workload that a part was generated for, and the queries gathered into it. What is complete follows from these.</summary>
internal sealed record Purpose(ImmutableArray<WorkloadFile> Files, ImmutableArray<string> Queries)
{
    /// <summary>Whether its content does not follow from what is recorded. Then only the recorded queries themselves can rely on it.</summary>
    public bool IsPartial { get; init; }

    public static Purpose Of(Workload workload, Mapping mapping)
    {
        try
        {
            Workload.FromTexts(workload.Files).Parse(mapping);
            return new([.. workload.Files], []);
        }
        catch (RewriterException)
        {
            // A stylesheet draws on other files, and cannot be analysed again without them.
            return new([.. workload.Files.Where(file => file.Kind == WorkloadKind.XPath)], []) { IsPartial = true };
        }
    }

    public bool Includes(Purpose other) => !other.IsPartial && Files.SequenceEqual(other.Files) && other.Queries.All(Queries.Contains);

    public ImmutableArray<Query> Parse(Mapping mapping) =>
        [
            .. Files.IsEmpty ? [] : Workload.FromTexts(Files).Parse(mapping),
            .. Queries.Select(text => XPathQuery.Parse(text, mapping.Namespaces).Query),
        ];
}
