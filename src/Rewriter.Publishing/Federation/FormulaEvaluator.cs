using Rewriter.Formulas;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Reading;

namespace Rewriter.Publishing.Federation;

/// <summary>
/// Evaluates what no one database can: a condition across databases, or on a mark. It works on a batch of rows at a time, so each
/// subquery is one statement for the batch, and carries all of the condition that its own database can decide.
/// </summary>
internal sealed class FormulaEvaluator
{
    private readonly TermEvaluator terms;
    private readonly Subqueries subqueries;

    public FormulaEvaluator(BoundMapping mapping, Snapshots snapshots, MarkReader? marks, ReadOptions options, CancellationToken cancellation)
    {
        Reader = new(mapping, snapshots, options, cancellation);
        terms = new(mapping, marks);
        subqueries = new(Reader, Holds);
    }

    public NodeReader Reader { get; }

    /// <summary>The formula's value for each scope, which holds its free rows.</summary>
    public bool[] Evaluate(Formula formula, IReadOnlyList<RowValues?> scopes) =>
        Holds(formula, [.. scopes.Select(scope => new Assignment(scope))]);

    private bool[] Holds(Formula formula, IReadOnlyList<Assignment> batch) =>
        batch.Count == 0
            ? []
            : formula switch
            {
                Constant constant => [.. batch.Select(_ => constant.Value)],
                And and => Until(false, and.Operands, batch),
                Or or => Until(true, or.Operands, batch),
                Not not => [.. Holds(not.Operand, batch).Select(holds => !holds)],
                NotNull notNull => [.. batch.Select(rows => terms.TextOf(notNull.Column, rows) is not null)],
                Test test => [.. batch.Select(rows => terms.Holds(test, rows))],
                OneOf oneOf => [.. batch.Select(rows => terms.Holds(oneOf, rows))],
                WhereHolds where => Reader.Test(new WhereHolds(where.Node, where.Node.Row), [.. batch.Select(rows => rows[where.Scope])]),
                Exists exists => subqueries.AtLeast([new([exists.Row], exists.Body)], 1, batch),
                AtLeast atLeast => subqueries.AtLeast(atLeast.Tallies, atLeast.Count, batch),
                Preceded preceded => subqueries.Preceded(preceded, batch),
                _ => throw new ArgumentOutOfRangeException(nameof(formula)),
            };

    // An operand sees only the rows that those before it left open. Marks come last, since they open files.
    private bool[] Until(bool decisive, IEnumerable<Formula> operands, IReadOnlyList<Assignment> batch)
    {
        var results = Enumerable.Repeat(decisive, batch.Count).ToArray();
        var open = Enumerable.Range(0, batch.Count).ToList();
        foreach (var operand in operands.OrderBy(operand => operand.Parts().SelectMany(Traversal.Terms).Any(term => term is MarkText)))
        {
            var holds = Holds(operand, open.ConvertAll(i => batch[i]));
            open = [.. open.Where((_, i) => holds[i] != decisive)];
        }

        open.ForEach(i => results[i] = !decisive);
        return results;
    }
}
