using System.CommandLine;
using System.CommandLine.Parsing;
using Rewriter.Cli.Arguments;
using Rewriter.Cli.Frame;
using Rewriter.Cli.Reports;
using Rewriter.Diagnostics;
using Rewriter.Verifying;
using Rewriter.Workloads;

namespace Rewriter.Cli.Commands;

internal static class VerifyCommand
{
    public const string SlowAdvice = "Checking against the plain plan, which is slow. --plan fast leaves that out.";

    private const string Saxon = "java -cp /usr/share/java/Saxon-HE.jar net.sf.saxon.Query -q:{workload} -s:{document}";

    private static readonly Option<string[]> Engine = new("--engine")
    {
        HelpName = "COMMAND",
        Description =
            "A program for XQuery and XSLT 2.0 or later, with {workload} and {document} where the files go. If repeated, each is tried in turn.",
    };

    public static Verb Verb { get; } =
        new(
            "verify",
            "Runs a workload on the full and on the partial document, and compares the answers.",
            [.. PublicationArguments.All, .. WorkloadArguments.All, Engine, PlanArguments.Plan],
            Run
        )
        {
            Examples =
            [
                "rewriter verify --mapping shop.json --db shop.db --workload workloads/carrier.xpath",
                $"rewriter verify --mapping shop.json --db shop.db --workload workloads/supplier.xq --engine '{Saxon}'",
            ],
        };

    private static ExitCode Run(Invocation call)
    {
        List<ExternalEngine> engines =
        [
            .. (call.Get(Engine) ?? []).Select(command => new ExternalEngine(CommandLineParser.SplitCommandLine(command))),
        ];
        using var publication = PublicationArguments.Open(call);
        Verification verification;
        using (var progress = new ProgressLine(call.Terminal, 1))
        {
            var plan = PlanArguments.Read(call);
            var options = WorkloadArguments.Options(call) with { Plan = plan, Progress = progress.Show };
            progress.Advice = plan == ReadingPlan.Fast ? null : SlowAdvice;
            verification = publication.Verify(WorkloadArguments.Require(call), engines, options, call.Cancellation);
        }

        var (full, partial, queries) = verification;
        call.Terminal.Warn(partial.Warnings);
        call.Terminal.Print(
            Terminal.Printable(
                string.Join(
                    '\n',
                    [
                        $"full document:    {Figures.Count(full.Bytes)} bytes",
                        $"partial document: {Figures.Count(partial.Bytes)} bytes, {Figures.Share(partial.Bytes, full.Bytes)} of it",
                        .. PlanLines(verification),
                        .. queries.Select(Line),
                        Conclusion(verification),
                    ]
                )
            )
        );
        return verification.PlanDifference is not null || queries.Any(verdict => verdict.Outcome == Outcome.Different) ? ExitCode.Difference
            : verification.IsVerified ? ExitCode.Done
            : throw Unverified(queries);
    }

    private static RewriterException Unverified(IReadOnlyList<Verdict> queries) =>
        queries.Count == 0
            ? Invocation.Misuse("The workload has no query to verify.", "Write one XPath on each line.")
            : Invocation.Misuse(
                "What was not run is not verified.",
                queries.All(verdict => verdict.Outcome != Outcome.NotRun || WorkloadFile.KindOf(verdict.Place.File) == WorkloadKind.XPath)
                    ? "Write it as several shorter queries, with XPath 1.0's own functions."
                    : $"Name a program that can run it, such as --engine '{Saxon}'."
            );

    private static string[] PlanLines(Verification verification) =>
        verification.PlanDifference is { } difference ? [$"the fast plan and the plain plan: DIFFERENT: {difference}"]
        : verification.IsPlanChecked ? []
        : ["Not checked: the fast plan against the plain plan. A row that it reads wrongly in both documents goes unseen."];

    private static string Line(Verdict verdict) =>
        $"{verdict.Place with { Column = 0 }}: "
        + verdict.Outcome switch
        {
            Outcome.Same => $"same ({verdict.Detail})",
            Outcome.Different => $"DIFFERENT: {verdict.Detail}",
            _ => $"NOT RUN: {verdict.Detail}",
        };

    private static string Conclusion(Verification verification)
    {
        string Having(Outcome outcome) => Figures.Count(verification.Queries.Count(verdict => verdict.Outcome == outcome));
        return verification.IsVerified ? "Verified: every answer is the same on both documents."
            : verification.PlanDifference is not null
                ? "Not verified: the plans differ. See that each \"key\" tells its rows apart and no query is random; or find the rule with --no-rule."
            : $"Not verified: {Having(Outcome.Same)} same, {Having(Outcome.Different)} different, {Having(Outcome.NotRun)} not run.";
    }
}
