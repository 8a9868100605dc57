using Rewriter.Mediation.Nodes;

namespace Rewriter.Mediation.Views.Algebra;

/// <summary>How much of its sources a navigation may have to read. The greater the number, the worse.</summary>
internal enum Browsability
{
    /// <summary>A fixed number of source navigations for each of the client's.</summary>
    BoundedBrowsable = 0,

    /// <summary>Perhaps only a little, but the data decides.</summary>
    Browsable = 1,

    /// <summary>A whole list, whatever the data.</summary>
    Unbrowsable = 2,
}

/// <summary>An operator of the XMAS algebra, as a lazy mediator: it maps lists of bindings to a list of bindings, one step at a time.</summary>
internal abstract class Operator(params ImmutableArray<Operator> inputs)
{
    public ImmutableArray<Operator> Inputs { get; } = inputs;

    /// <summary>Its own class, whatever its inputs do, and the reason.</summary>
    public virtual (Browsability Class, string Reason) Cost =>
        (Browsability.BoundedBrowsable, "each step of the client is a few steps in a source");

    /// <summary>Goes down to the first binding of its output.</summary>
    public abstract Cursor<Binding>? First(Evaluation evaluation);

    /// <summary>The operator as a line of a plan.</summary>
    public abstract override string ToString();
}

/// <summary>One navigation of a view.</summary>
/// <param name="DocumentOf">A source's document node, the same every time; null if nothing in it matters.</param>
/// <param name="JoinValues">Where a join leaves its values for a source that is not opened yet.</param>
/// <param name="Cancellation">Stops it.</param>
internal sealed record Evaluation(Func<string, SourceNode?> DocumentOf, JoinValues JoinValues, CancellationToken Cancellation);
