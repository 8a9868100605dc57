using System.Xml.XPath;
using Rewriter.Mediation.Nodes;
using Rewriter.Mediation.Views.Syntax;

namespace Rewriter.Mediation.Views.Algebra;

/// <summary>A value for each of some variables. It shares all but the newest with the binding that it extends.</summary>
internal sealed class Binding
{
    private readonly string? name;
    private readonly Value? value;
    private readonly Binding? rest;

    // In place of a name and a value: all those of a partner in a join.
    private readonly Binding? partner;

    private Binding(string? name, Value? value, Binding? rest, Binding? partner = null) =>
        (this.name, this.value, this.rest, this.partner) = (name, value, rest, partner);

    public static Binding Empty { get; } = new(null, null, null);

    public Value this[Variable variable] => Find(variable.Name)!;

    public Binding With(Variable variable, Value value) => new(variable.Name, value, this);

    public Binding With(Binding other) => new(null, null, this, other);

    public Node NodeOf(Variable variable) => (Node)this[variable];

    public string TextOf(Operand operand) => operand is Literal literal ? literal.Text : NodeOf((Variable)operand).Text;

    private Value? Find(string variable)
    {
        for (var at = this; at is not null; at = at.rest)
        {
            if ((at.name == variable ? at.value : at.partner?.Find(variable)) is { } found)
            {
                return found;
            }
        }

        return null;
    }
}

/// <summary>Takes two bindings as equal if they agree on some variables: on the same element, or on equal texts.</summary>
internal sealed class Agreement(ImmutableArray<Variable> variables) : IEqualityComparer<Binding>
{
    public bool Equals(Binding? x, Binding? y)
    {
        foreach (var variable in variables)
        {
            if (!KeyOf(x!, variable).Equals(KeyOf(y!, variable)))
            {
                return false;
            }
        }

        return true;
    }

    public int GetHashCode(Binding binding)
    {
        var hash = default(HashCode);
        foreach (var variable in variables)
        {
            hash.Add(KeyOf(binding, variable));
        }

        return hash.ToHashCode();
    }

    private static object KeyOf(Binding binding, Variable variable) =>
        binding.NodeOf(variable) is var node && node.Kind == XPathNodeType.Element ? node : node.Text;
}
