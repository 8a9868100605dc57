using Rewriter.Workloads;

namespace Rewriter.Service.Documents;

internal static class Fragments
{
    /// <summary>Writes a fragment that may go to a client: one with no SQL in it. Without a workload it holds the full document.</summary>
    public static GenerationResult Write(
        Publication publication,
        Workload? workload,
        Stream output,
        CancellationToken cancellation,
        Stream? document = null
    ) => publication.GenerateFragment(output, document, workload ?? Workload.FromXPath("/"), new() { ForClient = true }, cancellation);
}
