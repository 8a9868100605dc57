using System.Globalization;
using System.Text.Json;
using Rewriter.Mappings;
using Rewriter.Publishing.Statements;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>
/// What a plan shows about a user's SQL. The server prints every expression there with views, policies and casts spelt out, so nothing
/// is guessed from the text. An expression counts as able to fail unless all that it applies to a row is known not to.
/// </summary>
internal sealed class PlanFacts
{
    public const string Explain = "EXPLAIN (VERBOSE, FORMAT JSON) ";

    /// <summary>Stands beside each value of a parent. The server cannot compute it away, so the plan shows where they go.</summary>
    public const string ParentMark = "CURRENT_ROLE";

    private const string Marker = "num_nonnulls";
    private const string MarkerTag = "'rewriter column ";

    private static readonly string[] SafeFunctions =
    [
        .. "coalesce nullif greatest least row exists lower upper length btrim ltrim rtrim trim concat unnest".Split(' '),
        .. "count min max sum avg bool_and bool_or row_number rank dense_rank".Split(' '),
    ];

    private static readonly string[] SafeCasts = ["text", "bpchar", "character"];

    private static readonly string[] SafeOperators = "= <> < > <= >= || @> <@ && -> ->> * , . ) ] ( [ $".Split(' ');

    // Safe with a constant on their right: a pattern that is malformed fails on every row.
    private static readonly string[] PatternOperators = "~ ~* !~ !~* ~~ ~~* !~~ !~~*".Split(' ');

    private static readonly string[] ClockWords = "CURRENT_DATE CURRENT_TIME CURRENT_TIMESTAMP LOCALTIME LOCALTIMESTAMP".Split(' ');

    private readonly List<string> overloaded;
    private readonly bool isCondition;
    private readonly HashSet<string> steps = [];
    private readonly HashSet<string> ownSteps = [];

    /// <param name="json">The plan.</param>
    /// <param name="overloaded">What <see cref="Overloaded"/> gave.</param>
    /// <param name="isCondition">Whether it is of a <c>where</c>, whose references change from row to row.</param>
    public PlanFacts(string json, List<string> overloaded, bool isCondition = false)
    {
        (this.overloaded, this.isCondition) = (overloaded, isCondition);
        using var document = JsonDocument.Parse(json, new JsonDocumentOptions { MaxDepth = int.MaxValue });
        var top = document.RootElement[0].GetProperty("Plan");
        IsEmpty = top.TryGetProperty("One-Time Filter", out var filter) && filter.ValueEquals("false");
        Visit(top, isOwn: true, isGrouped: false, isInit: false);

        // The values of a VALUES list are not printed.
        MayFail |= steps.Contains("Recursive Union") || steps.Contains("Values Scan");
        NeedsOneSession |= steps.Contains("Foreign Scan") || steps.Contains("Values Scan");
    }

    /// <summary>Lists the safe names that a user has given to other code. A plan does not show which one a name means.</summary>
    public static string Overloaded { get; } =
        $"""
        SELECT CAST(name AS text) FROM pg_proc AS p JOIN (
          SELECT proname, oid FROM pg_proc WHERE proname IN ('{string.Join("', '", SafeFunctions)}')
          UNION ALL SELECT oprname, CAST(oprcode AS oid) FROM pg_operator WHERE oid >= 16384) AS f(name, code) ON p.oid = code
        WHERE p.oid >= 16384 AND prolang NOT IN (SELECT oid FROM pg_language WHERE lanname IN ('internal', 'c'))
        """;

    public bool MayFail { get; private set; }

    /// <summary>The ordinals of the marked columns that may fail.</summary>
    public HashSet<int> FailingColumns { get; } = [];

    /// <summary>The marked columns whose conditions the server tests before it groups rows, and whether each is computed.</summary>
    public HashSet<(int Ordinal, bool IsComputed)> TestedBeforeGrouping { get; } = [];

    /// <summary>The names of the functions that it calls.</summary>
    public HashSet<string> Calls { get; } = [];

    /// <summary>Whether it is known to give another result in another transaction, even under the same snapshot.</summary>
    public bool NeedsOneSession { get; private set; }

    /// <summary>The foreign tables that it reads through a wrapper that has no snapshots.</summary>
    public SortedSet<string> UnsteadyTables { get; } = new(StringComparer.Ordinal);

    /// <summary>Whether the server knows without running it that it has no rows.</summary>
    public bool IsEmpty { get; }

    public bool Aggregates => ownSteps.Contains("Aggregate");

    /// <summary>Whether it picks or numbers rows by their order.</summary>
    public bool CountsRows => (isCondition ? steps : ownSteps).Overlaps(["Limit", "WindowAgg", "Unique", "Sample Scan"]);

