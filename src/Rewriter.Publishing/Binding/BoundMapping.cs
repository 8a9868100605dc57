using Rewriter.Mappings;
using Rewriter.Publishing.Providers;
using Rewriter.Transformation;
using Rewriter.Trees;

namespace Rewriter.Publishing.Binding;

/// <summary>A mapping with its databases and its parameters' values: all that a document depends on but the data. Immutable.</summary>
internal sealed class BoundMapping
{
    private readonly Dictionary<string, ParameterValue> values;

    private BoundMapping(TaggingTree tree, Databases databases, Dictionary<string, ParameterValue> values) =>
        (Tree, Databases, this.values) = (tree, databases, values);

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
        var values = ParameterValue.Of(mapping, parameters);
        return new(TreeBinder.Bind(mapping, new LiveCatalog(databases, cancellation)), databases, values);
    }

    /// <summary>The same tree with other values.</summary>
    public BoundMapping With(IReadOnlyDictionary<string, string> parameters) =>
        new(Tree, Databases, ParameterValue.Of(Tree.Mapping, parameters));

    public ParameterValue Parameter(Column parameter) =>
        values.GetValueOrDefault(parameter.Name) ?? throw ParameterValue.Missing(Tree.Mapping.Parameters[parameter.Ordinal]);

    /// <summary>An ordinary mapping whose full document is the rewriting's partial one.</summary>
    public Mapping RewrittenMapping(Rewriting rewriting) => ConditionWriter.Write(rewriting, Databases);

    private sealed class LiveCatalog(Databases databases, CancellationToken cancellation) : IQueryCatalog
    {
        public IReadOnlyList<QueryShape> Describe(string database, IReadOnlyList<QueryProbe> probes) =>
            databases.Find(database, probes[0].Sql.Template.Place).Describe(probes, cancellation);
    }
}
