using Rewriter.Mediation.Nodes;
using Rewriter.Mediation.Views.Syntax;

namespace Rewriter.Mediation.Views.Algebra.Lists;

/// <summary>The bindings on the left that agree with none on the right.</summary>
internal sealed class Difference(Operator left, Operator right, ImmutableArray<Variable> shared) : Operator(left, right)
{
    public override (Browsability, string) Cost =>
        (Browsability.Unbrowsable, "only the whole of its second input shows that a binding is not there");

    public override Cursor<Binding>? First(Evaluation evaluation)
    {
        var excluded = Inputs[1].First(evaluation).Items().ToHashSet(new Agreement(shared));
        return Inputs[0].First(evaluation).Where(binding => !excluded.Contains(binding));
    }

    public override string ToString() => $"difference {{{string.Join(' ', shared)}}}";
}
