using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Rewriter.Navigation.Fragments;
using Rewriter.Publishing.Reading;
using Rewriter.Transformation;
using Rewriter.Trees;

namespace Rewriter.Publishing.Lazy.Gathering;

/// <summary>Stamps rows for a fragment. With <paramref name="showsOrder"/> a stamp shows sort values, which the mapping may not publish.</summary>
internal sealed class RowStamps(bool showsOrder)
{
    private const int DigestBytes = 9;

    // System.Decimal would round a longer number.
    private const int LongestNumber = 27;

    private readonly Dictionary<TagNode, Column[]> versioned = [];

    /// <summary>All of a row that the mapping uses: enough to stamp it, and for any condition below it.</summary>
    public static Column[] Columns(TagNode node) =>
        [
            .. LazyNode
                .ColumnsUsed(KeptNode.Whole(node))
                .Union(node.Rows!.Order.Select(term => term.Column))
                .OrderBy(column => column.Ordinal),
        ];

    public RowStamp Of(RowValues row)
    {
        var (node, rows) = (row.Node, row.Node.Rows!);
        if (!versioned.TryGetValue(node, out var columns))
        {
            versioned[node] = columns = Columns(node);
        }

        var order = showsOrder && !rows.Key.IsEmpty ? Order(row) : [];
        return new(node.Id, rows.Key.IsEmpty ? "" : Digest(row, rows.Key), Digest(row, columns), order);
    }

    /// <summary>Negative if the first row comes first. NULLs come last in either direction.</summary>
    public static int Compare(RowStamp a, RowStamp b, ImmutableArray<SortTerm> order) =>
        order
            .Select(
                (term, i) =>
                    (a.Order[i], b.Order[i]) switch
                    {
                        ({ } x, { } y) => term.Descending ? y.CompareTo(x) : x.CompareTo(y),
                        var (x, y) => y.HasValue.CompareTo(x.HasValue),
                    }
            )
            .FirstOrDefault(difference => difference != 0);

    private static string Digest(RowValues row, IEnumerable<Column> columns)
    {
        var text = string.Concat(columns.Select(column => $"{(int)row[column].Class}{row[column].Raw?.Length}:{row[column].Raw}"));
        return Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, DigestBytes).Replace('+', '-');
    }

    // Text sorts by a collation that only the database knows.
    private static ImmutableArray<decimal?> Order(RowValues row)
    {
        var ranks = row
            .Node.Rows!.Order.Select(term => (IsNull: row[term.Column].Class == ValueClass.Null, Rank: Rank(row, term.Column)))
            .ToList();
        return ranks.All(one => one.IsNull || one.Rank is not null) ? [.. ranks.Select(one => one.Rank)] : [];
    }

    private static decimal? Rank(RowValues row, Column column) =>
        (row[column].Class, column.Kind, row.Text(column)) switch
        {
            (ValueClass.Integer or ValueClass.Real, _, var text) => Number(text),
            (ValueClass.Literal, ValueKind.Decimal, var text) => Number(text),
            (ValueClass.Literal, ValueKind.Date or ValueKind.Timestamp or ValueKind.TimestampWithZone, var text)
                when DateTime.TryParseExact(
                    text,
                    ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFK"],
                    CultureInfo.InvariantCulture,
                    DateTimeStyles.AdjustToUniversal,
                    out var moment
                ) => moment.Ticks,
            _ => null,
        };

    private static decimal? Number(string? text) =>
        text?.Length <= LongestNumber && decimal.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : null;
}
