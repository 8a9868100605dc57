using Rewriter.Mediation.Nodes;
using Rewriter.Mediation.Views.Syntax;

namespace Rewriter.Mediation.Views.Algebra.Trees;

/// <summary>One binding for each group: its first, and the list of what a variable is bound to in all of them.</summary>
internal sealed class GroupBy(Operator input, Grouping grouping, Variable item, Variable output) : Operator(input)
{
    public override (Browsability, string) Cost =>
        grouping.Keys.IsEmpty ? base.Cost : (Browsability.Browsable, "it passes over the bindings of other groups");

    // Without keys there is one group whatever the input, so the root of a view is had without asking any source.
    public override Cursor<Binding>? First(Evaluation evaluation) =>
        grouping.Keys.IsEmpty
            ? Cursor.Only(Binding.Empty.With(output, new Whole(() => new Members(Inputs[0].First(evaluation), item).Items())))
            : grouping
                .Groups(Inputs[0].First(evaluation), keepsMembers: true)
                .Select(members => members.Current.With(output, new Members(members, item)));

    public override string ToString() => $"groupBy {grouping}, {item} -> {output}";

    private sealed class Members(Cursor<Binding>? first, Variable item) : Value
    {
        public override Cursor<Node>? Items() => first.SelectMany(member => member[item].Items());
    }

    // Its first cursor holds what sorts and joins have read, so entering the list again does not repeat them.
    private sealed class Whole(Func<Cursor<Node>?> start) : Value
    {
        private readonly Lazy<Cursor<Node>?> first = new(start, LazyThreadSafetyMode.PublicationOnly);

        public override Cursor<Node>? Items() => first.Value;
    }
}
