using System.Runtime.ExceptionServices;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Statements;
using Rewriter.Publishing.Tagging;
using Rewriter.Transformation;
using Rewriter.Workloads;

namespace Rewriter;

public sealed partial class Publication
{
    private static readonly Diagnostic IndentWarning = new(
        "indent",
        null,
        "Indenting adds white space to string values, so the workload's answers are no longer promised to be exact.",
        "Indent only what people read, never what a client queries."
    );

    /// <summary>Writes the document to a stream: the full one, or the part that a workload reads.</summary>
    /// <exception cref="RewriterException">The mapping or the workload is wrong, or the database or the stream failed.</exception>
    public GenerationResult Generate(
        Stream stream,
        Workload? workload = null,
        GenerationOptions? options = null,
        CancellationToken cancellation = default
    ) => Succeeded(GenerateAll([new Client("", workload, stream)], options, cancellation)[0]);

    /// <summary>Writes the document to a file, which appears whole or not at all. A name that ends in <c>.gz</c> compresses it.</summary>
    /// <exception cref="RewriterException">The mapping or the workload is wrong, or the database or the disk failed.</exception>
    public GenerationResult GenerateFile(
        string file,
        Workload? workload = null,
        GenerationOptions? options = null,
        CancellationToken cancellation = default
    ) => Succeeded(GenerateAll([new Client("", workload, file)], options, cancellation)[0]);

    /// <summary>Writes each client's document, in one pass over one snapshot. A client that fails does so alone.</summary>
    /// <returns>A result for each client, in their order.</returns>
    /// <exception cref="RewriterException">The mapping is wrong or a database cannot be reached, so that no client can be served.</exception>
    public IReadOnlyList<GenerationResult> GenerateAll(
        IReadOnlyList<Client> clients,
        GenerationOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(clients);
        using var pass = new Pass(this, cancellation);
        return options?.Plan == ReadingPlan.Plain
            ? [.. clients.Select(client => PublishPlainly(client, pass.Snapshots, options, cancellation))]
            : Publish(clients, pass, options ?? GenerationOptions.Default, cancellation);
    }

    /// <summary>The plain plan knows only full documents, so for a workload it is given the rewritten mapping.</summary>
    private GenerationResult PublishPlainly(Client client, Snapshots snapshots, GenerationOptions options, CancellationToken cancellation)
    {
        try
        {
            using var pass = new Pass(this, cancellation, snapshots, Rule.None);
            var rewriting = client.Workload is null ? null : RewritingOf(client.Workload, options, cancellation);
            var bound =
                rewriting is null
                    ? pass.Bound
                    : BoundMapping.Bind(pass.Bound.RewrittenMapping(rewriting, Reading.Rules), Databases, Options.Parameters, cancellation);
            var hooks = pass.Sources.HooksFor(bound, snapshots, Options.MappingFile);
            var document = Generator.RunPlain(bound, snapshots, client.Destination, hooks, options, cancellation);
            return document with { Name = client.Name, Warnings = [.. WarningsOf(rewriting, options), .. document.Warnings, .. pass.Warnings] };
        }
        catch (RewriterException failure)
        {
            return new() { Name = client.Name, Failure = failure };
        }
    }

    /// <summary>The pipeline: a bound mapping and workloads, then rewritten trees, then rows, then bytes.</summary>
    private GenerationResult[] Publish(IReadOnlyList<Client> clients, Pass pass, GenerationOptions options, CancellationToken cancellation)
    {
        // Rewrite the tagging tree for each workload: normalize, associate formulas, push up, superimpose, prune, push down.
        var results = new GenerationResult[clients.Count];
        var requests = new OrderedDictionary<int, DocumentRequest>();
        foreach (var (index, client) in clients.Index())
        {
            try
            {
                var rewriting = client.Workload is null ? null : RewritingOf(client.Workload, options, cancellation);
                requests[index] = new(rewriting?.Root ?? KeptNode.Whole(pass.Bound.Tree.Root), client.Destination);
                results[index] = new() { Name = client.Name, Warnings = WarningsOf(rewriting, options) };
            }
            catch (RewriterException failure)
            {
                results[index] = new() { Name = client.Name, Failure = failure };
            }
        }

        // Plan the reads, read each row once, and tag it for every client whose tree keeps it.
        var documents = Generator.Run(pass.Bound, pass.Snapshots, [.. requests.Values], pass.Hooks, options, cancellation);
        foreach (var (index, document) in requests.Keys.Zip(documents))
        {
            results[index] = document with
            {
                Name = clients[index].Name,
                Warnings = [.. results[index].Warnings, .. document.Warnings, .. pass.Warnings],
            };
        }

        return results;
    }

    private static ImmutableArray<Diagnostic> WarningsOf(Rewriting? rewriting, GenerationOptions options) =>
        rewriting is null ? []
        : options.Indent ? [.. rewriting.Warnings, IndentWarning]
        : [.. rewriting.Warnings];

    private static GenerationResult Succeeded(GenerationResult result)
    {
        if (result.Failure is not null)
        {
            ExceptionDispatchInfo.Throw(result.Failure);
        }

        return result;
    }
}
