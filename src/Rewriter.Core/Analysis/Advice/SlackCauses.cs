using Rewriter.Diagnostics;
using Rewriter.Workloads;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Analysis.Advice;

/// <summary>Why the database cannot decide a test, and how to write it so that it could.</summary>
internal static class SlackCauses
{
    private const int MostParts = 1_000;

    public static Diagnostic Of(Expr test, Query query)
    {
        var causes = test.Parts().Take(MostParts).Select(Cause).Where(found => found is not null);
        var (cause, remedy) = causes.MinBy(found => found!.Value.Rank) is var (_, why, how)
            ? (why, how)
            : (
                "the text of an element with repeated children, or nodes that the analysis cannot see or count",
                "Test an attribute, or an element that holds text."
            );
        return new(
            "kept-more",
            test.Place ?? query.Place,
            $"`{Excerpt.Of(test)}` depends on {cause}, so every node that it might select is kept, with what it reads.",
            remedy
        );
    }

    public static bool LeadsSideways(AxisStep step) =>
        step.Axis is Axis.Following or Axis.Preceding or Axis.FollowingSibling or Axis.PrecedingSibling;

    private static (int Rank, string Cause, string Remedy)? Cause(Expr part) =>
        part switch
        {
            FunctionCall { Name: "sum" } => (
                0,
                "a sum, which engines round differently",
                "Publish the total in the mapping, and test that."
            ),
            FunctionCall { Name: "generate-id" } or Subset => (0, "which node is which", "Add a test of a value beside it."),
            AxisStep step when LeadsSideways(step) => (
                1,
                "what stands beside a node",
                "Add a test of the node's own values, or of its parent's."
            ),
            Computed or Invoke or Unknown => (2, "a function that SQL does not have", "Add a plain comparison beside it that it implies."),
            VariableReference variable => (3, $"the variable ${variable.Name}", "If its values are few and known, write a query for each."),
            FunctionCall { Name: "position" or "last" or "count" } => (
                4,
                "a position or a count",
                "Compare it with a constant, among siblings of one name: `[position() <= 3]`, `[last()]`."
            ),
            _ => null,
        };
}
