using Rewriter.Mappings;
using Rewriter.Transformation;
using Rewriter.Workloads;

namespace Rewriter;

public sealed partial class Publication
{
    /// <summary>
    /// The mapping rewritten for a workload, as JSON: an ordinary mapping, whose full document is this one's partial document.
    /// </summary>
    /// <exception cref="Diagnostics.RewriterException">The mapping or the workload is wrong, or a database cannot be reached.</exception>
    public string Rewrite(Workload workload, GenerationOptions? options = null, CancellationToken cancellation = default) =>
        MappingOf(RewritingOf(workload, options, cancellation));

    internal Rewriting RewritingOf(Workload workload, GenerationOptions? options = null, CancellationToken cancellation = default) =>
        Rewriting.Of(
            Bind(cancellation).Tree,
            workload,
            new RewriteOptions(options?.PushUp ?? true, options?.PushDown ?? true),
            cancellation
        );

    internal string MappingOf(Rewriting rewriting) => MappingWriter.Write(Bound.RewrittenMapping(rewriting, Reading.Rules));
}
