using System.Text.Json.Nodes;
using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Publishing.Providers;
using Rewriter.Text;

namespace Rewriter.Publishing.Scaffolding;

/// <summary>Writes a first mapping from a database's tables, views and foreign keys.</summary>
internal static class Scaffolder
{
    /// <param name="database">The database.</param>
    /// <param name="root">The table whose rows are to stand at the top; null for all.</param>
    /// <param name="chosen">The tables to use, as <c>name</c>, <c>schema.name</c> or <c>schema.*</c>; empty for all.</param>
    /// <param name="warnings">Gets what was left out.</param>
    /// <param name="cancellation">Stops it.</param>
    public static string Write(
        Database database,
        string? root,
        IReadOnlyList<string> chosen,
        List<Diagnostic> warnings,
        CancellationToken cancellation
    )
    {
        using var snapshot = database.BeginSnapshot(cancellation);
        try
        {
            var all = snapshot.Tables(warnings);
            if (all.Count == 0)
            {
                throw new RewriterException(
                    "no-tables",
                    null,
                    $"{database.Label} has no table or view that may be read.",
                    "Check that this is the database you meant, and that you may read its tables."
                );
            }

            var top = root is null ? null : Only(root, all);
            var named = chosen
                .SelectMany(name => name.EndsWith(".*", StringComparison.Ordinal) ? Matching(name, all) : [Only(name, all)])
                .ToList();
            var tables = all.FindAll(table => table == top || (named.Count == 0 ? !table.IsRemote : named.Contains(table)));
            var survey = new Survey(snapshot, warnings);
            var nesting = top is null ? Nesting.OfAll(tables, survey.HasOrphans) : Nesting.Under(top, tables);
            var children = new TableNodes(tables, nesting, survey.IsHierarchy).Top();
            snapshot.Confirm();
            var json = MappingWriter.Json(new() { Element = new Names().Xml(database.Name), Children = children });
            return $"{{\n  \"version\": {Mapping.Version},\n  \"root\": {Layout(json.AsObject(), "  ")}\n}}\n";
        }
        catch (Exception e) when (Database.IsDriverError(e))
        {
            cancellation.ThrowIfCancellationRequested();
            throw database.Translate(e);
        }
    }

    private static Table Only(string name, List<Table> tables) =>
        Matching(name, tables) switch
        {
            [var one] => one,
            var several => throw new RewriterException(
                "ambiguous-table",
                null,
                $"There are {several.Count} tables named \"{name}\".",
                $"Write {string.Join(" or ", several.Select(table => table.FullName))}."
            ),
        };

    private static List<Table> Matching(string name, List<Table> tables) =>
        new[] { StringComparer.Ordinal, StringComparer.OrdinalIgnoreCase }
            .Select(comparer =>
                tables.FindAll(table => new[] { table.Name, table.FullName, table.Sql, $"{table.Schema}.*" }.Contains(name, comparer))
            )
            .FirstOrDefault(found => found.Count > 0)
        ?? throw new RewriterException(
            "unknown-table",
            null,
            $"There is no table or view \"{name}\" that may be read.",
            Spelling.Suggest(
                name,
                tables.Select(table => name.Contains('.', StringComparison.Ordinal) ? table.FullName : table.Name),
                "Choose, with commas between several, from"
            )
        );

    // Strict JSON as a person would lay it out: a line for each node, and one more for its query.
    private static string Layout(JsonObject node, string indent)
    {
        static string Member(KeyValuePair<string, JsonNode?> member) =>
            $"\"{member.Key}\": "
            + (
                member.Value is JsonArray items
                    ? $"[{string.Join(", ", items.Select(item => item!.ToJsonString(ReadableJson.Options)))}]"
                    : member.Value!.ToJsonString(ReadableJson.Options)
            );

        var head = string.Join(", ", node.Where(member => member.Key is not ("query" or "children")).Select(Member));
        var query = string.Concat(node.Where(member => member.Key == "query").Select(member => $",\n{indent}  {Member(member)}"));
        var children = node["children"]?.AsArray().Select(child => $"{indent}  {Layout(child!.AsObject(), indent + "  ")}");
        return children is null
            ? $"{{ {head}{query} }}"
            : $"{{ {head}{query}, \"children\": [\n{string.Join(",\n", children)}\n{indent}] }}";
    }
}
