using Rewriter.Cli.Arguments;
using Rewriter.Cli.Frame;

namespace Rewriter.Cli.Commands;

internal static class RewriteCommand
{
    public static Verb Verb { get; } =
        new(
            "rewrite",
            "Prints the mapping as rewritten for a workload: an ordinary mapping, whose full document is the client's partial one.",
            [.. PublicationArguments.All, .. WorkloadArguments.All, CommonArguments.Out],
            Run
        )
        {
            Examples = ["rewriter rewrite --mapping shop.json --db shop.db --workload workloads/carrier.xpath --out carrier.json"],
        };

    private static ExitCode Run(Invocation call)
    {
        using var publication = PublicationArguments.Open(call);
        var rewriting = publication.RewritingOf(WorkloadArguments.Require(call), WorkloadArguments.Options(call), call.Cancellation);
        call.Terminal.Warn([.. rewriting.Tree.Warnings, .. rewriting.Warnings]);
        call.Deliver(publication.MappingOf(rewriting));
        return ExitCode.Done;
    }
}
