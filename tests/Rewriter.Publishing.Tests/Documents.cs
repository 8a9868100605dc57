using System.Text;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Output;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Walking;
using Rewriter.Transformation;
using Rewriter.Workloads;

namespace Rewriter.Publishing.Tests;

/// <summary>A generated document without its XML declaration, and what the generator said of it.</summary>
internal sealed record Generated(string Xml, GenerationResult Result)
{
    /// <summary>The document; if there is none, the test fails with the reason.</summary>
    public string Succeeded() => Result.Failure is { } failure ? throw failure : Xml;
}

internal static class Documents
{
    /// <summary>A mapping whose root, <c>r</c>, has these children. Single quotes stand for double ones, and backticks for single.</summary>
    public static string Mapping(string children, string top = "") =>
        $"{{ 'version': 1, {top} 'root': {{ 'element': 'r', 'children': [ {children} ] }} }}".Replace('\'', '"').Replace('`', '\'');

    /// <summary>The tree for some lines of XPath; with none, that of the full document.</summary>
    public static KeptNode Kept(this BoundMapping bound, params string[] queries) =>
        queries.Length == 0 ? KeptNode.Whole(bound.Tree.Root) : Rewriting.Of(bound.Tree, Workload.FromXPath(queries)).Root;

    public static string Full(this BoundMapping bound, Hooks? hooks = null) => bound.Generate(bound.Kept(), hooks).Succeeded();

    public static Generated Generate(this BoundMapping bound, KeptNode root, Hooks? hooks = null, GenerationOptions? options = null) =>
        bound.Generate([root], hooks, options)[0];

    public static Generated[] Generate(
        this BoundMapping bound,
        KeptNode[] roots,
        Hooks? hooks = null,
        GenerationOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        using var snapshots = new Snapshots(bound.Databases, cancellation);
        var streams = Array.ConvertAll(roots, _ => new MemoryStream());
        var requests = roots.Zip(streams, (root, stream) => new DocumentRequest(root, Destination.Stream(stream)));
        var results = Generator.Run(bound, snapshots, [.. requests], hooks ?? new(), options, cancellation);
        return
        [
            .. streams.Zip(results, (stream, result) =>
                new Generated(Encoding.UTF8.GetString(stream.ToArray()).Split('\n', 2)[^1].TrimEnd('\n'), result)
            ),
        ];
    }

    public static PlanReport Plan(this BoundMapping bound, KeptNode? root = null, ReadOptions? options = null)
    {
        using var snapshots = new Snapshots(bound.Databases);
        return PlanReport.Of(bound, snapshots, root ?? bound.Kept(), options ?? new());
    }
}
