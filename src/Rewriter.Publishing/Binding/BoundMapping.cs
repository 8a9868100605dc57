using Rewriter.Mappings;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Statements;
using Rewriter.Transformation;
using Rewriter.Trees;

namespace Rewriter.Publishing.Binding;

/// <summary>A mapping with its databases and its parameters' values: all that a document depends on but the data. Immutable.</summary>
internal sealed class BoundMapping
{
    private readonly Dictionary<string, ParameterValue> values;
    private readonly Aliases aliases;

    private BoundMapping(TaggingTree tree, Databases databases, Aliases aliases, Dictionary<string, ParameterValue> values) =>
        (Tree, Databases, this.aliases, this.values) = (tree, databases, aliases, values);

    public TaggingTree Tree { get; }

    public Databases Databases { get; }

    /// <summary>Those parameters that have a value.</summary>
    public IReadOnlyCollection<ParameterValue> Parameters => values.Values;

    /// <summary>
    /// Checks every name and all SQL against the databases. Without <paramref name="parameters"/>, one may still lack a value.
    /// </summary>
    public static BoundMapping Bind(
        Mapping mapping,
        Databases databases,
        IReadOnlyDictionary<string, string>? parameters = null,
        CancellationToken cancellation = default
    )
    {
        var (values, catalog) = (ParameterValue.Of(mapping, parameters), new LiveCatalog(databases, cancellation));
        return new(TreeBinder.Bind(mapping, catalog), databases, catalog.Aliases, values);
    }

    /// <summary>The same tree with other values.</summary>
    public BoundMapping With(IReadOnlyDictionary<string, string> parameters) =>
        new(Tree, Databases, aliases, ParameterValue.Of(Tree.Mapping, parameters));

    public ParameterValue Parameter(Column parameter) =>
        values.GetValueOrDefault(parameter.Name) ?? throw ParameterValue.Missing(Tree.Mapping.Parameters[parameter.Ordinal]);

    /// <summary>A parameter, or a column of a row or of one around it, as a document shows it; null if it is NULL.</summary>
    public string? TextOf(BoundColumn column, RowValues? row) =>
        column.Owner is null ? Parameter(column.Column).Text : row!.Of(column.Owner).Text(column.Column);

    /// <summary>For a statement on the node's database.</summary>
    public SqlContext ContextOf(TagNode node, Rule rules) =>
        new(Databases.Find(node.Database, node.Definition.Place).Dialect, aliases, rules);

    /// <summary>An ordinary mapping whose full document is the rewriting's partial one.</summary>
    public Mapping RewrittenMapping(Rewriting rewriting, Rule rules = Rule.All) =>
        ConditionWriter.Write(rewriting, node => ContextOf(node, rules));
}
