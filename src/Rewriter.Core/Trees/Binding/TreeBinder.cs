using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Mappings.Filters;

namespace Rewriter.Trees;

/// <summary>
/// Resolves every name in a mapping. The tree is bound level by level, with one question to each database for a level, until
/// recursion brings nothing new. What is unrolled later meets only queries that are already described, so it cannot fail.
/// </summary>
internal sealed class TreeBinder
{
    private readonly Mapping mapping;
    private readonly IQueryCatalog catalog;
    private readonly ImmutableArray<Column> parameters;
    private readonly Descriptions descriptions = new();

    private TreeBinder(Mapping mapping, IQueryCatalog catalog)
    {
        (this.mapping, this.catalog) = (mapping, catalog);
        parameters = [.. mapping.Parameters.Select(ColumnOf)];
    }

    public static TaggingTree Bind(Mapping mapping, IQueryCatalog catalog)
    {
        try
        {
            return new TreeBinder(mapping, catalog).Bind();
        }
        catch (RewriterException e) when (QuotedReferences.Behind(e.Diagnostic, mapping) is { } cause)
        {
            throw new RewriterException(e.Diagnostic with { Remedy = $"{cause.Message} {cause.Remedy}" }, e.Fault, e);
        }
    }

    public static Column ColumnOf(Parameter parameter, int ordinal) =>
        parameter.Type switch
        {
            ParameterType.Integer => new(parameter.Name, ordinal, ValueKind.Integer, "bigint") { Precision = 19 },
            ParameterType.Decimal => new(parameter.Name, ordinal, ValueKind.Decimal, "numeric"),
            ParameterType.Boolean => new(parameter.Name, ordinal, ValueKind.Boolean, "boolean"),
            ParameterType.Date => new(parameter.Name, ordinal, ValueKind.Date, "date"),
            ParameterType.Timestamp => new(parameter.Name, ordinal, ValueKind.Timestamp, "timestamp without time zone"),
            _ => new(parameter.Name, ordinal, ValueKind.Text, "text"),
        };

    private TaggingTree Bind()
    {
        var unrolling = new Unrolling();
        Learn(QueriesOf(null, [mapping.Root]));
        var root = BindNode(null, 0, mapping.Root);
        for (List<TagNode> level = [root]; level.Count > 0;)
        {
            var conditions = level
                .Where(node => node.Where is not null)
                .Select(node => new Question(node.Database, new(node.Where!, true)));
            var open = level.Where(unrolling.IsNew).ToList();
            Learn(conditions.Concat(open.SelectMany(node => QueriesOf(node, node.Definition.Children))));
            level.ForEach(AddFactsToWhere);
            level = [.. open.SelectMany(node => node.Children)];
        }

        return new(mapping, root)
        {
            Parameters = parameters,
            Descriptions = descriptions,
            Warnings = [.. QuotedReferences.In(mapping), .. descriptions.Warnings],
        };
    }

    private void Learn(IEnumerable<Question> questions)
    {
        foreach (var group in questions.GroupBy(question => question.Database, question => question.Probe))
        {
            descriptions.Learn(catalog, group.Key, group);
        }
    }

    private IEnumerable<Question> QueriesOf(TagNode? parent, ImmutableArray<MappingNode> children) =>
        children
            .Select(child => DefinitionOf(parent, child))
            .Where(child => child.Query is not null)
            .Select(child => QueryOf(parent, child));

    private Question QueryOf(TagNode? parent, MappingNode definition) =>
        new(DatabaseOf(parent, definition), new(ScopeAt(parent).Resolve(definition.Query!), false));

    // The conditions of a level are described together, after its nodes are bound.
    private void AddFactsToWhere(TagNode node)
    {
        if (node.Where is { } where && descriptions.Find(node.Database, new(where, true)) is { } shape)
        {
            node.Where = where with { Facts = shape.Facts };
        }
    }

    private MappingNode DefinitionOf(TagNode? parent, MappingNode written) =>
        written.Like is null ? written : Unrolling.Overlay(Repeated(parent, written), written);

    private TagNode Repeated(TagNode? parent, MappingNode written) => ScopeAt(parent).BinderOf(written.Like!, "\"like\"", written.Place);

    private TagNode BindNode(TagNode? parent, int index, MappingNode written)
    {
        var definition = DefinitionOf(parent, written);
        var node = new TagNode(parent, index, definition, self => [.. definition.Children.Select((child, i) => BindNode(self, i, child))])
        {
            Name = NameOf(definition),
            Database = DatabaseOf(parent, definition),
            Level = written.Like is null ? 1 : Repeated(parent, written).Level + 1,
        };
        if (definition.Query is not null)
        {
            var query = QueryOf(parent, definition);
            node.Rows = RowBinder.Bind(definition, query.Probe.Sql, descriptions.Find(query.Database, query.Probe)!);
        }

        var scope = ScopeAt(node);
        node.Where = definition.Where is null ? null : scope.Resolve(definition.Where);
        AddFactsToWhere(node);
        node.Value = definition.Value is null ? null : scope.Resolve(definition.Value, definition.Place);
        if (definition.Mark is not null)
        {
            node.MarkColumns = definition
                .Mark.Fields.Where(field => field.Column is not null)
                .ToImmutableDictionary(field => field.Name, field => scope.Resolve(field.Column!, definition.Place));
        }

        node.Filter = definition.Filter is { } filter ? new FilterReader(node, parameters, BindCarried).Read(filter) : null;
        return node;
    }

    private TagNode BindCarried(TagNode parent, int index, MappingNode definition)
    {
        Learn(QueriesOf(parent, [definition]));
        var node = BindNode(parent, index, definition);
        Learn(node.Where is null ? [] : [new(node.Database, new(node.Where, true))]);
        AddFactsToWhere(node);
        return node;
    }

    private Scope ScopeAt(TagNode? node) => new(node, parameters);

    private static string DatabaseOf(TagNode? parent, MappingNode definition) => definition.Db ?? parent?.Database ?? "";

    private XmlName NameOf(MappingNode definition)
    {
        if ((definition.Element ?? definition.Attribute) is not { } name)
        {
            return XmlName.None;
        }

        var colon = name.IndexOf(':', StringComparison.Ordinal);
        var prefix = colon < 0 ? "" : name[..colon];
        if (prefix.Length == 0 && definition.Attribute is not null)
        {
            return new("", name, "");
        }

        var uri = mapping.Namespaces.FirstOrDefault(declared => declared.Prefix == prefix).Uri
            ?? prefix switch
            {
                "" => "",
                "xml" => XmlName.Xml,
                _ => throw new RewriterException(
                    "unknown-prefix",
                    definition.Place,
                    $"The prefix of \"{name}\" is not declared.",
                    $"Add \"{prefix}\" to \"namespaces\"."
                ),
            };
        return new(prefix, name[(colon + 1)..], uri);
    }

    private sealed record Question(string Database, QueryProbe Probe);
}
