using Rewriter.Formulas;
using Rewriter.Publishing.Planning;
using Rewriter.Trees;
using Rewriter.Trees.Ties;

namespace Rewriter.Publishing.Statements;

/// <summary>
/// Prints a formula as a SQL condition. This file has the logic and the subqueries; <see cref="TestPrinter"/> has the values.
/// </summary>
/// <param name="dialect">That of the database which is to evaluate it.</param>
/// <param name="free">Prints a parameter, or a column of a row that the formula does not bind, as a primary expression.</param>
internal sealed class FormulaPrinter(Dialect dialect, Func<ColumnText, string> free)
{
    /// <summary>TRUE where the formula holds; elsewhere FALSE or NULL.</summary>
    public string Print(Formula formula)
    {
        // A user's SQL may have aliases like ours, as that of a rewritten mapping does, and would then capture what is passed to it.
        for (var prefix = "rw_"; ; prefix += "x")
        {
            var aliases = new Aliases(prefix);
            var sql = new Scope(dialect, free, aliases, Bound.May).Print(formula);
            if (!aliases.MayBeCaptured)
            {
                return sql;
            }
        }
    }

    /// <summary>TRUE or FALSE, never NULL.</summary>
    public string PrintFlag(Formula formula) => $"(({Print(formula)}) IS TRUE)";

    /// <summary>
    /// Whether a <c>where</c> may be one that was printed for a <see cref="Preceded"/>, and so is best run once for each parent.
    /// </summary>
    public static bool AsksPositions(BoundSql? where) =>
        where?.Template.Text.Contains(" AS MATERIALIZED (", StringComparison.Ordinal) == true;

    private sealed class Aliases(string prefix)
    {
        private readonly HashSet<string> userSql = [];
        private int count;

        public bool MayBeCaptured => count > 0 && userSql.Any(Mentions);

        public string Next() => $"{prefix}{++count}";

        public void Note(BoundSql sql) => userSql.Add(sql.Template.Text);

        private bool Mentions(string sql) => sql.ToLowerInvariant().Split(prefix).Skip(1).Any(rest => rest is [>= '0' and <= '9', ..]);
    }

    /// <summary>A place in the formula: how its columns print, and which way it may err where a subquery cannot be written.</summary>
    private sealed record Scope(Dialect Dialect, Func<ColumnText, string> Column, Aliases Aliases, Bound Leeway)
    {
        // SQLite joins at most 64 tables.
        private const int MostJoined = 16;

        /// <summary>The alias of each k-th sibling that an enclosing FROM clause has found already.</summary>
        private ImmutableDictionary<Preceded, string> Joined { get; init; } = ImmutableDictionary<Preceded, string>.Empty;

        private string Unknown => Sql.Of(Leeway == Bound.May);

        public string Print(Formula formula) =>
            formula switch
            {
                Constant constant => Sql.Of(constant.Value),
                And and => Sql.All(and.Operands.Select(Print)),
                Or or => Sql.Any(or.Operands.Select(Print)),
                Not not => Negated(not.Operand),
                NotNull(var text) => Dialect.IsNull(Column(text), text.Column, negated: true),
                Test test => new TestPrinter(Dialect, Column).Print(test),
                OneOf oneOf => new TestPrinter(Dialect, Column).Print(oneOf),
                WhereHolds where => where.Node.Where is null
                    ? Sql.True
                    : $"({where.Node.Where.Render(Arguments(where.Node.Where, where.Scope))})",
                Exists exists => CanRead(exists.Row) ? $"EXISTS (SELECT 1 {Rows(exists.Row, exists.Body, out _)})" : Unknown,
                AtLeast atLeast => atLeast.Tallies.SelectMany(tally => tally.Rows).All(CanRead)
                    ? $"{Sql.Sum(atLeast.Tallies.Select(tally => Count([.. tally.Rows], tally.Filter, atLeast.Count)))} >= {Sql.Number(atLeast.Count)}"
                    : Unknown,
                Preceded preceded => CanRead(preceded.Sibling) ? Print(preceded) : Unknown,
                _ => throw new ArgumentOutOfRangeException(nameof(formula)),
            };

        private static bool CanRead(Row row) => !row.Node.Rows!.Query.NeedsValues;

        private string Negated(Formula operand)
        {
            var inner = this with { Leeway = Leeway == Bound.May ? Bound.Sure : Bound.May };
            return operand switch
            {
                NotNull(var text) => Dialect.IsNull(Column(text), text.Column),

                // Only in this form does it become an anti-join.
                Exists exists when CanRead(exists.Row) => $"NOT {inner.Print(exists)}",
                _ => Sql.Not(inner.Print(operand)),
            };
        }

        private Func<BoundColumn, string> Arguments(BoundSql sql, Row? scope)
        {
            Aliases.Note(sql);
            return argument =>
                Dialect.Passed(Column(new(argument.Owner is null ? null : scope!.Of(argument.Owner), argument.Column)), argument.Column);
        }

