using System.Globalization;
using Rewriter.Diagnostics;
using Rewriter.Text;

namespace Rewriter.Mappings.Json;

/// <summary>Reads the tree of nodes under <c>root</c>.</summary>
internal sealed class NodeReader(ImmutableArray<(string Prefix, string Uri)> namespaces)
{
    private int nodes;

    public MappingNode ReadRoot(PlacedJson json)
    {
        var root = Read(json, 1);
        NodeRules.CheckRoot(json);
        return root;
    }

    /// <summary>Reads a node that stands outside the tree.</summary>
    public static MappingNode ReadAlone(PlacedJson json) => new NodeReader([]).Read(json, 1);

    private MappingNode Read(PlacedJson json, int depth)
    {
        if (depth > Limits.MappingDepth)
        {
            throw Limits.Exceeded(json.Place, Limits.MappingDepth, "levels in a mapping", "Use 'like' for recursion.");
        }

        if (++nodes > Limits.MappingNodes)
        {
            throw Limits.Exceeded(json.Place, Limits.MappingNodes, "nodes in a mapping", "Split it into several mappings.");
        }

        NodeRules.CheckKeys(json.WithKeys(MappingKeys.Node));
        var node = ReadOwnKeys(json) with { Children = [.. (json["children"]?.AsArray() ?? []).Select(child => Read(child, depth + 1))] };
        NodeRules.CheckContent(node, Expanded);
        return node;
    }

    private MappingNode ReadOwnKeys(PlacedJson json) =>
        new()
        {
            Place = json.Place,
            Element = Optional(json["element"], Name),
            Attribute = Optional(json["attribute"], Name),
            For = Optional(json["for"], Variable),
            Query = Optional(json["query"], Sql),
            Db = Optional(json["db"], Label),
            Key = [.. (json["key"]?.AsStrings() ?? []).Select(column => SqlLexer.Unquote(Label(column)))],
            OrderBy = [.. (json["orderBy"]?.AsStrings() ?? []).Select(Ordering)],
            Where = Optional(json["where"], Sql),
            Filter = json["filter"]?.ToElement(),
            Value = Optional(json["value"], Reference),
            Constant = json["constant"]?.AsScalar(),
            Mark = Optional(json["mark"], Mark),
            Null = (NullRule)(json["null"]?.AsOneOf(MappingKeys.NullRules) ?? 0),
            CData = json["cdata"]?.AsBoolean() ?? false,
            Keep = json["keep"]?.AsBoolean() ?? false,
            Like = Optional(json["like"], Variable),
            MaxDepth = json["maxDepth"] is { } maxDepth ? MaxDepth(maxDepth) : null,
            Mount = Optional(json["mount"], source => new MountSpec(
                Label(source),
                Optional(json["select"], Label) ?? "/*",
                json["workload"]?.AsStrings().Select(query => query.Text).ToImmutableArray()
            )),
        };

    private static T? Optional<T>(PlacedJson? json, Func<PlacedJson, T> read)
        where T : class => json is null ? null : read(json);

    private static string Label(PlacedJson json) =>
        json.AsString().Length > 0 ? json.Text : throw json.Expected("something between the quotes");

    private string Name(PlacedJson json)
    {
        var parts = json.AsString().Split(':');
        if (parts.Length > 2 || !parts.All(Characters.IsName))
        {
            throw new RewriterException(
                "bad-name",
                json.Place,
                $"{Characters.Quote(json.Text)} is not an XML name.",
                "Start with a letter or _, and go on with letters, digits, _, - or a dot."
            );
        }

        if (parts[0] == "xmlns")
        {
            throw new RewriterException(
                "bad-name",
                json.Place,
                $"'{json.Text}' would declare a namespace.",
                "Declare it under 'namespaces'."
            );
        }

        return parts is [not "xml" and var prefix, _] && !namespaces.Any(known => known.Prefix == prefix)
            ? throw new RewriterException(
                "unknown-prefix",
                json.Place,
                $"The prefix of '{json.Text}' is not declared.",
                $"Add \"{prefix}\" to 'namespaces'."
            )
            : json.Text;
    }

    // Two prefixes may stand for one namespace.
    private string Expanded(string attribute) =>
        attribute.Split(':') is [not "xml" and var prefix, var local]
            ? $"{{{namespaces.First(known => known.Prefix == prefix).Uri}}}{local}"
            : attribute;

    private static string Variable(PlacedJson json) =>
        json.AsString() == ColumnReference.Parameters ? throw json.Expected("another name: $param holds the parameters")
        : json.Text.Length > 0 && !char.IsDigit(json.Text[0]) && json.Text.All(SqlLexer.IsWordPart) ? json.Text
        : throw json.Expected("a variable's name of letters, digits and _, without the $");

    private static ColumnReference Reference(PlacedJson json) =>
        ColumnReference.Parse(json.AsString().Trim(), json.Place)
        ?? throw json.Expected(
            "one column, as $x.col or $x.\"Odd Name\"; compute anything else in the query, and give fixed text as 'constant'"
        );

    private static MarkSpec Mark(PlacedJson json)
    {
        var own = json["subdoc"]?.AsMembers() ?? [];
        if (own.FirstOrDefault(field => MappingKeys.Mark.Contains(field.Key)) is { } known)
        {
            throw new RewriterException(
                "bad-node",
                known.KeyPlace,
                $"'{known.Key}' does not go under 'subdoc'.",
                "Move it up, beside 'doc'."
            );
        }

        return json.WithKeys(MappingKeys.Mark)["doc"] is null
            ? throw new RewriterException(
                "missing-key",
                json.Place,
                "This mark has no 'doc'.",
                "Add the base document's location, such as \"$c.file\"."
            )
            : new MarkSpec([.. json.Items.Where(field => field.Key != "subdoc").Concat(own).Select(MarkField)]);
    }

    private static MarkField MarkField(PlacedJson json) =>
        json.AsScalar().StartsWith('$') && ColumnReference.Parse(json.Text, json.Place) is { } column
            ? new MarkField(json.Key, column, null)
            : new MarkField(json.Key, null, json.Text);

    private static (string Column, bool Descending) Ordering(PlacedJson json)
    {
        var text = Label(json).Trim();
        var space = text.LastIndexOf(' ');
        var direction = space < 0 ? "" : text[(space + 1)..].ToUpperInvariant();
        return (SqlLexer.Unquote(direction is "ASC" or "DESC" ? text[..space].TrimEnd() : text), direction == "DESC");
    }

    private static int MaxDepth(PlacedJson json) =>
        int.TryParse(json.Text, CultureInfo.InvariantCulture, out var depth) && depth is >= 1 and <= Limits.RecursionDepth
            ? depth
            : throw json.Expected($"a whole number from 1 to {Limits.RecursionDepth}");

    private static SqlTemplate Sql(PlacedJson json)
    {
        var lines = json.AsStrings();
        var places = lines.SelectMany(line => line.Columns().Select(column => new Place(json.Place.File, line.Place.Line, column))).ToList();
        var sql = string.Join('\n', lines.Select(line => line.Text));
        return new SqlReader(sql, offset => offset < places.Count ? places[offset] : json.Place).Read();
    }
}
