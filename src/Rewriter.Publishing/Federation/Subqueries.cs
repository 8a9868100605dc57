using Rewriter.Formulas;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Statements;

namespace Rewriter.Publishing.Federation;

/// <summary>Evaluates quantifiers: reads their rows for a batch of parents, and has the rest of the condition tested on each.</summary>
internal sealed class Subqueries(NodeReader reader, Func<Formula, IReadOnlyList<Assignment>, bool[]> holds)
{
    // A comparison of two lists pairs each row of one with each of the other; only so many pairs are held at once.
    private const int MostPairs = 8192;

    private readonly Dictionary<(Row, Formula, long?), Split> splits = [];

    public bool[] AtLeast(IEnumerable<Tally> tallies, long count, IReadOnlyList<Assignment> batch)
    {
        var missing = Enumerable.Repeat(count, batch.Count).ToArray();
        foreach (var tally in tallies)
        {
            Count([.. tally.Rows], tally.Filter, count, batch.Index(), missing);
        }

        return [.. missing.Select(left => left <= 0)];
    }

    public bool[] Preceded(Preceded preceded, IReadOnlyList<Assignment> batch)
    {
        // If the filter reads only the sibling, all rows under one parent can share the counts.
        var isShared = preceded.Filter.Free.IsSubsetOf(preceded.Sibling.Chain);
        var groups = batch
            .Index()
            .GroupBy(entry => isShared ? entry.Item[preceded.Row.Outer] : (object)entry.Item, ReferenceEqualityComparer.Instance)
            .ToList();
        var lists = Read(SplitOf(preceded.Sibling, Formula.True, null), preceded.Sibling, [.. groups.Select(group => group.First().Item)]);
        var passes = holds(
            preceded.Filter,
            [.. groups.SelectMany((group, i) => lists[i].Select(row => group.First().Item.With(preceded.Sibling, row)))]
        );
        var (results, offset) = (new bool[batch.Count], 0);
        foreach (var (group, siblings) in groups.Zip(lists))
        {
            var counts = CountsBefore(preceded, siblings.Zip(passes.AsSpan(offset, siblings.Count).ToArray()));
            offset += siblings.Count;
            foreach (var (index, rows) in group)
            {
                results[index] = counts.GetValueOrDefault(SortKey(preceded.Row, rows[preceded.Row]!)) >= preceded.Count;
            }
        }

        return results;
    }

    private static Dictionary<ValueList<Value>, long> CountsBefore(Preceded preceded, IEnumerable<(RowValues Row, bool Passes)> siblings)
    {
        var (counts, before) = (new Dictionary<ValueList<Value>, long>(), 0L);
        foreach (var ties in (preceded.FromEnd ? siblings.Reverse() : siblings).GroupBy(sibling => SortKey(preceded.Sibling, sibling.Row)))
        {
            var after = before + ties.Count(sibling => sibling.Passes);
            (counts[ties.Key], before) = (preceded.WithTies ? after : before, after);
        }

        return counts;
    }

    private static ValueList<Value> SortKey(Row row, RowValues values) => [.. row.Node.Rows!.Order.Select(term => values[term.Column])];

    // Takes one from `missing` for each combination of rows that passes, and leaves an entry alone once it lacks nothing.
    private void Count(
        ImmutableArray<Row> rows,
        Formula filter,
        long enough,
        IEnumerable<(int Index, Assignment Rows)> candidates,
        long[] missing
    )
    {
        foreach (var chunk in candidates.Where(candidate => missing[candidate.Index] > 0).Chunk(MostPairs))
        {
            Assignment[] batch = [.. chunk.Select(candidate => candidate.Rows)];
            if (rows is [var row, .. var inner])
            {
                var split = SplitOf(row, filter, inner.IsEmpty ? enough : null);
                var pairs = chunk
                    .Zip(Read(split, row, batch))
                    .SelectMany(entry =>
                        entry
                            .Second.TakeWhile(_ => missing[entry.First.Index] > 0)
                            .Select(values => (entry.First.Index, entry.First.Rows.With(row, values)))
                    );
                Count(inner, split.Rest, enough, pairs, missing);
            }
            else
            {
                foreach (var ((index, _), passes) in chunk.Zip(holds(filter, batch)))
                {
                    missing[index] -= passes ? 1 : 0;
                }
            }
        }
    }

    private IReadOnlyList<RowValues>[] Read(Split split, Row row, Assignment[] batch)
    {
        var parents = batch.Select(rows => rows[row.Outer]).ToList();
        if (row.Outer is null)
        {
            var all = split.Unnested ??= reader.Read(split.Request, [null])[0];
            return [.. parents.Select(_ => all)];
        }

        var distinct = parents.Distinct<RowValues?>(ReferenceEqualityComparer.Instance).ToList();
        var lists = distinct
            .Zip(reader.Read(split.Request, distinct))
            .ToDictionary(pair => (object)pair.First!, pair => pair.Second, ReferenceEqualityComparer.Instance);
        return [.. parents.Select(parent => lists[parent!])];
    }

    // The row's own database takes each conjunct that it can decide from the row and those around it.
    private Split SplitOf(Row row, Formula filter, long? enough)
    {
        if (!splits.TryGetValue((row, filter, enough), out var split))
        {
            var isOwn = Logic
                .Conjuncts(filter)
                .ToLookup(conjunct => conjunct.Free.IsSubsetOf(row.Chain) && Dependencies.IsLocal(conjunct, row.Node));
            var request = new RowRequest(row.Node)
            {
                Condition = Logic.And(isOwn[true]).Rename(row.Onto(row.Node.Row)),
                Limit = isOwn[false].Any() ? null : enough,
            };
            splits[(row, filter, enough)] = split = new(request, Logic.And(isOwn[false]));
        }

        return split;
    }

    private sealed record Split(RowRequest Request, Formula Rest)
    {
        /// <summary>The rows of a query that has no row around it, which are the same for every batch.</summary>
        public IReadOnlyList<RowValues>? Unnested { get; set; }
    }
}
