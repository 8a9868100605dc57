using Rewriter.Cli.Arguments;
using Rewriter.Cli.Frame;

namespace Rewriter.Cli.Commands;

internal static class SchemaCommand
{
    public static Verb Verb { get; } =
        new(
            "schema",
            "Writes the XML Schema that the full document and every partial one satisfy.",
            [.. PublicationArguments.All, CommonArguments.Out],
            Run
        )
        {
            Examples = ["rewriter schema --mapping shop.json --db shop.db --out shop.xsd"],
        };

    private static ExitCode Run(Invocation call)
    {
        using var publication = PublicationArguments.Open(call);
        call.Terminal.Warn(publication.Bind(call.Cancellation).Tree.Warnings);
        call.Deliver(publication.Schema(call.Cancellation));
        return ExitCode.Done;
    }
}
