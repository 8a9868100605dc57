using System.CommandLine;
using Rewriter.Cli.Frame;

namespace Rewriter.Cli.Arguments;

/// <summary><c>--plan</c>.</summary>
internal static class PlanArguments
{
    public static Option<string> Plan { get; } =
        new("--plan")
        {
            HelpName = "PLAN",
            Description =
                "fast, or plain: each query as written, once for each parent. generate takes fast by default, and verify compares the two.",
        };

    public static ReadingPlan? Read(Invocation call) =>
        call.Get(Plan)?.ToUpperInvariant() switch
        {
            null => null,
            "FAST" => ReadingPlan.Fast,
            "PLAIN" => ReadingPlan.Plain,
            _ => throw Invocation.Misuse($"--plan cannot be '{call.Get(Plan)}'.", "Write fast or plain."),
        };
}
