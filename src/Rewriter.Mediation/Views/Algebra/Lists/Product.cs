using Rewriter.Mediation.Nodes;

namespace Rewriter.Mediation.Views.Algebra.Lists;

/// <summary>Each binding on the left with each on the right, in the order of nested loops.</summary>
internal sealed class Product(Operator left, Operator right) : Operator(left, right)
{
    public override Cursor<Binding>? First(Evaluation evaluation)
    {
        var (outer, inner) = (Inputs[0].First(evaluation), new InnerLoop(Inputs[1], evaluation));
        return outer is null || inner.IsEmpty ? null : outer.SelectMany(binding => Round(binding, inner, 0));
    }

    public override string ToString() => "product";

    private static Cursor<Binding>? Round(Binding outer, InnerLoop inner, int index) =>
        inner.At(index) is { } partner ? Cursor.Of(outer.With(partner), () => Round(outer, inner, index + 1)) : null;
}
