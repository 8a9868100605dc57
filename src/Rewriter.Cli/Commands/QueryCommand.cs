using System.CommandLine;
using Rewriter.Cli.Arguments;
using Rewriter.Cli.Frame;
using Rewriter.Marks;
using Rewriter.Navigation;
using Rewriter.Navigation.Querying;
using Rewriter.Workloads;

namespace Rewriter.Cli.Commands;

internal static class QueryCommand
{
    private static readonly Argument<string> XPath = new("XPATH")
    {
        Description = "An XPath 1.0 expression, evaluated at the document node. It may start with: declare namespace p = \"uri\";",
    };

    private static readonly Option<string> Fragment = new("--fragment")
    {
        HelpName = "FILE",
        Description = "What 'generate --fragment' wrote. The answer comes from it, and only what it lacks is read from the database.",
    };

    private static readonly Option<bool> Save = new("--save") { Description = "Keep what had to be read in the fragment, for next time." };

    public static Verb Verb { get; } =
        new(
            "query",
            "Answers an XPath as the full document would, reading only what it needs.",
            [.. PublicationArguments.All, CommonArguments.Json, Fragment, Save, .. ProfileArguments.All, .. MarkArguments.Document],
            Run
        )
        {
            Arguments = { XPath },
            Examples =
            [
                "rewriter query --mapping shop.json --db shop.db \"count(//order[status = 'refunded'])\"",
                "rewriter query --mapping shop.json --db shop.db --fragment carrier.xml --max-age 10m --save --json \"//order[@id = 1008]\"",
            ],
        };

    private static ExitCode Run(Invocation call)
    {
        if (call.Get(XPath) is { } file && WorkloadFile.KindOf(file) is not null && File.Exists(file))
        {
            throw Invocation.Misuse(
                $"query takes the XPath itself, and {file} is a file.",
                "Give one of its lines; or use it with 'generate --workload', or if it is a stylesheet with 'transform'."
            );
        }

        if (MarkArguments.Open(call, MarkScope.Context, CommonArguments.Json) is { } sixml)
        {
            Print(call, _ => sixml.Query(call.Get(XPath)!, call.Cancellation));
            return ExitCode.Done;
        }

        call.Exclude(Fragment, [.. ProfileArguments.All]);
        if (call.Has(Save) && !call.Has(Fragment))
        {
            throw Invocation.Misuse("--save is for a fragment.", "Add --fragment FILE, or leave it out.");
        }

        using var publication = PublicationArguments.Open(call);
        var options = new QueryOptions
        {
            Fragment = call.Get(Fragment),
            Save = call.Get(Save),
            MaxAge = AgeArguments.Read(call),
        };
        Print(call, sink =>
            ProfileArguments.Navigate(call, navigation =>
                publication.Query(call.Get(XPath)!, options with { Navigation = navigation }, sink, call.Cancellation)
            )
        );
        return ExitCode.Done;
    }

    private static void Print(Invocation call, Func<AnswerSink, QueryAnswer> ask)
    {
        var (output, isJson) = (new BufferedStream(call.Terminal.Output, 1 << 16), call.Get(CommonArguments.Json));
        using AnswerSink sink = isJson ? new JsonAnswer(output) : new Lines(output);
        var answer = ask(sink);
        call.Terminal.Warn(answer.Warnings);
        sink.Finish(answer);
        output.Write(isJson ? "\n"u8 : []);
        output.Flush();
    }

    /// <summary>Each value on a line.</summary>
    private sealed class Lines(Stream output) : AnswerSink
    {
        public override void Begin(string type) { }

        public override void Write(ReadOnlySpan<byte> buffer) => output.Write(buffer);

        protected override void End() => output.WriteByte((byte)'\n');
    }
}
