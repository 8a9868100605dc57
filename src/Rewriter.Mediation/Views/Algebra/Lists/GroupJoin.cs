using Rewriter.Mediation.Nodes;
using Rewriter.Mediation.Views.Syntax;

namespace Rewriter.Mediation.Views.Algebra.Lists;

/// <summary>The join of two groupings of one list by the same keys. Both have the same groups in the same order, so it walks them in step.</summary>
internal sealed class GroupJoin(Operator left, Operator right, Grouping grouping, Variable list) : Operator(left, right)
{
    public override Cursor<Binding>? First(Evaluation evaluation) => InStep(Inputs[0].First(evaluation), Inputs[1].First(evaluation));

    public override string ToString() => $"join on the same {grouping}";

    private Cursor<Binding>? InStep(Cursor<Binding>? one, Cursor<Binding>? other) =>
        one is null ? null : Cursor.Of(one.Current.With(list, other!.Current[list]), () => InStep(one.Right(), other.Right()));
}
