using Rewriter.Diagnostics;
using Rewriter.Formulas;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Statements;
using Rewriter.Transformation;

namespace Rewriter.Publishing.Planning;

/// <summary>The parts of a rewritten tree's conditions that their database decides on no row, so that all rows stay.</summary>
internal static class Undecidable
{
    public static IEnumerable<Diagnostic> In(KeptNode root, Databases databases) =>
        Conditioned(root)
            .SelectMany(kept => kept.Condition.Parts().SelectMany(part => At(kept, part, databases)))
            .DistinctBy(found => found.Message);

    private static IEnumerable<KeptNode> Conditioned(KeptNode kept) =>
        kept.IsWhole ? [kept] : kept.Children.SelectMany(Conditioned).Prepend(kept);

    private static IEnumerable<Diagnostic> At(KeptNode kept, Formula part, Databases databases) =>
        part switch
        {
            Test test
                when Dependencies.TryFindDatabase(test, out var witness)
                    && witness is not null
                    && !databases[witness.Database].Dialect.CanCompute(test) =>
            [
                new(
                    "not-computed",
                    kept.Node.Definition.Place,
                    $"The database cannot compute {test}, so that narrows nothing at {kept.Node}.",
                    "Compare a value with constants, or compute it as a column of the mapping's query."
                ),
            ],
            Exists or AtLeast or Preceded => Dependencies
                .Queried(part)
                .Where(node => node.Rows!.Query.Facts.NeedsValues)
                .Select(node => new Diagnostic(
                    "not-computed",
                    node.Definition.Place,
                    $"The database cannot run the query of {node} as a subquery, so tests of its rows narrow nothing.",
                    "It takes only values where $x.col stands alone in an aggregate, or in a LIMIT: write count(*) * $x.col, or filter by row_number()."
                )),
            _ => [],
        };
}
