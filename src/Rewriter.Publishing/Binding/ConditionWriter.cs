using Rewriter.Formulas;
using Rewriter.Mappings;
using Rewriter.Mappings.Filters;
using Rewriter.Publishing.Statements;
using Rewriter.Transformation;
using Rewriter.Trees;

namespace Rewriter.Publishing.Binding;

/// <summary>
/// Writes a rewritten tree's conditions into a mapping: as a node's <c>where</c>, or as its <c>filter</c> if its database cannot decide.
/// </summary>
internal sealed class ConditionWriter
{
    private readonly Func<TagNode, SqlContext> contextOf;

    // A condition may read a row whose variable an inner "for" hides, as each level of a recursion hides the one before.
    private readonly Dictionary<TagNode, string> renamed = [];

    private ConditionWriter(Func<TagNode, SqlContext> contextOf) => this.contextOf = contextOf;

    public static Mapping Write(Rewriting rewriting, Func<TagNode, SqlContext> contextOf)
    {
        var (writer, mapping) = (new ConditionWriter(contextOf), rewriting.ToMapping());
        var nodes = Paired(rewriting.Root, mapping.Root).Select(pair => pair.Kept).ToList();
        var taken = nodes.Select(kept => kept.Node.Rows?.Variable).ToHashSet();
        foreach (var hidden in nodes.SelectMany(HiddenAt).Distinct().OrderBy(node => node.Id, StringComparer.Ordinal))
        {
            writer.renamed[hidden] = Enumerable.Range(1, int.MaxValue).Select(n => $"{hidden.Rows!.Variable}_{n}").First(taken.Add);
        }

        return mapping with
        {
            Root = writer.Write(rewriting.Root, mapping.Root),
        };
    }

    private static IEnumerable<(KeptNode Kept, MappingNode Written)> Paired(KeptNode kept, MappingNode written) =>
        written.Children.SelectMany((child, i) => Paired(kept.Children[i], child)).Prepend((kept, written));

    private static IEnumerable<TagNode> HiddenAt(KeptNode kept) =>
        kept.Condition.Free.Select(row => row.Node).Except(new Scope(kept.Node, []).Binders);

    private static bool Reads(Formula part, TagNode owner) =>
        part switch
        {
            WhereHolds where => where.Node.Where!.Arguments.Any(argument => argument.Owner == owner),
            Exists or AtLeast or Preceded => part.Free.Any(row => row.Node == owner),
            _ => part.Terms().Any(term => term is MarkText || (term is ColumnText text && text.Row?.Node == owner)),
        };

    private MappingNode Write(KeptNode kept, MappingNode written)
    {
        var (node, condition) = (kept.Node, kept.Condition);
        if (written.Like is not null)
        {
            // A repeat has its ancestor's variable whatever that is called, so it cannot be asked about that ancestor's row.
            var repeated = new Scope(node.Parent, []).BinderOf(written.Like, written.Like, null);
            renamed[node] = VariableOf(repeated);
            condition = condition.Weaken(part => !Reads(part, repeated));
        }

        var isLocal = Logic.Conjuncts(condition).ToLookup(conjunct => Dependencies.IsLocal(conjunct, node));
        var filter = Logic.And(isLocal[false].Prepend(node.Filter ?? Formula.True));
        return written with
        {
            For = written.For is null ? null : VariableOf(node),
            Like = written.Like is null ? null : VariableOf(node),
            Query = written.Query is null ? null : Renamed(written.Query, node.Rows!.Query),
            Where = WhereOf(node, [.. isLocal[true]]),
            Filter = filter == Formula.True ? null : FilterWriter.Write(filter, VariableOf),
            Value = written.Value is null ? null : Renamed(written.Value, node.Value!),
            Mark = written.Mark is null
                ? null
                : new([
                    .. written.Mark.Fields.Select(field =>
                        field.Column is null ? field : field with { Column = Renamed(field.Column, node.MarkColumns[field.Name]) }
                    ),
                ]),
            Children = [.. written.Children.Select((child, i) => Write(kept.Children[i], child))],
        };
    }

    private SqlTemplate? WhereOf(TagNode node, ValueList<Formula> conjuncts)
    {
        var own = node.Where is null ? null : Renamed(node.Where.Template, node.Where);
        if (conjuncts.Count == 0)
        {
            return own;
        }

        var condition = new And(conjuncts);
        var added = new FormulaPrinter(contextOf(node), text => Reference(text).ToString()).Print(condition);
        var first = own is null
            ? Sql.True
            : $"({Dialect.Print(node.Where!, argument => Reference(Presence.TextOf(argument, node.Row)).ToString())})";
        return SqlTemplate.Parse(FilterInPlace.MayFail(condition) ? Sql.InTurn(first, added) : Sql.All(first, added));
    }

    private string VariableOf(TagNode node) => renamed.GetValueOrDefault(node) ?? node.Rows!.Variable;

    // By name, since two columns may share a label.
    private ColumnReference Reference(ColumnText text) =>
        new(text.Row is null ? ColumnReference.Parameters : VariableOf(text.Row.Node), text.Column.Name);

    private ColumnReference Renamed(ColumnReference written, BoundColumn bound) =>
        bound.Owner is null ? written : written with { Variable = VariableOf(bound.Owner) };

    // SQL that needs no change keeps its comments.
    private SqlTemplate Renamed(SqlTemplate written, BoundSql bound)
    {
        var next = 0;
        return written.References.Zip(bound.Arguments).All(pair => Renamed(pair.First, pair.Second) == pair.First)
            ? written
            : SqlTemplate.Parse(written.Render(reference => Renamed(reference, bound.Arguments[next++]).ToString()));
    }
}
