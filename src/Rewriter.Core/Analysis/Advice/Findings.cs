using Rewriter.Analysis.Conditions;
using Rewriter.Analysis.Normalization;
using Rewriter.Analysis.Scalars;
using Rewriter.Analysis.Selections;
using Rewriter.Diagnostics;
using Rewriter.Formulas;
using Rewriter.Trees;
using Rewriter.Workloads;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Analysis.Advice;

/// <summary>What the analysis of one query saw that its author should know.</summary>
internal sealed class Findings(Query query, Horizon horizon)
{
    public const string NoMatch = "no-match";

    private readonly List<Diagnostic> warnings = [];
    private readonly HashSet<Diagnostic> warned = [];
    private readonly HashSet<Diagnostic> slack = [];
    private readonly List<(Expr Test, Truth Truth)> tests = [];

    // For each step that has found nothing so far, where it looked; null once it has found something.
    private readonly Dictionary<AxisStep, HashSet<Cursor>?> steps = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<Expr> bareWords = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<Expr> neverTrue = new(ReferenceEqualityComparer.Instance);

    /// <summary>Queries that can match nothing, and queries that keep everything.</summary>
    public IReadOnlyList<Diagnostic> Warnings => warnings;

    /// <summary>The places that keep more than they might.</summary>
    public IEnumerable<Diagnostic> Slack =>
        tests
            .Where(test => !Logic.Implies(test.Truth.May, test.Truth.Sure))
            .Select(test => test.Test)
            .Distinct<Expr>(ReferenceEqualityComparer.Instance)
            .Select(test => SlackCauses.Of(test, query))
            .DistinctBy(note => (note.Place, note.Remedy))
            .Concat(slack);

    public void Warn(string code, Place? place, string message, string remedy)
    {
        var warning = new Diagnostic(code, place ?? query.Place, message, remedy);
        if (warned.Add(warning))
        {
            warnings.Add(warning);
        }
    }

    public Condition Tested(Expr test, Condition condition)
    {
        if (condition is not Fixed)
        {
            tests.Add((test, condition.Truth));
        }

        return condition;
    }

    public void Stepped(AxisStep step, Cursor from, IReadOnlyList<Match> found)
    {
        if (found.Count > 0)
        {
            steps[step] = null;
            if (SlackCauses.LeadsSideways(step) && found.Any(match => match.When.Sure == Formula.False))
            {
                tests.Add((step, Truth.Unknown));
            }
        }
        else if (step.Test.Local is not null)
        {
            steps.TryAdd(step, []);
            steps[step]?.Add(from);
        }
    }

    public void Widened(Invoke call) =>
        slack.Add(
            new(
                "recursion",
                call.Place ?? query.Place,
                $"{call.Routine} is reached again and again, so what it reads is kept whatever the conditions on the way to it.",
                "Where a `for-each` or a `for` can do the same, use that."
            )
        );

    public void LeftToClient(Place? place) =>
        slack.Add(
            new(
                "kept-more",
                place ?? query.Place,
                "Here a comparison among siblings or across the document lies inside another, or reads a query that aggregates or limits. "
                    + "The database would read those rows again for each pair, so it narrows nothing.",
                "Put a test of the node's own values before it."
            )
        );

    public void Compared(Comparison comparison, Value left, Value right)
    {
        if (comparison is { Relation: Relation.Equal or Relation.NotEqual, Right: AxisStep { Input: ContextItem, Axis: Axis.Child } })
        {
            bareWords.Add(comparison.Right);
        }

        if (
            query.Language == Language.XPath1
            && comparison.Relation is not (Relation.Equal or Relation.NotEqual)
            && (IsNeverNumber(left) || IsNeverNumber(right))
            && neverTrue.Add(comparison)
        )
        {
            Warn(
                "never-a-number",
                comparison.Place,
                $"`{FormulaText.Symbol(comparison.Relation)}` compares numbers in XPath 1.0, and a date or a word is none, "
                    + $"so `{Excerpt.Of(comparison)}` is never true.",
                "Compare a date's digits, as in `translate(day, '-', '') < 20270131`, or use `starts-with`."
            );
        }
    }

    /// <summary>Closes the analysis, with the answer's matches if it is a selection.</summary>
    public void Answered(IReadOnlyList<Match>? answer)
    {
        foreach (var (step, origins) in steps)
        {
            if (origins is not null && DeadSteps.Explain(step, origins, horizon, bareWords.Contains(step)) is var (message, remedy))
            {
                Warn(NoMatch, step.Place, message, remedy);
            }
        }

        if (warnings.Count == 0 && answer is not null && answer.All(match => match.When.May == Formula.False))
        {
            Warn(
                NoMatch,
                query.Place,
                "This query can match nothing.",
                answer.Count == 0
                    ? "Compare its path with the tree that `explain` shows."
                    : "Its conditions cannot all hold at once: check for an `and` that should be an `or`."
            );
        }

        steps.Clear();
    }

    private static bool IsNeverNumber(Value value) =>
        value switch
        {
            Literal { Term: TextConstant text } => double.IsNaN(XPathValues.Number(text.Value)),
            Selection { Matches.Count: > 0 } items => items.Matches.All(item =>
                item.At.Node.Value?.Column.Kind is ValueKind.Date or ValueKind.Timestamp or ValueKind.TimestampWithZone
            ),
            _ => false,
        };
}
