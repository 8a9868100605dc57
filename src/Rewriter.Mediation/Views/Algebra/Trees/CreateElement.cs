using System.Xml.XPath;
using Rewriter.Mediation.Nodes;
using Rewriter.Mediation.Views.Syntax;
using Rewriter.Trees;

namespace Rewriter.Mediation.Views.Algebra.Trees;

/// <summary>Adds to each binding a new element, whose children are what a variable is bound to. An attribute among them gives its text.</summary>
internal sealed class CreateElement(
    Operator input,
    ElementTemplate template,
    ImmutableArray<(string Prefix, string Uri)> namespaces,
    Variable? children,
    Variable output
) : Operator(input)
{
    public override Cursor<Binding>? First(Evaluation evaluation) =>
        Inputs[0].First(evaluation).Select(binding => binding.With(output, new Created(template, namespaces, children, binding)));

    public override string ToString() =>
        $"createElement {template.Name}{string.Concat(template.Attributes.Select(attribute => $" {attribute.Name}={attribute.Value}"))}"
        + $"{(children is null ? "" : $", {children}")} -> {output}";

    private sealed class Created(ElementTemplate template, ImmutableArray<(string, string)> namespaces, Variable? children, Binding binding)
        : Node
    {
        public override XPathNodeType Kind => XPathNodeType.Element;

        public override XmlName Name => template.Name;

        public override Cursor<Node>? Attributes() =>
            template.Attributes.IsEmpty
                ? null
                : Cursor
                    .Over(template.Attributes)
                    .Select(Node (attribute) => new Leaf(XPathNodeType.Attribute, attribute.Name, binding.TextOf(attribute.Value)));

        public override ImmutableArray<(string, string)> Namespaces => namespaces;

        public override Cursor<Node>? Down() =>
            children is null
                ? null
                : WithTextMerged(
                    binding[children]
                        .Items()
                        .Select(child =>
                            child.Kind == XPathNodeType.Attribute ? new Leaf(XPathNodeType.Text, XmlName.None, child.Text) : child
                        )
                );
    }
}
