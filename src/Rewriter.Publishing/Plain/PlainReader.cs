using System.Data.Common;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Plain;

/// <summary>
/// Reads as the contract defines it: a node's SQL as written, once for each parent, with typed values. No rule, plan or batch stands
/// between, so that the other way of reading can be judged by this one.
/// </summary>
internal sealed class PlainReader(BoundMapping mapping, Snapshots snapshots, CancellationToken cancellation) : IDisposable
{
    private const int BlockRows = 1024;

    private readonly MemoryBudget budget = new(16 << 20);
    private readonly SpillFile spill = new();

    /// <summary>The rows of the node's query, in document order.</summary>
    public IEnumerable<RowValues> Rows(TagNode node, RowValues? outer)
    {
        var (source, context, cursor) = (node.Rows!, mapping.ContextOf(node, Rule.None), new RowCursor());
        string Own(Column column) => $"{context.Aliases["q"]}.{Dialect.Name(column.Name)}";

        var rows = Run(node, source.Query, outer, source.Columns, argument =>
            new([.. source.Columns.Select(Own), "1"], context.AsWritten(source.Query, argument).As(context.Aliases["q"]))
            {
                OrderBy = context.Dialect.OrderBy(source.Order, Own),
            }
        );
        while (rows.Take() is { } block)
        {
            for (var row = 0; row < block.Count; row++)
            {
                cursor.Open(block.Data, block.StartOf(row), source.Columns.Length);
                yield return cursor.ToValues(node, source.Columns, outer);
            }

            block.Release();
        }
    }

    /// <summary>Whether the node's <c>where</c> is true, if it has one.</summary>
    public bool WhereHolds(TagNode node, RowValues? scope) =>
        node.Where is not { } where
        || Run(node, where, scope, [], argument => new(["1"], null) { Where = [$"({Dialect.Print(where, argument)})"] }).Received > 0;

    public void Dispose() => spill.Dispose();

    private RowSpool Run(
        TagNode node,
        BoundSql sql,
        RowValues? scope,
        IReadOnlyList<Column> outputs,
        Func<Func<BoundColumn, string>, Select> select
    )
    {
        var (snapshot, parent, rows) = (snapshots[node.Database], new RowBlock(), new RowSpool(outputs.Count, BlockRows, budget, spill));
        var dialect = snapshot.Database.Dialect;
        var inputs = sql.Arguments.Where(argument => argument.Owner is not null).Distinct().ToList();
        inputs.ForEach(input => parent.Add(scope!.Of(input.Owner!)[input.Column].ToCell()));
        parent.EndRow();
        string Print(Func<int, string> value) =>
            dialect.Print(
                select(column => column.Owner is null ? dialect.Literal(mapping.Parameter(column.Column)) : value(inputs.IndexOf(column)))
            );

        try
        {
            snapshot.ReadEach(new(Print, inputs.ConvertAll(input => input.Column), outputs), parent, rows, cancellation);
        }
        catch (Exception e) when (e is DbException or IOException)
        {
            cancellation.ThrowIfCancellationRequested();
            snapshot.Recover();
            throw snapshot.Database.Translate(e, sql.Template.Place);
        }

        rows.Complete(null);
        parent.Release();
        return rows;
    }
}
