using Rewriter.Diagnostics;

namespace Rewriter.Mappings.Json;

/// <summary>Which keys and children of a node go together.</summary>
internal static class NodeRules
{
    private static readonly (string Key, string[] NeedsOneOf)[] Dependencies =
    [
        ("for", ["query"]),
        ("like", ["query"]),
        ("query", ["for", "like"]),
        ("key", ["query"]),
        ("orderBy", ["query"]),
        ("attribute", ["value", "constant", "mark"]),
        ("null", ["value", "constant", "mark"]),
        ("cdata", ["value", "constant", "mark"]),
    ];

    public static void CheckKeys(PlacedJson node)
    {
        var allowed = MappingKeys.ByKind.FirstOrDefault(keys => node[keys[0]] is not null);
        if (allowed is null)
        {
            throw Error(node.Place, "This node does not say what it is.", "Give it 'element', 'attribute', 'like' or 'mount'.");
        }

        if (node.Items.FirstOrDefault(member => !allowed.Contains(member.Key)) is { } stray)
        {
            throw Error(
                stray.KeyPlace,
                $"'{stray.Key}' does not go with '{allowed[0]}'.",
                $"Remove it: such a node takes {string.Join(", ", allowed.Skip(1))}."
            );
        }

        foreach (var (key, needs) in Dependencies)
        {
            if (node[key] is { } member && needs.All(need => node[need] is null))
            {
                throw Error(member.KeyPlace, $"'{key}' needs '{string.Join("' or '", needs)}' beside it.", $"Add that, or remove '{key}'.");
            }
        }

        if (node.Items.Where(member => member.Key is "value" or "constant" or "mark").ToList() is [var first, var second, ..])
        {
            throw Error(second.KeyPlace, $"Both '{first.Key}' and '{second.Key}' give this node's text.", "Remove one.");
        }
    }

    public static void CheckRoot(PlacedJson root)
    {
        if (root.Items.FirstOrDefault(member => member.Key is "attribute" or "like" or "for" or "where" or "filter") is { } stray)
        {
            throw Error(
                stray.KeyPlace,
                $"The root cannot have '{stray.Key}': a document has exactly one root element.",
                "Put this node among the 'children' of a plain element."
            );
        }
    }

    public static void CheckContent(MappingNode node, Func<string, string> expand)
    {
        if (node is { Attribute: not null, Null: NullRule.Nil })
        {
            throw Error(
                node.Place,
                $"The attribute '{node.Attribute}' cannot be nil; only an element can.",
                "Write \"null\": \"omit\" or \"empty\"."
            );
        }

        var hasText = node.Value is not null || node.Constant is not null || node.Mark is not null;
        HashSet<string> attributes = node.Null == NullRule.Nil ? [$"{{{Trees.XmlName.SchemaInstance}}}nil"] : [];
        foreach (var child in node.Children)
        {
            if (child.Attribute is null && hasText)
            {
                throw Error(
                    child.Place,
                    $"'{node.Element}' has text, so it cannot have child elements.",
                    "Move its text into a child element of its own."
                );
            }

            if (child.Attribute is not null && !attributes.Add(expand(child.Attribute)))
            {
                throw Error(child.Place, $"'{node.Element}' has the attribute '{child.Attribute}' twice.", "Remove or rename one.");
            }
        }
    }

    private static RewriterException Error(Place? place, string message, string remedy) => new("bad-node", place, message, remedy);
}
