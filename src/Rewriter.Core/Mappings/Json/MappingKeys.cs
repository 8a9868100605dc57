namespace Rewriter.Mappings.Json;

/// <summary>The words of a mapping file. Those that stand for an enum are in its order.</summary>
internal static class MappingKeys
{
    public static ImmutableArray<string> Top { get; } = ["$schema", "version", "namespaces", "parameters", "invalidChars", "root"];

    public static ImmutableArray<string> Parameter { get; } = ["type", "default"];

    /// <summary>The keys that each kind of node takes. The first names the kind.</summary>
    public static ImmutableArray<string[]> ByKind { get; } =
    [
        ["like", "query", "maxDepth", "key", "orderBy", "db", "where", "filter", "keep"],
        ["mount", "select", "workload", "db", "where", "filter", "keep"],
        ["attribute", "value", "constant", "mark", "null", "db", "where", "filter", "keep"],
        [
            "element",
            "for",
            "query",
            "key",
            "orderBy",
            "value",
            "constant",
            "mark",
            "null",
            "cdata",
            "children",
            "db",
            "where",
            "filter",
            "keep",
        ],
    ];

    public static ImmutableArray<string> Node { get; } = [.. ByKind.Reverse().SelectMany(keys => keys).Distinct()];

    /// <summary>The fields of a user's own type of base document go under <c>subdoc</c>.</summary>
    public static ImmutableArray<string> Mark { get; } =
    ["doc", "page", "startWord", "endWord", "startChar", "endChar", "sheet", "range", "selector", "pointer", "valueExpression", "subdoc"];

    public static ImmutableArray<string> ParameterTypes { get; } = ["text", "integer", "decimal", "boolean", "date", "timestamp"];

    public static ImmutableArray<string> NullRules { get; } = ["omit", "nil", "empty"];

    public static ImmutableArray<string> InvalidChars { get; } = ["replace", "fail"];
}
