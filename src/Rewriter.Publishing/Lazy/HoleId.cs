using System.Globalization;
using System.Text;
using Rewriter.Navigation;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Trees;

namespace Rewriter.Publishing.Lazy;

/// <summary>
/// What a hole stands for, written out in full so that any source over the same mapping can fill it: the node's id, the number
/// of rows passed, and then values, each as its class, its length and its text. Parents that a list cannot tell apart give one id.
/// </summary>
/// <param name="Node">Whose rows, or whose mark's text.</param>
/// <param name="Scope">The row around them.</param>
/// <param name="Offset">How many rows come before; <see cref="Text"/> for a mark's text.</param>
/// <param name="After">The row just before, if its key says where to go on. That is cheaper than counting, and survives changes.</param>
internal readonly record struct HoleId(PlanNode Node, RowValues? Scope, long Offset = 0, RowValues? After = null)
{
    public const long Text = -1;

    public static string NodeOf(string id) =>
        id.IndexOf(' ', StringComparison.Ordinal) is var end and > 0 ? id[..end] : throw Lxp.UnknownHole();

    public static bool IsText(string id, PlanNode node) =>
        node.Node.Definition.Mark is not null && id.AsSpan(node.Node.Id.Length).StartsWith(" -", StringComparison.Ordinal);

    public static HoleId Parse(string id, PlanNode node)
    {
        try
        {
            var fields = id.Split(' ', 3);
            var (offset, rest) = (long.Parse(fields[1], CultureInfo.InvariantCulture), fields[2]);
            var values = new Dictionary<BoundColumn, Value>();
            foreach (var column in Columns(node, offset, withOrder: offset > 0).TakeWhile(_ => rest.Length > 0))
            {
                var colon = rest.IndexOf(':', StringComparison.Ordinal) + 1;
                var end = colon + int.Parse(rest[1..(colon - 1)], CultureInfo.InvariantCulture);
                (values[column], rest) = (new((ValueClass)(rest[0] - 'a'), rest[colon..end]), rest[end..]);
            }

            var scope = RowOf(offset == Text ? node.Node : node.Node.Parent, values);
            return new(node, scope, offset, offset > 0 && values.Count > node.Inputs.Length ? RowOf(node.Node, values) : null);
        }
        catch (Exception error) when (error is FormatException or OverflowException or ArgumentException or IndexOutOfRangeException)
        {
            throw Lxp.UnknownHole();
        }
    }

    public override string ToString()
    {
        var id = new StringBuilder(Node.Node.Id).Append(CultureInfo.InvariantCulture, $" {Offset} ");
        foreach (var (owner, column) in Columns(Node, Offset, After is not null))
        {
            var value = (After is not null && owner == Node.Node ? After : Scope!.Of(owner!))[column];
            id.Append(CultureInfo.InvariantCulture, $"{(char)('a' + (int)value.Class)}{value.Raw?.Length ?? 0}:{value.Raw}");
        }

        return id.ToString();
    }

    private static ImmutableArray<BoundColumn> Columns(PlanNode node, long offset, bool withOrder) =>
        offset == Text
            ?
            [
                .. node
                    .Node.MarkColumns.Values.Where(used => used.Owner is not null)
                    .OrderBy(used => (used.Owner!.Depth, used.Column.Ordinal)),
            ]
        : withOrder ? [.. node.Inputs, .. node.Node.Rows!.Order.Select(term => new BoundColumn(node.Node, term.Column))]
        : node.Inputs;

    private static RowValues? RowOf(TagNode? at, Dictionary<BoundColumn, Value> values) =>
        at?.Row?.Node is { } owner
            ? new(
                owner,
                RowOf(owner.Parent, values),
                [.. owner.Rows!.Columns.Select(column => values.GetValueOrDefault(new(owner, column)))]
            )
            : null;
}
