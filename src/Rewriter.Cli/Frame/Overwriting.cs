using System.CommandLine;
using System.CommandLine.Parsing;
using Rewriter.Publishing.Providers;
using Rewriter.Text;
using Rewriter.Workloads;

namespace Rewriter.Cli.Frame;

/// <summary>Refuses an <c>--out</c> that would replace one of the command's inputs, or a file that cannot be an earlier output.</summary>
internal static class Overwriting
{
    public static void Check(ParseResult parsed)
    {
        var results = parsed.CommandResult.Children.ToLookup(result => result is OptionResult { Option.Name: "--out" });
        if (results[true].FirstOrDefault()?.Tokens is not [{ Value: var output }] || !File.Exists(output))
        {
            return;
        }

        var what = Inputs(results[false]).Contains(Path.GetFullPath(output)) ? "this command reads" : Kind(output, parsed);
        if (what is not null)
        {
            throw Invocation.Misuse($"--out would overwrite {output}, which {what}.", "Name another file.");
        }
    }

    private static IEnumerable<string> Inputs(IEnumerable<SymbolResult> results) =>
        results
            .SelectMany(result => result.Tokens)
            .Select(token => token.Value)
            .Append(Environment.GetEnvironmentVariable(Databases.Variable) ?? "")
            .SelectMany(value => new[] { value, value.Split('=', 2)[^1] })
            .Where(File.Exists)
            .Select(Path.GetFullPath);

    // A stylesheet can write any text, another stylesheet too.
    private static string? Kind(string file, ParseResult parsed) =>
        BinaryFile.Of(file) is { } binary && binary != BinaryFile.Compressed ? $"is {binary.Kind}"
        : WorkloadFile.IsSurelyOne(file) && parsed.CommandResult.Command.Name != "transform" ? "is a workload"
        : null;
}
