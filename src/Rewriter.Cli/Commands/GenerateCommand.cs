using System.CommandLine;
using Rewriter.Cli.Arguments;
using Rewriter.Cli.Frame;
using Rewriter.Cli.Reports;
using Rewriter.Diagnostics;
using Rewriter.Marks;
using Rewriter.Splitting;
using Rewriter.Workloads;

namespace Rewriter.Cli.Commands;

internal static class GenerateCommand
{
    private static readonly Option<string> Out = new("--out", "-o")
    {
        HelpName = "FILE",
        Description = "The file to write, whole or not at all; .gz compresses. With --clients, a folder. By default standard output.",
    };

    private static readonly Option<string> Clients = new("--clients")
    {
        HelpName = "DIR",
        Description = "A folder of workloads. Each NAME.* or NAME/ in it gets NAME.xml in the --out folder, all from one snapshot.",
    };

    private static readonly Option<bool> Fragment = new("--fragment")
    {
        Description = "Also record what the document holds and when that was read, for 'query --fragment'.",
    };

    private static readonly Option<bool> Indent = new("--indent")
    {
        Description = "Indent, for people. It changes string values, so not for clients.",
    };

    private static readonly Option<bool> Share = new("--share")
    {
        Description = "Measure the full document too, and show each client's share of it. This reads every row.",
    };

    private static readonly Option<bool> Quiet = new("--quiet", "-q") { Description = "Print only warnings and errors." };

    public static Verb Verb { get; } =
        new(
            "generate",
            "Writes the full document, or the part that a client's workload reads.",
            [
                .. PublicationArguments.All,
                .. WorkloadArguments.All,
                Clients,
                Out,
                Fragment,
                Indent,
                PlanArguments.Plan,
                Share,
                Quiet,
                .. SplitArguments.All,
                .. MarkArguments.Document,
            ],
            Run
        )
        {
            Examples =
            [
                "rewriter generate --mapping shop.json --db shop.db --indent",
                "rewriter generate --mapping shop.json --db shop.db --workload workloads/carrier.xpath --out carrier.xml.gz",
                "rewriter generate --mapping shop.json --db shop.db --clients workloads --out documents --share",
                "rewriter generate --mapping feeds/sitemap.json --db shop.db --split url --out site/sitemap.xml",
            ],
        };

    private static ExitCode Run(Invocation call)
    {
        if (MarkArguments.Open(call, MarkScope.Si, Out, Indent, Quiet) is { } sixml)
        {
            call.Deliver(output => sixml.Write(output, call.Get(Indent), call.Cancellation));
            return ExitCode.Done;
        }

        call.Exclude(Clients, WorkloadArguments.File, SplitArguments.Split);
        call.Exclude(SplitArguments.Split, Share);
        call.Exclude(
            Fragment,
            [Clients, SplitArguments.Split, Indent, Share, PlanArguments.Plan, .. WorkloadArguments.All.Except([WorkloadArguments.File])]
        );
        var split = SplitArguments.Read(call);
        using var publication = PublicationArguments.Open(call);
        return split is not null ? WriteParts(call, publication, split)
            : call.Get(Clients) is { } folder ? WriteClients(call, publication, folder)
            : call.Get(Fragment) ? WriteFragment(call, publication)
            : WriteOne(call, publication);
    }

    private static ExitCode WriteFragment(Invocation call, Publication publication)
    {
        var (workload, file) = (WorkloadArguments.Read(call) ?? Workload.FromXPath("/"), call.Get(Out));
        var result = file is null
            ? publication.GenerateFragment(call.Terminal.Output, workload, null, call.Cancellation)
            : publication.GenerateFragmentFile(file, workload, null, call.Cancellation);
        call.Terminal.Warn(result.Warnings);
        if (file is not null)
        {
            Summarize(call, ClosingTable.Of([result with { Name = NameOf(call) }], null));
        }

        return ExitCode.Done;
    }

    private static ExitCode WriteOne(Invocation call, Publication publication)
    {
        var (workload, file) = (WorkloadArguments.Read(call), call.Get(Out));
        var client = file is null ? new Client(NameOf(call), workload, call.Terminal.Output) : new Client(NameOf(call), workload, file);
        var (results, full) = Pass(call, publication, [client]);
        call.Terminal.Warn(results[0].Warnings);
        if (results[0].Failure is { } failure)
        {
            return call.Terminal.Fail(failure);
        }

        if (file is not null || full is not null)
        {
            Summarize(call, ClosingTable.Of(results, full));
        }

        return ExitCode.Done;
    }

