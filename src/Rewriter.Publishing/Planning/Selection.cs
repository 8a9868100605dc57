using Rewriter.Diagnostics;
using Rewriter.Formulas;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;
using Rewriter.Trees.Ties;

namespace Rewriter.Publishing.Planning;

/// <summary>What a request's statement takes and gives, whichever way it is run. No database is asked.</summary>
internal sealed class Selection
{
    public Selection(RowRequest request, BoundMapping bound)
    {
        (Request, Bound) = (request, bound);
        Source = request.IsTest ? null : request.Node.Rows;
        Columns = request.Columns ?? Source?.Columns ?? [];
        Width = Columns.Count + (request.Flags.Count + RowCursor.FlagsInCell - 1) / RowCursor.FlagsInCell;
        Untied = Source is null ? null : UntiedQuery.Of(Source.Query);
        AsksPositions =
            request
                .Flags.Append(request.Condition)
                .Any(formula => formula.Parts().Any(part => part is Preceded preceded && preceded.Row.Node == Node))
            || request
                .Flags.SelectMany(flag => flag.Parts())
                .OfType<WhereHolds>()
                .Select(holds => holds.Node.Where)
                .Append(Where)
                .Any(FormulaPrinter.AsksPositions);

        var conditions = request
            .Flags.SelectMany(flag => GuardsOf(flag).Append(flag))
            .Append(request.Condition)
            .SelectMany(Dependencies.Columns);
        var others = FromOutside(Where?.Arguments.Concat(conditions) ?? conditions)
            .Concat(request.After is null ? [] : Source!.Order.Select(term => new BoundColumn(Node, term.Column)))
            .ToList();
        IsOnlyTied = Untied is { IsCorrelated: false } && others.Count == 0;
        Inputs = IsOnlyTied
            ? [.. Untied!.Ties.Select(tie => tie.Parent)]
            : [.. FromOutside(Source?.Query.Arguments ?? []).Concat(others).Distinct()];
    }

    public RowRequest Request { get; }

    public BoundMapping Bound { get; }

    public TagNode Node => Request.Node;

    /// <summary>Null for a test, which reads no query.</summary>
    public RowSource? Source { get; }

    public BoundSql? Where => Source is null ? null : Node.Where;

    public UntiedQuery? Untied { get; }

    /// <summary>Whether nothing but the query's ties looks at a parent. The inputs are then the ties' values, in their order.</summary>
    public bool IsOnlyTied { get; }

    /// <summary>Whether a condition asks for a row's place among its siblings.</summary>
    public bool AsksPositions { get; }

    /// <summary>Whether the query must be run for each parent apart, even if it is plain.</summary>
    public bool IsPerParent => AsksPositions || Request.IsSliced;

    /// <summary>The values that it needs of each parent.</summary>
    public IReadOnlyList<BoundColumn> Inputs { get; }

    public IReadOnlyList<Column> Columns { get; }

    /// <summary>The cells of a row: its columns, then its flags.</summary>
    public int Width { get; }

    public Place? Place => Source?.Query.Template.Place ?? Node.Where?.Template.Place ?? Node.Definition.Place;

    /// <summary>A node's <c>where</c> is only run where those of the nodes around it hold, since it may divide by what they rule out.</summary>
    public IEnumerable<Formula> GuardsOf(Formula flag)
    {
        var guards = new Stack<Formula>();
        for (var outer = (flag as WhereHolds)?.Node.Parent; outer is { Rows: null }; outer = outer.Parent)
        {
            if (outer.Where is not null && outer.Database == Node.Database)
            {
                guards.Push(new WhereHolds(outer, ((WhereHolds)flag).Scope));
            }
        }

        return guards;
    }

    private IEnumerable<BoundColumn> FromOutside(IEnumerable<BoundColumn> columns) =>
        columns.Where(column => column.Owner is not null && (Source is null || column.Owner != Node));
}
