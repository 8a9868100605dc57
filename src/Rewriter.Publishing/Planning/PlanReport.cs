using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Routing;
using Rewriter.Publishing.Statements;
using Rewriter.Transformation;

namespace Rewriter.Publishing.Planning;

/// <summary>How one node is read. The figures are the database's estimates, where it makes any.</summary>
/// <param name="Path">The node.</param>
/// <param name="Strategy">The planner's choice.</param>
/// <param name="Sql">The statement, with placeholders for the parents' values.</param>
/// <param name="Visits">The parents under which it is read.</param>
/// <param name="Rows">The rows of its query under them, before any condition.</param>
/// <param name="Milliseconds">The time that reading them takes.</param>
/// <param name="IndexAdvice">Statements that would create the indexes that it lacks.</param>
/// <param name="IsDeferred">Whether its start tag waits for a row below it, in place of a subquery.</param>
/// <param name="Rules">The rules that the statement rests on.</param>
internal sealed record PlanStep(
    string Path,
    Strategy Strategy,
    string Sql,
    double? Visits,
    double? Rows,
    double? Milliseconds,
    ImmutableArray<string> IndexAdvice,
    bool IsDeferred,
    Rule Rules
);

/// <summary>
/// The plan for a kept tree, by the routing and the planner that generation uses. A run decides with the numbers of parents that it
/// really finds, where this has estimates. With visit probabilities, it is the plan for a navigation, which asks for one parent at a time.
/// </summary>
internal sealed record PlanReport(ImmutableArray<PlanStep> Steps, ImmutableArray<Diagnostic> Warnings)
{
    public double? Milliseconds => Steps.Any(step => step.Milliseconds is null) ? null : Steps.Sum(step => step.Milliseconds);

    public static PlanReport Of(
        BoundMapping bound,
        Snapshots snapshots,
        KeptNode root,
        ReadOptions options,
        CancellationToken cancellation = default
    )
    {
        using var session = new ReadSession(bound, snapshots, options, cancellation) { ReadsAhead = options.VisitProbability is null };
        var (document, steps, warnings) = (new Level(session), new List<PlanStep>(), new List<Diagnostic>());
        SharedNode.Of([root], document, new Deferral());
        for (var open = new Stack<SharedNode>(document.Branches.AsEnumerable().Reverse()); open.TryPop(out var node);)
        {
            node.Build();
            steps.Add(Describe(node, options, warnings));

            // One round of a recursion stands for all.
            foreach (
                var branch in node.Node.Definition.Like is not null && node.Kept[0]!.IsWhole
                    ? []
                    : node.Level.Branches.AsEnumerable().Reverse()
            )
            {
                open.Push(branch);
            }
        }

        return new([.. steps], [.. warnings.DistinctBy(warning => (warning.Place, warning.Remedy))]);
    }

    public string ToText()
    {
        var text = new StringBuilder();
        foreach (var step in Steps)
        {
            var estimate = step.Milliseconds is null
                ? ""
                : string.Create(
                    CultureInfo.InvariantCulture,
                    $" (about {step.Visits:#,0.##} visits, {step.Rows:#,0.##} rows, {step.Milliseconds:#,0.#} ms)"
                );
            text.Append(
                CultureInfo.InvariantCulture,
                $"{step.Path}: {NameOf(step.Strategy)}{estimate}{(step.IsDeferred ? "; written only if a row below it is" : "")}\n"
            );
            text.Append(CultureInfo.InvariantCulture, $"  {step.Sql.Replace("\n", "\n  ", StringComparison.Ordinal)}\n");
            text.Append(step.Rules == Rule.None ? "" : $"  Rules: {string.Join(", ", RuleNames.Of(step.Rules))}\n");
            text.AppendJoin("", step.IndexAdvice.Select(index => $"  This index would help: {index}\n"));
        }

        return text.ToString();
    }

    public JsonNode ToJson() =>
        new JsonArray([
            .. Steps.Select(step => new JsonObject
            {
                ["path"] = step.Path,
                ["strategy"] = NameOf(step.Strategy),
                ["sql"] = step.Sql,
                ["rules"] = new JsonArray([.. RuleNames.Of(step.Rules).Select(rule => JsonValue.Create(rule))]),
                ["deferred"] = step.IsDeferred,
                ["visits"] = step.Visits,
                ["rows"] = step.Rows,
                ["milliseconds"] = step.Milliseconds,
                ["indexes"] = new JsonArray([.. step.IndexAdvice.Select(index => JsonValue.Create(index))]),
            }),
        ]);

    private static string NameOf(Strategy strategy) => strategy.ToString().ToLowerInvariant();

    private static PlanStep Describe(SharedNode node, ReadOptions options, List<Diagnostic> warnings)
    {
        var (scan, visits) = (node.Level.Scan!, node.Level.Reader.ExpectedVisits(node.Node));
        var planner = scan.Planner;
        var forecast = new Forecast(visits, options.VisitProbability is null ? (int)Math.Clamp(visits, 1, options.BatchRows) : 1);
        var (plan, missing) = (planner.Choose(forecast), planner.MissingIndexes().ToList());
        warnings.AddRange(
            missing
                .Where(index => index.IsQuadratic)
                .Select(index => new Diagnostic(
                    "missing-index",
                    scan.Selection.Place,
                    $"The query of {node.Node.Path} reads all of {index.Table} again for each parent.",
                    index.Statement is null ? "Index the columns by which it finds its rows." : $"Run {index.Statement}."
                ))
        );

        var rules = Rule.None;
        var sql = planner.Sql(plan, rule => rules |= rule);
        double? Rounded(double? figure) => figure is { } known && planner.RowsPerVisit is not null ? Math.Round(known, 2) : null;
        return new(
            node.Node.Path,
            plan.Strategy,
            sql,
            Rounded(visits),
            Rounded(visits * planner.RowsPerVisit),
            Rounded(planner.Milliseconds(plan, forecast)),
            [.. missing.Select(index => index.Statement).OfType<string>()],
            !node.Deferred.IsEmpty,
            rules
        );
    }
}
