using Rewriter.Formulas;
using Rewriter.Publishing.Statements;

namespace Rewriter.Publishing.Routing;

/// <summary>A condition, ready to be asked of each row.</summary>
internal abstract class Predicate
{
    /// <summary>The lower, the sooner it is asked among others.</summary>
    public virtual int Cost => 0;

    public abstract bool Holds(RowScope scope);
}

internal sealed class ConstantPredicate(bool value) : Predicate
{
    public override bool Holds(RowScope scope) => value;
}

/// <summary>An AND, which <c>false</c> decides, or an OR, which <c>true</c> does.</summary>
internal sealed class Junction(IEnumerable<Predicate> operands, bool decisive) : Predicate
{
    private readonly Predicate[] operands = [.. operands.OrderBy(operand => operand.Cost)];

    public override int Cost => operands.Length == 0 ? 0 : operands[^1].Cost;

    public override bool Holds(RowScope scope)
    {
        foreach (var operand in operands)
        {
            if (operand.Holds(scope) == decisive)
            {
                return decisive;
            }
        }

        return !decisive;
    }
}

/// <summary>One that the database has computed beside the row.</summary>
internal sealed class FlagPredicate(Level level, int flag) : Predicate
{
    public override bool Holds(RowScope scope) => scope.Row(level.Depth).Flag(level.Columns.Count, flag);
}

/// <summary>
/// One that the row's own statement does not answer. When first asked it is evaluated for a whole chunk of rows, by another statement
/// or by the evaluator; but a mark is resolved only for the row that needs it.
/// </summary>
internal sealed class OutsidePredicate(Level level, Formula formula) : Predicate
{
    private readonly bool isRowByRow = Dependencies.ReadsMark(formula);

    public override int Cost => isRowByRow ? 2 : 1;

    public override bool Holds(RowScope scope)
    {
        var (chunk, row) = scope.PlaceAt(level.Depth);
        if (!chunk.Answers.TryGetValue(this, out var answers))
        {
            chunk.Answers[this] = answers = new bool?[chunk.Count];
        }

        if (answers[row] is null)
        {
            var rows = isRowByRow ? [row] : Enumerable.Range(0, chunk.Count).ToArray();
            var holds = level.Reader.Test(formula, RowScope.ValuesOf(chunk, rows));
            for (var i = 0; i < rows.Length; i++)
            {
                answers[rows[i]] = holds[i];
            }
        }

        return answers[row] == true;
    }
}