    private static ExitCode WriteClients(Invocation call, Publication publication, string workloads)
    {
        var folder = call.Get(Out) ?? throw Invocation.Misuse("--clients writes several files.", "Add --out DIR, the folder for them.");
        if (File.Exists(workloads))
        {
            throw Invocation.Misuse($"--clients takes a folder, and {workloads} is a file.", "For one client, use --workload.");
        }

        var (clients, unread) = (new List<Client>(), new List<GenerationResult>());
        foreach (var (name, paths) in WorkloadFolder.Clients(workloads))
        {
            try
            {
                clients.Add(new Client(name, Workload.Load(paths), Path.Combine(folder, name + ".xml")));
            }
            catch (RewriterException failure)
            {
                unread.Add(new GenerationResult { Name = name, Failure = failure });
            }
        }

        var (written, full) = Pass(call, publication, clients);
        var results = written.Concat(unread).OrderBy(result => result.Name, StringComparer.Ordinal).ToList();

        // What befell many clients is said once. The worst fault sets the exit code.
        call.Terminal.Warn(results.SelectMany(result => result.Warnings).Distinct());
        var code = results
            .Select(result => result.Failure)
            .OfType<RewriterException>()
            .DistinctBy(failure => failure.Diagnostic)
            .Select(call.Terminal.Fail)
            .DefaultIfEmpty(ExitCode.Done)
            .Max();
        Summarize(call, ClosingTable.Of(results, full));
        return code;
    }

    private static ExitCode WriteParts(Invocation call, Publication publication, SplitOptions split)
    {
        var file = call.Get(Out)
            ?? throw Invocation.Misuse("--split writes several files.", "Add --out FILE, the one that is to list the rest.");
        var (whole, parts) = Watched(call, 1, options =>
            publication.GenerateParts(file, split, WorkloadArguments.Read(call), options, call.Cancellation)
        );
        call.Terminal.Warn(whole.Warnings);
        var items = Figures.Count(parts.Sum(part => (long)part.Items), "item", "items");
        var bytes = Figures.Count(parts.Sum(part => part.Bytes));
        Summarize(call, $"{file} lists {Figures.Count(parts.Count, "part", "parts")} with {items} in {bytes} bytes.");
        return ExitCode.Done;
    }

    private static (IReadOnlyList<GenerationResult> Results, GenerationResult? Full) Pass(
        Invocation call,
        Publication publication,
        List<Client> clients
    )
    {
        List<Client> all = call.Get(Share) ? [.. clients, new Client("(full document)", null, Stream.Null)] : clients;
        var results = Watched(call, all.Count, options => publication.GenerateAll(all, options, call.Cancellation));
        var full = results.ElementAtOrDefault(clients.Count);

        // A full document that was only to be measured fails no client: they just get no share.
        if (full?.Failure is { } failure && results.Count(result => result.Failure is not null) == 1)
        {
            call.Terminal.Warn([failure.Diagnostic]);
        }

        return ([.. results.Take(clients.Count)], full?.Failure is null ? full : null);
    }

    private static T Watched<T>(Invocation call, int documents, Func<GenerationOptions, T> generate)
    {
        // A line that is redrawn would overwrite a document that goes to the same screen.
        using var progress = new ProgressLine(call.Terminal, documents);
        var isShown = !call.Get(Quiet) && (call.Has(Out) || Console.IsOutputRedirected);
        var options = WorkloadArguments.Options(call) with { Indent = call.Get(Indent), Plan = PlanArguments.Read(call) };
        return generate(options with { Progress = isShown ? progress.Show : null });
    }

    private static string NameOf(Invocation call) =>
        call.Get(WorkloadArguments.File) is { } path
            ? Path.GetFileNameWithoutExtension(Path.TrimEndingDirectorySeparator(path))
            : "(full document)";

    private static void Summarize(Invocation call, string text)
    {
        if (!call.Get(Quiet))
        {
            call.Terminal.Messages.WriteLine(text);
        }
    }
}
