using System.Text.Json;
using Rewriter.Diagnostics;
using Rewriter.Navigation.Querying;

namespace Rewriter.Navigation;

/// <summary>One item of an answer.</summary>
/// <param name="Type">
/// <c>element</c>, <c>document</c>, <c>attribute</c>, <c>text</c>, <c>string</c>, <c>number</c> or <c>boolean</c>; seldom
/// <c>namespace</c>, <c>comment</c> or <c>processing-instruction</c>.
/// </param>
/// <param name="Value">The XML of an element or a document; otherwise the string value.</param>
public sealed record QueryItem(string Type, string Value);

/// <summary>What was asked of the databases.</summary>
/// <param name="Statements">The statements that read data.</param>
/// <param name="Rows">The rows that they returned.</param>
public readonly record struct ReadStatistics(long Statements, long Rows)
{
    /// <summary>Both together.</summary>
    public static ReadStatistics operator +(ReadStatistics left, ReadStatistics right) =>
        new(left.Statements + right.Statements, left.Rows + right.Rows);
}

/// <summary>The answer to an XPath query.</summary>
/// <param name="Items">Its nodes in document order, or its one value.</param>
/// <param name="Statistics">What it took.</param>
public sealed record QueryAnswer(IReadOnlyList<QueryItem> Items, ReadStatistics Statistics = default)
{
    /// <summary>What is probably wrong with the query or the data.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; init; } = [];

    /// <summary>When the oldest data behind it was read, if any came from a fragment.</summary>
    public DateTimeOffset? AsOf { get; init; }

    /// <summary>Writes <c>{"items": [{"type", "value"}], "stats": {"statements", "rows"}}</c> in UTF-8, and any <c>"warnings"</c>.</summary>
    public void WriteJson(Stream output)
    {
        using var json = new JsonAnswer(output);
        json.Finish(this);
    }

    internal static QueryAnswer ReadJson(Stream utf8)
    {
        try
        {
            using var json = JsonDocument.Parse(utf8);
            var (items, stats) = (json.RootElement.GetProperty("items"), json.RootElement.GetProperty("stats"));
            return new(
                [.. items.EnumerateArray().Select(item => new QueryItem($"{item.GetProperty("type")}", $"{item.GetProperty("value")}"))],
                new(stats.GetProperty("statements").GetInt64(), stats.GetProperty("rows").GetInt64())
            )
            {
                Warnings = json.RootElement.TryGetProperty("warnings", out var warnings)
                    ? warnings.Deserialize<Diagnostic[]>(JsonSerializerOptions.Web) ?? []
                    : [],
            };
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or KeyNotFoundException or FormatException)
        {
            throw new RewriterException(
                "bad-reply",
                null,
                $"The reply is not an answer: {error.Message}",
                "Check that the URL is a client's at a Rewriter service.",
                Fault.Environment,
                error
            );
        }
    }
}
