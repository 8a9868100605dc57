using System.CommandLine;
using Rewriter.Cli.Arguments;
using Rewriter.Cli.Frame;
using Rewriter.Marks;
using Rewriter.Navigation.Transforming;
using Rewriter.Workloads;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Cli.Commands;

internal static class TransformCommand
{
    private static readonly Argument<string> File = new("STYLESHEET")
    {
        Description = "An XSLT 1.0 stylesheet. --param sets its top-level parameters, as it does the mapping's.",
    };

    public static Verb Verb { get; } =
        new(
            "transform",
            "Writes what a stylesheet gives on the full document, reading only what it needs.",
            [.. PublicationArguments.All, CommonArguments.Out, .. ProfileArguments.All, .. MarkArguments.Document],
            Run
        )
        {
            Arguments = { File },
            Examples =
            [
                "rewriter transform --mapping shop.json --db shop.db stylesheets/packing-slip.xsl --param order=1008 --out slip.html",
                "rewriter transform --mapping shop.json --db shop.db stylesheets/refunds-feed.xsl",
            ],
        };

    private static ExitCode Run(Invocation call)
    {
        var file = call.Get(File)!;
        var workload = Directory.Exists(file)
            ? throw Invocation.Misuse($"{file} is a folder.", "Name the stylesheet in it that is to run.")
            : Workload.Load(file);
        if (MarkArguments.Open(call, MarkScope.Context, CommonArguments.Out, PublicationArguments.Parameter) is { } sixml)
        {
            call.Deliver(output =>
                sixml.Transform(
                    workload,
                    PublicationArguments.Pairs(call, PublicationArguments.Parameter),
                    output,
                    message => call.Terminal.Warn([message]),
                    call.Cancellation
                )
            );
            return ExitCode.Done;
        }

        var options = PublicationArguments.Read(call);
        using var opened = Publication.Open(options with { Parameters = ImmutableDictionary<string, string>.Empty });
        var stylesheet = CompiledStylesheet.Compile(workload, StaticContext.Of(opened.Mapping));

        // A value goes to whichever declares its name. One that neither does is the stylesheet's to refuse.
        bool IsMapped(string name) => opened.Mapping.Parameters.Any(parameter => parameter.Name == name);
        using var publication = opened.WithParameters(options.Parameters.Where(given => IsMapped(given.Key)).ToDictionary());
        var parameters = options
            .Parameters.Where(given => !IsMapped(given.Key) || stylesheet.Parameters.Contains(given.Key))
            .ToDictionary();
        call.Deliver(Write);
        return ExitCode.Done;

        void Write(Stream output) =>
            call.Terminal.Warn(
                ProfileArguments
                    .Navigate(call, navigation =>
                        publication.Transform(
                            stylesheet,
                            output,
                            new() { Navigation = navigation, Parameters = parameters },
                            call.Cancellation
                        )
                    )
                    .Warnings
            );
    }
}
