using Rewriter.Mediation.Nodes;
using Rewriter.Mediation.Views.Syntax;

namespace Rewriter.Mediation.Views.Algebra.Trees;

/// <summary>For each binding, one more for each node that a path reaches from a variable.</summary>
internal sealed class GetDescendants(Operator input, Variable from, PathPattern path, Variable output) : Operator(input)
{
    private readonly PathAutomaton automaton = new(path);

    // A document has one root element, and of its children '_' rejects none.
    public override (Browsability, string) Cost =>
        Inputs[0] is Source && path is Label or Chain { Parts: [Label, Label { Name: null }] }
            ? base.Cost
            : (Browsability.Browsable, "it passes over the nodes that the path does not match");

    public override Cursor<Binding>? First(Evaluation evaluation) =>
        Inputs[0]
            .First(evaluation)
            .SelectMany(
                binding => automaton.Matches((SourceNode)binding[from], evaluation.Cancellation),
                (binding, node) => binding.With(output, node)
            );

    public override string ToString() => $"getDescendants {from}, {path} -> {output}";
}
