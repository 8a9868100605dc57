using Rewriter.Formulas;
using Rewriter.Trees;

namespace Rewriter.Publishing.Statements;

/// <summary>
/// Prints a formula as a SQL condition. This file has the logic and the subqueries; <see cref="TestPrinter"/> has the values.
/// </summary>
/// <param name="context">That of the statement which is to evaluate it.</param>
/// <param name="free">Prints a parameter, or a column of a row that the formula does not bind, as a primary expression.</param>
internal sealed class FormulaPrinter(SqlContext context, Func<ColumnText, string> free)
{
    /// <summary>TRUE where the formula holds; elsewhere FALSE or NULL.</summary>
    public string Print(Formula formula)
    {
        var count = 0;
        return new Scope(context, free, () => context.Aliases[$"{++count}"], Bound.May).Print(formula);
    }

    /// <summary>Whether its SQL holds SQL of the user's.</summary>
    public static bool HasUserSql(Formula formula) => formula.Parts().Any(part => part is Exists or AtLeast or Preceded or WhereHolds);

    /// <summary>A place in the formula: how its columns print, and which way it may err where a subquery cannot be written.</summary>
    private sealed record Scope(SqlContext Context, Func<ColumnText, string> Column, Func<string> NewAlias, Bound Leeway)
    {
        // Some databases join at most 64 tables.
        private const int MostJoined = 16;

        /// <summary>The alias of each k-th sibling that an enclosing FROM clause has found already.</summary>
        private ImmutableDictionary<Preceded, string> Joined { get; init; } = ImmutableDictionary<Preceded, string>.Empty;

        /// <summary>The rows of the subqueries around this place. Unlike the others, they may fail their node's <c>where</c>.</summary>
        private ImmutableHashSet<Row> Quantified { get; init; } = [];

        private Dialect Dialect => Context.Dialect;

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
                WhereHolds { Node.Where: null } => Sql.True,
                WhereHolds { Node.Rows: not null } where => WhereOf(where.Node, where.Scope),
                WhereHolds where => Guarded(where, where.Node, where.Scope, WhereOf(where.Node, where.Scope), Sql.False),
                Exists(var row, var body) => CanRead(row)
                    ? Guarded(formula, row.Node, row.Outer, $"EXISTS ({Dialect.Print(Rows(row, body, _ => new(["1"], null)))})", Sql.False)
                    : Unknown,
                AtLeast atLeast => atLeast.Tallies.SelectMany(tally => tally.Rows).All(CanRead)
                    ? Sql.Sum(atLeast.Tallies.Select(tally => Count([.. tally.Rows], tally.Filter, atLeast)))
                        + $" >= {Sql.Number(atLeast.Count)}"
                    : Unknown,
                Preceded preceded => CanRead(preceded.Sibling) ? Print(preceded) : Unknown,
                _ => throw new ArgumentOutOfRangeException(nameof(formula)),
            };

        private static bool CanRead(Row row) => !row.Node.Rows!.Query.Facts.NeedsValues;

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

        private string WhereOf(TagNode node, Row? scope) => $"({Dialect.Print(node.Where!, Arguments(scope))})";

        // A node's SQL, run only where the document would reach the node. Elsewhere its value does not matter.
        private string Guarded(Formula part, TagNode node, Row? scope, string sql, string otherwise)
        {
            var guards = FilterInPlace
                .GuardsOf(node)
                .Where(guard => FilterInPlace.MayFail(part) && (guard.Rows is null || Quantified.Contains(scope!)))
                .Select(guard => $"WHEN {Sql.Not(WhereOf(guard, scope))} THEN {otherwise} ");
            return string.Concat(guards) is { Length: > 0 } cases ? $"CASE {cases}ELSE {sql} END" : sql;
        }

        private Func<BoundColumn, string> Arguments(Row? scope) =>
            argument =>
                Dialect.Passed(Column(new(argument.Owner is null ? null : scope!.Of(argument.Owner), argument.Column)), argument.Column);

