using Rewriter.Diagnostics;
using Rewriter.Formulas;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Planning;

/// <summary>What a request's statement takes and gives, whichever way it is run. No database is asked.</summary>
internal sealed class Selection
{
    public Selection(RowRequest request, BoundMapping bound, Rule rules)
    {
        (Request, Bound, Context) = (request, bound, bound.ContextOf(request.Node, rules));
        Source = request.IsTest ? null : request.Node.Rows;
        Columns = request.Columns ?? Source?.Columns ?? [];
        Width = Columns.Count + (request.Flags.Count + RowCursor.FlagsInCell - 1) / RowCursor.FlagsInCell;
        Untied = Source is null ? null : Decorrelate.Of(Source.Query, Context);
        Where = Source is not null && Node.Where is { Facts.NeedsValues: false } ? new WhereHolds(Node, Node.Row) : Formula.True;
        Formulas = [Where, request.Condition, .. request.Flags];
        AsksPositions = Formulas
            .SelectMany(formula => formula.Parts())
            .Any(part => part is WhereHolds { Node.Where.Facts.DependsOnOrder: true } || (part as Preceded)?.Row.Node == Node);

        var others = FromOutside(Formulas.SelectMany(Dependencies.Columns))
            .Concat(request.After is null ? [] : Source!.Order.Select(term => new BoundColumn(Node, term.Column)))
            .ToList();
        IsOnlyTied = Untied is { IsCorrelated: false } && others.Count == 0;
        Inputs = IsOnlyTied
            ? [.. Untied!.Ties.Select(tie => tie.Parent)]
            : [.. FromOutside(Source?.Query.Arguments ?? []).Concat(others).Distinct()];
    }

    public RowRequest Request { get; }

    public BoundMapping Bound { get; }

    public SqlContext Context { get; }

    public TagNode Node => Request.Node;

    /// <summary>Null for a test, which reads no query.</summary>
    public RowSource? Source { get; }

    /// <summary>The node's own <c>where</c>.</summary>
    public Formula Where { get; }

    /// <summary>All that the statement evaluates: that, the request's condition, and its flags.</summary>
    public ImmutableArray<Formula> Formulas { get; }

    public Decorrelate? Untied { get; }

    /// <summary>Whether nothing but the query's ties looks at a parent. The inputs are then the ties' values, in their order.</summary>
    public bool IsOnlyTied { get; }

    /// <summary>Whether a condition asks for a row's place among its siblings.</summary>
    public bool AsksPositions { get; }

    /// <summary>Whether the query must be run for each parent apart, even if it could be joined.</summary>
    public bool IsPerParent => AsksPositions || Request.IsSliced;

    /// <summary>Whether its SQL takes a parent's values only as values, and not as the columns of a batch.</summary>
    public bool NeedsValues => Source?.Query.Facts.NeedsValues ?? Request.Condition is WhereHolds { Node.Where.Facts.NeedsValues: true };

    /// <summary>Whether anything in the statement could fail on a row that is not published.</summary>
    public bool MayFail =>
        Source?.Query.Facts.MayFail == true
        || Columns.Concat(Source?.Order.Select(term => term.Column) ?? []).Any(column => column.MayFail)
        || Formulas.Any(FilterInPlace.MayFail);

    /// <summary>The values that it needs of each parent.</summary>
    public IReadOnlyList<BoundColumn> Inputs { get; }

    public IReadOnlyList<Column> Columns { get; }

    /// <summary>The cells of a row: its columns, then its flags.</summary>
    public int Width { get; }

    public Place? Place => Source?.Query.Template.Place ?? Node.Where?.Template.Place ?? Node.Definition.Place;

    private IEnumerable<BoundColumn> FromOutside(IEnumerable<BoundColumn> columns) =>
        columns.Where(column => column.Owner is not null && (Source is null || column.Owner != Node));
}