    public bool IsOneScan => ownSteps.IsSubsetOf(["Seq Scan", "Append", "Result", "Gather", "Gather Merge", "Sort", "Subquery Scan"]);

    /// <summary>A condition on a column. In the plan it shows what the server would evaluate for any other condition on it.</summary>
    public static string Mark(int ordinal, string column) => $"{Marker}({MarkerTag}{Sql.Number(ordinal)}', {column}) > 0";

    // The server prints a column as alias.name. In a subquery, a parent's value is a column too.
    private static bool ReadsRow(ImmutableArray<Phrase> phrases) =>
        phrases.Any(phrase => phrase.Is("SubPlan", "count", "OVER", ParentMark) || ReadsRow(phrase.Inside))
        || phrases.Skip(1).Where((phrase, i) => phrase.Is(".") && phrases[i].IsName).Any();

    private void Visit(JsonElement step, bool isOwn, bool isGrouped, bool isInit)
    {
        string? Text(string key) => step.TryGetProperty(key, out var value) ? value.GetString() : null;

        var type = Text("Node Type")!;
        isOwn &= Text("Parent Relationship") is not ("SubPlan" or "InitPlan");
        isInit |= Text("Parent Relationship") is "InitPlan";
        steps.Add(type);
        ownSteps.UnionWith(isOwn ? [type] : []);
        UnsteadyTables.UnionWith(type == "Foreign Scan" && Text("Remote SQL") is null ? [Text("Relation Name") ?? "a foreign join"] : []);
        foreach (var property in step.EnumerateObject().Where(property => property.Name is not ("Subplan Name" or "Remote SQL")))
        {
            JsonElement[] values =
                property.Value.ValueKind == JsonValueKind.Array ? [.. property.Value.EnumerateArray()] : [property.Value];
            foreach (var value in values)
            {
                if (property.NameEquals("Plans"))
                {
                    Visit(value, isOwn, isGrouped || type is "Aggregate" or "Group" or "SetOp" or "Unique", isInit);
                }
                else if (value.ValueKind == JsonValueKind.String && value.GetString() is { Length: > 0 } expression)
                {
                    MayFail |= Phrase.Of(expression) is not { IsEmpty: false } phrases || Fails(phrases, isGrouped);

                    // A scalar subquery may have two rows for some parent.
                    MayFail |= isInit && expression.Contains(ParentMark, StringComparison.Ordinal);
                }
            }
        }
    }

    // The server brackets each operator with its operands. What reads no row fails on all rows or on none.
    private bool Fails(ImmutableArray<Phrase> phrases, bool isGrouped)
    {
        var fails = false;
        for (var i = 0; i < phrases.Length; i++)
        {
            var (phrase, before, after) = (phrases[i], phrases.ElementAtOrDefault(i - 1), phrases.ElementAtOrDefault(i + 1));
            NeedsOneSession |= phrase.Is(ClockWords);
            var isCall = phrase.Is("(") && phrase.Token.Lead.Length == 0 && before is { IsName: true };
            if (isCall && before!.Is(Marker) && phrase.Inside[0].Text.StartsWith(MarkerTag, StringComparison.Ordinal))
            {
                var ordinal = int.Parse(phrase.Inside[0].Text.AsSpan()[MarkerTag.Length..^1], CultureInfo.InvariantCulture);
                FailingColumns.UnionWith(Fails(phrase.Inside, isGrouped) ? [ordinal] : []);
                var isComputed = phrase.Inside is not [.., { Text: "," }, _, { Text: "." }, _, _];
                TestedBeforeGrouping.UnionWith(isGrouped ? [(ordinal, isComputed)] : []);
                continue;
            }

            Calls.UnionWith(isCall ? [before!.Name] : []);
            fails |= Fails(phrase.Inside, isGrouped) || (overloaded.Contains(isCall ? before!.Name : phrase.Text) && Varies(phrases));
            fails |=
                isCall ? !before!.Is(SafeFunctions) && Varies(phrase.Inside)
                : phrase.Is("::") ? before is { Inside.IsEmpty: false } && Varies([before]) && after?.Is(SafeCasts) != true
                : phrase.Is("SubPlan") ? before?.Is("hashed") != true
                : phrase.Is(PatternOperators) ? after?.Token.Kind != SqlTokenKind.String && Varies(phrases[i..])
                : phrase.Is("*") ? before is not (null or { Text: "." }) && Varies(phrases)
                : phrase.Token.Kind is SqlTokenKind.Sign or SqlTokenKind.Unclosed && !phrase.Is(SafeOperators) && Varies(phrases);
        }

        return fails;
    }

    private bool Varies(ImmutableArray<Phrase> phrases) => isCondition || ReadsRow(phrases);
}
