using System.Globalization;
using Rewriter.Benchmarks.Analysis;
using Rewriter.Benchmarks.Generating;
using Rewriter.Benchmarks.Harness;
using Rewriter.Benchmarks.Marking;
using Rewriter.Benchmarks.Navigating;

namespace Rewriter.Benchmarks;

internal static class Program
{
    private static readonly Part[] Parts =
    [
        new("rewrite", "the time to rewrite ten times the queries", LargeWorkloads.Run),
        new("full", "the full document, against SQL/XML and against reading the rows at all", DocumentRaces.Full),
        new("tailored", "partial documents, against SQL/XML written by hand for each", DocumentRaces.Tailored),
        new("clients", "100 clients in one run, against 100 queries on two connections", DocumentRaces.Clients),
        new("growth", "time and memory on ten times the rows, without indexes, on SQLite, and under one huge parent", Growth.Run),
        new("marks", "time and memory up to 300,000 marks over 400 documents", MarkRaces.Growth),
        new("bulk", "the bulk accessor, against opening a file for each mark", MarkRaces.Bulk),
        new("cloaking", "one query on a Sixml document under each scope", MarkRaces.Cloaking),
        new("questions", "single queries, against xmllint on a document that is already on disk", Questions.Run),
        new(
            "profiles",
            "the plan chosen for a visit probability, against always on demand and always decorrelated",
            VisitProbabilities.Run
        ),
        new("service", "1,000 clients due at once with 50 downloads, against generate --clients", Serving.RushHour.Run),
        new("views", "a mediated join: against one database, against its first result, and on ten times the rows", Mediating.Views.Run),
    ];

    private static int Main(string[] arguments)
    {
        var (names, runs, scale) = (new List<string>(), 3, 1.0);
        for (var rest = new Queue<string>(arguments); rest.TryDequeue(out var argument);)
        {
            var isValue = argument switch
            {
                "--runs" => rest.TryDequeue(out var text) && int.TryParse(text, CultureInfo.InvariantCulture, out runs) && runs > 0,
                "--scale" => rest.TryDequeue(out var text) && double.TryParse(text, CultureInfo.InvariantCulture, out scale) && scale > 0,
                _ => false,
            };
            names.AddRange(isValue ? [] : [argument]);
        }

        if (names.Exists(name => !Array.Exists(Parts, part => part.Name == name)))
        {
            Console.Error.WriteLine("Usage: [PART…] [--runs 3] [--scale 1]. With no part, all of them:");
            Array.ForEach(Parts, part => Console.Error.WriteLine($"  {part.Name,-12}{part.Summary}"));
            return 2;
        }

        using var bench = new Bench(runs, scale);
        foreach (var part in Parts.Where(part => names.Count == 0 || names.Contains(part.Name)))
        {
            Console.WriteLine($"\n## {part.Name}: {part.Summary}\n\n| what | figure |\n| --- | --- |");
            part.Run(bench);
        }

        return 0;
    }

    private sealed record Part(string Name, string Summary, Action<Bench> Run);
}