        // FROM … WHERE …: the row's query under its parent, filtered. The siblings that places are counted by come first, so that
        // each is found once and not for every row.
        private string Rows(Row row, Formula filter, out Scope inside)
        {
            var (query, alias, outside) = (row.Node.Rows!.Query, Aliases.Next(), Column);
            var argument = Arguments(query, row.Outer);
            var untied = Dialect.WantsTiesOutside ? UntiedQuery.Of(query) : null;
            var ties = untied?.Ties.Select(tie => $"{alias}.{tie.Alias} = {argument(tie.Parent)}") ?? [];
            var places = filter
                .Parts()
                .OfType<Preceded>()
                .Where(place => place.Row == row && DependsOnParentAlone(place))
                .Distinct()
                .Take(MostJoined)
                .Select(place => KeyValuePair.Create(place, Aliases.Next()))
                .ToList();
            inside = this with
            {
                Column = text => row.Equals(text.Row) ? $"{alias}.{Dialect.Name(text.Column.Name)}" : outside(text),
                Joined = Joined.RemoveRange(Joined.Keys.Where(place => place.Free.Contains(row))).SetItems(places),
            };
            var joins = string.Concat(places.Select(place => $" LEFT JOIN ({Kth(place.Key)}) AS {place.Value} ON TRUE"));
            var first = places.Count == 0 ? "" : $"(SELECT 1) AS {Aliases.Next()}{joins} CROSS JOIN ";
            var from = $"FROM {first}({untied?.Render(argument) ?? query.Render(argument)}) AS {alias}";
            return Sql.All(ties.Append(inside.Print(filter))) is not Sql.True and var condition ? $"{from} WHERE {condition}" : from;
        }

        // Such a sibling is printed apart from its test, where it is not known which way an unreadable subquery in it should err.
        private static bool DependsOnParentAlone(Preceded place) =>
            place.Sibling.Outer == place.Row.Outer
            && place.Filter.Free.IsSubsetOf(place.Sibling.Chain)
            && CanRead(place.Sibling)
            && !Dependencies.Queried(place.Filter).Any(node => node.Rows!.Query.NeedsValues);

        // Counts no further than is asked. Each sum is over a column of its own subquery, or it might belong to an outer query.
        private string Count(ReadOnlySpan<Row> rows, Formula filter, long enough)
        {
            switch (rows)
            {
                case []:
                    return $"CASE WHEN {Print(filter)} THEN 1 ELSE 0 END";
                case [var last]:
                    return $"(SELECT count(*) FROM (SELECT 1 {Rows(last, filter, out _)} LIMIT {Sql.Number(enough)}) AS {Aliases.Next()})";
                default:
                    var from = Rows(rows[0], Formula.True, out var inside);
                    return $"(SELECT coalesce(sum(n), 0) FROM (SELECT {inside.Count(rows[1..], filter, enough)} AS n {from}) AS {Aliases.Next()})";
            }
        }

        // k rows come before this one if the k-th does. That row depends only on the parent, and MATERIALIZED has it found once.
        private string Print(Preceded place)
        {
            if (Joined.TryGetValue(place, out var joined))
            {
                return $"{joined}.found = 1 AND {ComesBefore(joined, place)}";
            }

            var kth = Aliases.Next();
            return $"EXISTS (WITH {kth} AS MATERIALIZED ({Kth(place)}) SELECT 1 FROM {kth} WHERE {ComesBefore(kth, place)})";
        }

        private string Kth(Preceded place)
        {
            var order = place.Sibling.Node.Rows!.Order;
            var from = Rows(place.Sibling, place.Filter, out var inside);
            string Sibling(Column column) => inside.Column(new(place.Sibling, column));
            var columns = string.Concat(order.Select(term => $", {Sibling(term.Column)} AS c{term.Column.Ordinal}"));
            var sort = order.IsEmpty ? "" : $" ORDER BY {Dialect.OrderBy(order, Sibling, place.FromEnd)}";
            return $"SELECT 1 AS found{columns} {from}{sort} LIMIT 1 OFFSET {Sql.Number(place.Count - 1)}";
        }

        // The first column in which the two differ decides, and NULL is last.
        private string ComesBefore(string kth, Preceded place)
        {
            var cases = place
                .Sibling.Node.Rows!.Order.Select(term =>
                {
                    var (theirs, ours) = ($"{kth}.c{term.Column.Ordinal}", Column(new(place.Row, term.Column)));
                    var (left, right) = (Dialect.Comparand(theirs, term.Column), Dialect.Comparand(ours, term.Column));
                    var before = $"{left} {(term.Descending == place.FromEnd ? "<" : ">")} {right}";
                    var laterIsNull = Dialect.IsNull(place.FromEnd ? theirs : ours, term.Column);
                    return $"WHEN {left} IS DISTINCT FROM {right} THEN coalesce({before}, {laterIsNull})";
                })
                .ToList();
            return cases.Count == 0 ? Sql.Of(place.WithTies) : $"CASE {string.Join(' ', cases)} ELSE {Sql.Of(place.WithTies)} END";
        }
    }
}
