using System.Text;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Statements;
using Rewriter.Workloads;

namespace Rewriter.Library.Tests.Plans;

/// <summary>One setting of the fast plan. No setting may change a byte.</summary>
internal sealed record Plan(string Name, ReadOptions Reading, params string[] DisabledRules)
{
    public static Plan Default { get; } = new("default", new());

    public static ImmutableArray<Plan> All { get; } =
    [
        Default,
        .. RuleNames.Of(Rule.All).Select(rule => new Plan($"no {rule}", new(), rule)),
        .. Enum.GetValues<Strategy>().Select(strategy => new Plan($"forced {strategy}", new() { Force = strategy })),
        new("tiny batches", new() { BatchRows = 3, Connections = 2, MemoryBytes = 2048 }),
    ];

    /// <summary>The document without its XML declaration.</summary>
    public static string Text(Publication publication, IReadOnlyList<string> workload, ReadingPlan plan = ReadingPlan.Fast)
    {
        using var stream = new MemoryStream();
        publication.Generate(stream, workload.Count == 0 ? null : Workload.FromXPath(workload), new() { Plan = plan });
        var text = Encoding.UTF8.GetString(stream.ToArray());
        return text[(text.IndexOf("?>", StringComparison.Ordinal) + 2)..].Trim();
    }

    public Publication Open(string database, string mapping, Action<Rule>? fired = null) =>
        Publication.Open(
            new()
            {
                MappingFile = "mapping.json",
                MappingText = mapping,
                Database = database,
                DisabledRules = DisabledRules,
                Reading = Reading with { Fired = fired },
            }
        );
}
