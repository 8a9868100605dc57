using System.Xml.XPath;
using Rewriter.Mediation.Nodes;
using Rewriter.Mediation.Views.Syntax;
using Rewriter.Trees;

namespace Rewriter.Mediation.Views.Algebra.Trees;

/// <summary>Adds to each binding one list, made of nodes, lists and fixed texts.</summary>
internal sealed class Concatenate(Operator input, ImmutableArray<Operand> parts, Variable output) : Operator(input)
{
    public override Cursor<Binding>? First(Evaluation evaluation) =>
        Inputs[0].First(evaluation).Select(binding => binding.With(output, new Joined(parts, binding)));

    public override string ToString() => $"concatenate {string.Join(", ", parts)} -> {output}";

    private static Value ValueOf(Operand part, Binding binding) =>
        part is Variable variable ? binding[variable] : new Leaf(XPathNodeType.Text, XmlName.None, binding.TextOf(part));

    private sealed class Joined(ImmutableArray<Operand> parts, Binding binding) : Value
    {
        public override Cursor<Node>? Items() => From(0);

        private Place? From(int part)
        {
            for (; part < parts.Length; part++)
            {
                if (ValueOf(parts[part], binding).Items() is { } first)
                {
                    return new(this, part, first);
                }
            }

            return null;
        }

        private sealed class Place(Joined list, int part, Cursor<Node> at) : Cursor<Node>(at.Current)
        {
            public override Cursor<Node>? Right() => at.Right() is { } next ? new Place(list, part, next) : list.From(part + 1);
        }
    }
}
