using Rewriter.Analysis.Normalization;
using Rewriter.Formulas;
using Rewriter.Trees;

namespace Rewriter.Analysis.Selections;

/// <summary>
/// Counts a selection's items in formulas. An item is preceded by those in earlier rows of a query above it,
/// and within the same rows by those of earlier nodes of the tree.
/// </summary>
internal sealed class DocumentOrder
{
    // Each match is compared with every other.
    private const int MostMatches = 64;
    private const int MostSplits = 8;

    // Ranged rows have positive copies, so this one is free until the formula is renamed.
    private const int SiblingCopy = int.MinValue;

    private readonly Selection items;

    private DocumentOrder(Selection items) => this.items = items;

    /// <summary>Whether the matches are nodes in sight, and no node can be two of them.</summary>
    public static bool IsCountable(Selection items) =>
        items.IsOrdered
        && items.Matches.All(match => match.At.IsCountable)
        && items.Matches.SelectMany(match => match.At.Rows).Distinct().GroupBy(row => row.Node).All(rows => rows.Count() == 1);

    /// <summary>Null if the order is not known. That of one element's attributes is up to the engine.</summary>
    public static DocumentOrder? Of(Selection items) =>
        items.Matches.Count <= MostMatches
        && IsCountable(items)
        && items.Matches.Where(match => IsAttribute(match.At)).GroupBy(match => match.At.Parent).All(attributes => attributes.Count() == 1)
            ? new(items)
            : null;

    /// <summary>Whether there are at least so many of these matches, over their rows that <paramref name="fixedRows"/> lacks.</summary>
    public static Truth Count(Selection items, IEnumerable<Match> matches, IEnumerable<Row> fixedRows, long count)
    {
        var tallies = matches.Select(match => (Rows: items.Ranged(match.At).Except(fixedRows).Reverse().ToList(), match.When)).ToList();
        return Truth.True
            & new Truth(
                Logic.AtLeast(tallies.Select(tally => new Tally([.. tally.Rows], tally.When.May)), count),
                Logic.AtLeast(tallies.Select(tally => new Tally([.. tally.Rows], tally.When.Sure)), count)
            );
    }

    public Truth HasBefore(Cursor item, long count, bool fromEnd)
    {
        var rows = items.Ranged(item).ToList();
        var earlier = items.Matches.Where(match => Math.Sign(Compare(match.At, item)) == (fromEnd ? 1 : -1)).ToList();
        Truth InRows(long some) => some == 0 ? Truth.True : Truth.Any(rows.Select(row => InEarlierRows(row, some, fromEnd)));
        Truth Split(long inNodes) => Count(items, earlier, rows, inNodes) & InRows(count - inNodes);

        var splitsAll = count <= MostSplits || earlier.Count == 0 || rows.Count == 0;
        var counted = Truth.Any(
            count <= MostSplits ? Enumerable.Range(0, (int)count + 1).Select(some => Split(some)) : [Split(0), Split(count)]
        );

        // Earlier rows are counted level by level, which misses items where a row holds several or they add up across levels.
        var isComplete =
            count == 1
            || (
                splitsAll
                && rows switch
                {
                    [] => true,
                    [var row] => items.Matches.Where(match => match.At.Rows.Contains(row)).All(match => match.At == item),
                    _ => false,
                }
            );
        return isComplete ? counted : new(HasBefore(item, 1, fromEnd).May, counted.Sure);
    }

    private static bool IsAttribute(Cursor cursor) =>
        cursor.Part == Part.Nil || cursor is { Part: Part.Self, Node.Kind: TagKind.Attribute };

    // An element, then its attribute, then its content.
    private static int Compare(Cursor one, Cursor other)
    {
        static int[] Indexes(Cursor cursor) =>
            [
                .. cursor
                    .Ancestors.Prepend(cursor)
                    .Reverse()
                    .Select(level =>
                        IsAttribute(level) ? -1
                        : level.Part == Part.Self ? level.Node.Index
                        : 0
                    ),
            ];

        return Indexes(one).SequenceCompareTo(Indexes(other));
    }

    private Truth InEarlierRows(Row row, long count, bool fromEnd)
    {
        var sibling = new Row(row.Node, row.Outer, SiblingCopy);
        var holds = Truth
            .Any(
                items
                    .Matches.Where(match => match.At.Rows.Contains(row))
                    .Select(match => match.When.Exists(match.At.Rows.TakeWhile(inner => inner != row)))
            )
            .Rename(row.Onto(sibling));

        // Without a key rows can be equal, and any of them may be written first.
        var hasTies = row.Node.Rows!.Key.IsEmpty;
        Formula Before(Formula filter, bool withTies) =>
            filter == Formula.False ? filter : new Preceded(row, sibling, filter, count + (withTies ? 1 : 0), fromEnd, withTies);

        return new(Before(holds.May, hasTies), Before(holds.Sure, withTies: false));
    }
}
