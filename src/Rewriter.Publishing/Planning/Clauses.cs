using Rewriter.Formulas;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Planning;

/// <summary>The parts of a selection's statement that are the same on every database.</summary>
internal sealed class Clauses
{
    private readonly Selection selection;
    private readonly SqlContext context;
    private readonly Func<int, string> input;
    private readonly Wrapping rows;

    /// <param name="selection">What to select.</param>
    /// <param name="context">The statement's.</param>
    /// <param name="input">The SQL for a parent's value, by its place among the selection's inputs.</param>
    public Clauses(Selection selection, SqlContext context, Func<int, string> input)
    {
        (this.selection, this.context, this.input) = (selection, context, input);
        rows = new(context, context.Aliases["q"], hidesNames: selection.Formulas.Any(FormulaPrinter.HasUserSql));
        Outputs = [.. selection.Columns.Select(Own), .. selection.Request.Flags.Chunk(RowCursor.FlagsInCell).Select(Bits)];
        Order = context.Dialect.OrderBy(selection.Source?.Order ?? [], Own);

        // The mapping's own condition comes before the workload's, which may run queries below it.
        var isLate = Logic.Conjuncts(selection.Request.Condition).ToLookup(FilterInPlace.MayFail);
        var (where, isWhereLate) = (Print(selection.Where), FilterInPlace.MayFail(selection.Where));
        Early = Sql.All(isLate[false].Select(Print).Prepend(isWhereLate ? Sql.True : where));
        Late = Sql.InTurn(isWhereLate ? where : Sql.True, Sql.All(isLate[true].Select(Print)));
    }

    public string Alias => rows.Alias;

    public IReadOnlyList<string> Outputs { get; }

    public IReadOnlyList<string> Order { get; }

    /// <summary>The conditions that may meet any row.</summary>
    public string Early { get; }

    /// <summary>Those that may meet only the query's result.</summary>
    public string Late { get; }

    public string Own(Column column) => rows[column];

    /// <summary>What stands for <c>$x.col</c> in a user's SQL.</summary>
    public string Argument(BoundColumn column) =>
        column.Owner is null ? context.Dialect.Literal(selection.Bound.Parameter(column.Column)) : Input(column);

    /// <summary>The query's rows with the early conditions alone, and nothing that keeps a join out.</summary>
    public (FromClause From, IReadOnlyList<string> Where) Joinable(BoundSql query, IEnumerable<string>? added = null) =>
        rows.Around(query, Argument, [Early], isFenced: false, added);

    /// <summary>One parent's rows, and the conditions that they have still to meet.</summary>
    /// <param name="query">The node's query, as written or reshaped; null for a test.</param>
    /// <param name="isJoined">Whether other parents' rows stand in the same statement.</param>
    public (FromClause From, IReadOnlyList<string> Where) Rows(BoundSql? query, bool isJoined)
    {
        if (query is null)
        {
            return (new Select([$"1 AS {context.Aliases["one"]}"], null).As(Alias), [Sql.InTurn(Early, Late)]);
        }

        var request = selection.Request;
        var isFenced =
            Late != Sql.True
            || (isJoined && FilterInPlace.MayFilter(query, context) && !FilterInPlace.MayJoin(query, context))
            || (request.After is not null && selection.Source!.Order.Any(term => term.Column.MayFail));
        var (from, early) = rows.Around(query, Argument, [Early], isFenced);
        IReadOnlyList<string> where = [.. early, Late];

        FromClause Slice(FromClause source, IReadOnlyList<string> conditions, long? limit, long offset) =>
            (Select.All(source) with { Where = conditions, OrderBy = Order, Limit = limit ?? long.MaxValue, Offset = offset }).As(Alias);

        if (request.After is not null)
        {
            var parts = Later().Select(later => Select.All(Slice(from, [.. where, later], request.Offset + request.Limit, 0)));
            (from, where) = (new UnionAll([.. parts]).As(Alias), []);
        }

        return request.IsSliced ? (Slice(from, where, request.Limit, request.Offset), []) : (from, where);
    }

    /// <summary>The whole statement for one parent, with <paramref name="tail"/> after the outputs.</summary>
    public Select ForOneParent(IEnumerable<string> tail, bool isOrdered = true)
    {
        var (from, where) = Rows(selection.Source?.Query, isJoined: false);
        return new([.. Outputs, .. tail], from) { Where = where, OrderBy = isOrdered ? Order : [] };
    }

    private string Input(BoundColumn column) => input(selection.Inputs.Index().First(known => known.Item == column).Index);

    private string Print(Formula formula)
    {
        var mayFail = FilterInPlace.MayFail(formula);
        return new FormulaPrinter(context, text =>
            selection.Source is not null && text.Row?.Node == selection.Node ? Own(text.Column)
            : mayFail ? context.Dialect.Deferred(Argument(new(text.Row?.Node, text.Column)))
            : Argument(new(text.Row?.Node, text.Column))
        ).Print(formula);
    }

    private string Bits(Formula[] flags) =>
        Sql.Sum(flags.Select((flag, bit) => $"CASE WHEN {Print(flag)} THEN {Sql.Number(1 << bit)} ELSE 0 END"));

    // The rows after a given one, as two ranges that an index can serve: the rest of those with a leading value, and those without.
    private string[] Later()
    {
        var dialect = context.Dialect;
        var terms = selection
            .Source!.Order.Select(term =>
            {
                var (own, given) = (Own(term.Column), Input(new BoundColumn(selection.Node, term.Column)));
                return (
                    Own: dialect.SortKey(own, term.Column),
                    Given: dialect.SortKey(given, term.Column),
                    Past: term.Descending ? "<" : ">",
                    OwnIsNull: dialect.IsNull(own, term.Column),
                    IsGiven: dialect.IsNull(given, term.Column, negated: true)
                );
            })
            .ToList();
        var byRest = terms
            .Skip(1)
            .Reverse()
            .Aggregate("1 = 0", (rest, term) =>
                $"({term.Own} {term.Past} {term.Given} OR ({term.OwnIsNull} AND {term.IsGiven}) "
                + $"OR ({term.Own} IS NOT DISTINCT FROM {term.Given} AND {rest}))"
            );
        var (first, value, past, isNull, isGiven) = terms[0];
        return [$"{first} {past}= {value} AND ({first} {past} {value} OR {byRest})", $"{isNull} AND ({isGiven} OR {byRest})"];
    }
}
