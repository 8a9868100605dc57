using Rewriter.Verifying;
using Rewriter.Workloads;

namespace Rewriter;

public sealed partial class Publication
{
    /// <summary>
    /// Writes the full and the partial document from one snapshot, runs the workload on both, and compares the answers.
    /// The full one comes from the plain plan, and the fast plan must give the same bytes, unless the options name the fast plan alone.
    /// XPath and XSLT 1.0 run on .NET's engines, which hold the full document in memory.
    /// </summary>
    /// <param name="workload">The queries.</param>
    /// <param name="engines">Programs for what .NET cannot run, tried in turn. They run only workloads that were loaded from disk.</param>
    /// <param name="options">How to rewrite, and which plan to trust.</param>
    /// <param name="cancellation">Stops it.</param>
    /// <exception cref="Diagnostics.RewriterException">One of the documents could not be written.</exception>
    public Verification Verify(
        Workload workload,
        IReadOnlyList<ExternalEngine>? engines = null,
        GenerationOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(workload);
        options ??= GenerationOptions.Default;
        var queries = workload.Parse(Mapping);
        using var documents = new DocumentPair();
        GenerationResult partial,
            full;
        string? difference = null;
        using (var pass = new Pass(this, cancellation))
        {
            // One after the other, so that the partial document comes from the very statements that generate would run.
            partial = Succeeded(Publish([new Client("partial", workload, documents.Partial.Path)], pass, options, cancellation)[0]);
            full = Succeeded(Publish([new Client("full", null, documents.Full.Path)], pass, options, cancellation)[0]);
            if (options.Plan != ReadingPlan.Fast)
            {
                File.Move(documents.Full.Path, documents.Fast);
                full = Succeeded(PublishPlainly(new Client("full", null, documents.Full.Path), pass.Snapshots, options, cancellation));
                difference = Difference.OfPlans(documents.Full.Path, documents.Fast);
            }
        }

        var lines = new Lazy<XPathCheck>(() => new XPathCheck(documents, cancellation));
        var programs = new ProgramCheck(workload, documents, engines ?? [], cancellation);
        var verdicts = queries.Select(query => query.File!.Kind == WorkloadKind.XPath ? lines.Value.Run(query) : programs.Run(query));
        return new Verification(full, partial, [.. verdicts]) { IsPlanChecked = options.Plan != ReadingPlan.Fast, PlanDifference = difference };
    }
}