        // The row's query under its parent, filtered; `head` gives the rest of the SELECT. The siblings that positions are counted by
        // come first in the FROM clause, so that each is found once and not for every row.
        private Select Rows(Row row, Formula filter, Func<Scope, Select> head, bool nests = false)
        {
            var (query, argument, outside) = (row.Node.Rows!.Query, Arguments(row.Outer), Column);
            var rows = new Wrapping(Context, NewAlias(), hidesNames: nests || HasUserSql(filter));
            var places = filter
                .Parts()
                .OfType<Preceded>()
                .Where(place => place.Row == row && DependsOnParentAlone(place))
                .Distinct()
                .Take(MostJoined)
                .Select(place => KeyValuePair.Create(place, NewAlias()))
                .ToList();
            var inside = this with
            {
                Column = text => row.Equals(text.Row) ? rows[text.Column] : outside(text),
                Joined = Joined.RemoveRange(Joined.Keys.Where(place => place.Free.Contains(row))).SetItems(places),
                Quantified = Quantified.Add(row),
            };

            var conjuncts = Logic.Conjuncts(filter);
            var isFenced = !FilterInPlace.MayJoin(query, Context) || conjuncts.Any(FilterInPlace.MayFail);
            var isLate = conjuncts.ToLookup(conjunct =>
                isFenced && (FilterInPlace.MayFail(conjunct) || conjunct.Parts().Any(part => part is Preceded))
            );
            var untied = isFenced ? null : Decorrelate.Of(query, Context);
            Context.Fired(untied is null ? Rule.None : Rule.Decorrelate);
            var ties = untied?.Ties.Select(tie => $"{rows.Alias}.{tie.Alias} = {argument(tie.Parent)}") ?? [];
            var (early, late) = (Sql.All(ties.Concat(isLate[false].Select(inside.Print))), Sql.All(isLate[true].Select(inside.Print)));
            var select = head(inside);
            var (from, where) = rows.Around(untied?.Query ?? query, argument, [early], isFenced, untied?.Ties.Select(tie => tie.Alias));
            if (places.Count > 0)
            {
                var one = new Select([$"1 AS {Context.Aliases["one"]}"], null).As(NewAlias());
                from = new Join(places.Aggregate(one, (left, place) => new Join(left, Kth(place.Key).As(place.Value), Sql.True)), from);
            }

            return select with { From = from, Where = [.. where, late] };
        }

        // Such a sibling is printed apart from its test, where it is not known which way an unreadable subquery in it should err.
        private static bool DependsOnParentAlone(Preceded place) =>
            place.Sibling.Outer == place.Row.Outer
            && place.Filter.Free.IsSubsetOf(place.Sibling.Chain)
            && CanRead(place.Sibling)
            && !Dependencies.Queried(place.Filter).Any(node => node.Rows!.Query.Facts.NeedsValues);

        // Counts no further than is asked. Each sum is over a column of its own subquery, or it might belong to an outer query.
        private string Count(ImmutableArray<Row> rows, Formula filter, AtLeast whole)
        {
            if (rows is not [var row, .. var inner])
            {
                return $"CASE WHEN {Print(filter)} THEN 1 ELSE 0 END";
            }

            var n = Context.Aliases["n"];
            var counted = inner.IsEmpty
                ? Rows(row, filter, _ => new(["1"], null) { Limit = whole.Count })
                : Rows(row, Formula.True, inside => new([$"{inside.Count(inner, filter, whole)} AS {n}"], null), nests: true);
            var total = new Select([inner.IsEmpty ? "count(*)" : $"coalesce(sum({n}), 0)"], counted.As(NewAlias()));
            return Guarded(whole, row.Node, row.Outer, $"({Dialect.Print(total)})", "0");
        }

        // k rows come before this one if the k-th does. That row depends only on the parent, and MATERIALIZED has it found once.
        private string Print(Preceded place)
        {
            if (Joined.TryGetValue(place, out var joined))
            {
                return $"{joined}.{Context.Aliases["found"]} = 1 AND {ComesBefore(joined, place)}";
            }

            var kth = NewAlias();
            var test = new Select(["1"], new Named(kth)) { Where = [ComesBefore(kth, place)] };
            return $"EXISTS ({Dialect.Print(new With(kth, Kth(place), test) { IsMaterialized = true })})";
        }

        private Select Kth(Preceded place) =>
            Rows(place.Sibling, place.Filter, inside =>
            {
                var order = place.Sibling.Node.Rows!.Order;
                string Sibling(Column column) => inside.Column(new(place.Sibling, column));
                var keys = order.Select(term => $"{Sibling(term.Column)} AS {SortAlias(term)}");
                return new([$"1 AS {Context.Aliases["found"]}", .. keys], null)
                {
                    OrderBy = Dialect.OrderBy(order, Sibling, place.FromEnd),
                    Limit = 1,
                    Offset = place.Count - 1,
                };
            });

        private string SortAlias(SortTerm term) => Context.Aliases[$"k{term.Column.Ordinal}"];

        // The first column in which the two differ decides, and NULL is last.
        private string ComesBefore(string kth, Preceded place)
        {
            var cases = place
                .Sibling.Node.Rows!.Order.Select(term =>
                {
                    var (theirs, ours) = ($"{kth}.{SortAlias(term)}", Column(new(place.Row, term.Column)));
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
