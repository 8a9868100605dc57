using System.Text;
using System.Xml.Linq;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Output;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Tagging;
using Rewriter.Transformation;
using Rewriter.Workloads;

namespace Rewriter.Publishing.Tests.Exactness;

/// <summary>Holds a mapping's partial documents to the promise.</summary>
internal sealed class Judge(BoundMapping mapping)
{
    /// <summary>By the plain plan, which the fast one must agree with.</summary>
    public string Full
    {
        get
        {
            if (field is null)
            {
                field = Written((snapshots, destination) => Generator.RunPlain(mapping, snapshots, destination, new()));
                Assert.Equal(field, Generate(KeptNode.Whole(mapping.Tree.Root)));
            }

            return field;
        }
    }

    public static XElement Parse(string document) => XElement.Parse(document, LoadOptions.PreserveWhitespace);

    public string Partial(Workload workload, RewriteOptions? options = null) =>
        Generate(Rewriting.Of(mapping.Tree, workload, options).Root);

    /// <summary>Asserts that the workload's document is exact and a part of the full one, and returns it.</summary>
    public XElement Exact(Workload workload, RewriteOptions? options = null) => Exact(workload, Partial(workload, options));

    /// <inheritdoc cref="Exact(Workload, RewriteOptions?)"/>
    public XElement Exact(Workload workload, string partial)
    {
        Assert.Equal(Answers.Of(workload, Full), Answers.Of(workload, partial));
        Assert.True(Answers.IsPart(Parse(partial), Parse(Full)), "The partial document is not the full one with nodes left out.");
        return Parse(partial);
    }

    private string Generate(KeptNode root) =>
        Written((snapshots, destination) => Generator.Run(mapping, snapshots, [new(root, destination)], new()).Single());

    private string Written(Func<Snapshots, Destination, GenerationResult> generate)
    {
        using var snapshots = new Snapshots(mapping.Databases, CancellationToken.None);
        using var bytes = new MemoryStream();
        var result = generate(snapshots, Destination.Stream(bytes));
        return result.Failure is null ? Encoding.UTF8.GetString(bytes.ToArray()) : throw result.Failure;
    }
}
