using Rewriter.Mediation.Nodes;
using Rewriter.Mediation.Views.Syntax;

namespace Rewriter.Mediation.Views.Algebra.Lists;

/// <summary>The texts by which a binding finds its partners: a variable's own, or those that paths reach from it, one after the other.</summary>
internal sealed record JoinKey(Variable Variable, ImmutableArray<PathAutomaton> Paths)
{
    public string[] TextsOf(Binding binding, CancellationToken cancellation) =>
        Paths.IsEmpty ? [binding.NodeOf(Variable).Text] : TextsBelow((SourceNode)binding[Variable], cancellation);

    public override string ToString() => Paths.IsEmpty ? $"{Variable}" : $"{Variable} {string.Join('.', Paths.Select(path => path.Path))}";

    private string[] TextsBelow(SourceNode start, CancellationToken cancellation) =>
        [
            .. Paths
                .Aggregate((Cursor<SourceNode>?)Cursor.Only(start), (nodes, path) =>
                    nodes.SelectMany(node => path.Matches(node, cancellation))
                )
                .Items()
                .Select(node => node.Text),
        ];
}

/// <summary>
/// The pairs that share a key, in the order of nested loops. The right side is indexed as it is read, and read only until the next
/// partner is found; so the first pair comes early, and all of them take time in proportion to the input and the output.
/// </summary>
internal sealed class Join(Operator left, JoinKey leftKey, Operator right, JoinKey rightKey) : Operator(left, right)
{
    /// <summary>The equality's variable on the right side, if its source may be told the left side's values.</summary>
    public Variable? Receiver { get; init; }

    public override (Browsability, string) Cost => (Browsability.Browsable, "it passes over the bindings that have no partner");

    public override Cursor<Binding>? First(Evaluation evaluation)
    {
        var (outer, inner) = (Inputs[0].First(evaluation), new InnerLoop(Inputs[1], evaluation));
        if (Receiver is not null && evaluation.JoinValues.AreWanted(Receiver) && FewKeys(outer, evaluation) is { } keys)
        {
            if (keys.Count == 0)
            {
                return null;
            }

            evaluation.JoinValues.Pass(Receiver, keys);
        }

        var index = new PartnerIndex(inner, binding => rightKey.TextsOf(binding, evaluation.Cancellation));
        return outer is null || inner.IsEmpty
            ? null
            : outer.SelectMany(
                binding => index.Partners(leftKey.TextsOf(binding, evaluation.Cancellation), 0),
                (binding, partner) => binding.With(partner)
            );
    }

    public override string ToString() => $"join {leftKey} = {rightKey}";

    // Null if the list is long: looking further would delay the first pair, and the source would be read whole anyway.
    private SortedSet<string>? FewKeys(Cursor<Binding>? outer, Evaluation evaluation)
    {
        var keys = new SortedSet<string>(StringComparer.Ordinal);
        foreach (var (index, binding) in outer.Items().Index())
        {
            var texts = leftKey.TextsOf(binding, evaluation.Cancellation);
            keys.UnionWith(texts);
            if (Math.Max(index + 1, keys.Count) > Limits.JoinValues || texts.Any(text => text.Length > Limits.JoinValueLength))
            {
                return null;
            }
        }

        return keys;
    }

    private sealed class PartnerIndex(InnerLoop inner, Func<Binding, string[]> keysOf)
    {
        private readonly Dictionary<string, List<int>> places = [];
        private int indexed;

        public Cursor<Binding>? Partners(string[] keys, int from)
        {
            int? found;
            while ((found = Known(keys, from)) is null && keys.Length > 0 && IndexOneMore()) { }

            return found is { } place ? new Partner(this, keys, place, inner.At(place)!) : null;
        }

        private int? Known(string[] keys, int from)
        {
            int? first = null;
            foreach (var key in keys)
            {
                first = Known(key, from) is { } place && !(first < place) ? place : first;
            }

            return first;
        }

        private int? Known(string key, int from)
        {
            if (!this.places.TryGetValue(key, out var places))
            {
                return null;
            }

            var at = places.BinarySearch(from);
            return at >= 0 ? from
                : ~at < places.Count ? places[~at]
                : null;
        }

        private bool IndexOneMore()
        {
            if (inner.At(indexed) is not { } binding)
            {
                return false;
            }

            foreach (var key in keysOf(binding))
            {
                (this.places.TryGetValue(key, out var places) ? places : this.places[key] = []).Add(indexed);
            }

            indexed++;
            return true;
        }
    }

    private sealed class Partner(PartnerIndex index, string[] keys, int place, Binding binding) : Cursor<Binding>(binding)
    {
        public override Cursor<Binding>? Right() => index.Partners(keys, place + 1);
    }
}
