using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Rewriter.Diagnostics;

namespace Rewriter.Trees;

/// <summary>
/// The shapes of a mapping's queries, by database, SQL and argument types. Written out they hold a digest in place of each
/// query, so they show no SQL, and only what the analysis needs; read back, they stand in for the databases.
/// </summary>
internal sealed class Descriptions : IQueryCatalog
{
    private const int Version = 1;

    private readonly Dictionary<string, QueryShape> byProbe = [];
    private readonly Dictionary<string, QueryShape> byDigest = [];

    public IEnumerable<Diagnostic> Warnings => byProbe.Values.SelectMany(shape => shape.Warnings).Distinct();

    public static Descriptions FromJson(string json)
    {
        try
        {
            var stored = Required(JsonNode.Parse(json));
            if ((int?)stored["version"] != Version)
            {
                throw Unusable("were written by another version of Rewriter");
            }

            var descriptions = new Descriptions();
            foreach (var (digest, shape) in Required(stored["queries"]).AsObject())
            {
                var columns = Required(shape?["columns"]).AsArray().Select((column, ordinal) => ReadColumn(Required(column), ordinal));
                descriptions.byDigest[digest] = new([.. columns])
                {
                    Facts = new() { RunsForEachParent = (bool?)shape!["runsForEachParent"] ?? false },
                    ClosingOrder = [.. shape["order"]?.AsArray().Select(term => ReadTerm(Required(term))) ?? []],
                };
            }

            return descriptions;
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            throw Unusable("are damaged");
        }
    }

    public string ToJson()
    {
        var shapes = byDigest.Concat(byProbe.Select(entry => KeyValuePair.Create(Digest(entry.Key), entry.Value)));
        var queries = new JsonObject(
            shapes
                .OrderBy(entry => entry.Key, StringComparer.Ordinal)
                .Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)Write(entry.Value)))
        );
        return new JsonObject { ["version"] = Version, ["queries"] = queries }.ToJsonString();
    }

    public IReadOnlyList<QueryShape> Describe(string database, IReadOnlyList<QueryProbe> probes) =>
        [
            .. probes.Select(probe =>
                Find(database, probe)
                ?? byDigest.GetValueOrDefault(Digest(Key(database, probe)))
                ?? throw Unusable("were made for another mapping", probe.Sql.Template.Place)
            ),
        ];

    public QueryShape? Find(string database, QueryProbe probe) => byProbe.GetValueOrDefault(Key(database, probe));

    /// <summary>
    /// Asks the catalog, at once, about those probes that are new. Only binding calls this; afterwards any thread may read.
    /// </summary>
    public void Learn(IQueryCatalog catalog, string database, IEnumerable<QueryProbe> probes)
    {
        var unknown = probes.Where(probe => Find(database, probe) is null).DistinctBy(probe => Key(database, probe)).ToList();
        var shapes = unknown.Count == 0 ? [] : catalog.Describe(database, unknown);
        for (var i = 0; i < unknown.Count; i++)
        {
            byProbe[Key(database, unknown[i])] = shapes[i];
        }
    }

    private static string Key(string database, QueryProbe probe) =>
        $"{database}\0{probe.IsCondition}\0{probe.Sql.Template.Text}\0"
        + string.Join('\0', probe.Sql.Arguments.Select(argument => argument.Column.TypeName));

    private static string Digest(string key) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)), 0, 16);

    private static JsonObject Write(QueryShape shape) =>
        WithoutNulls(
            new()
            {
                ["columns"] = new JsonArray([
                    .. shape.Columns.Select(column =>
                        WithoutNulls(
                            new()
                            {
                                ["name"] = column.Name,
                                ["label"] = column.Label == column.Name ? null : column.Label,
                                ["kind"] = column.Kind.ToString(),
                                ["type"] = column.TypeName,
                                ["precision"] = column.Precision,
                                ["collation"] = column.Collation,
                            }
                        )
                    ),
                ]),
                ["runsForEachParent"] = shape.Facts.RunsForEachParent ? true : null,
                ["order"] = shape.ClosingOrder.IsEmpty
                    ? null
                    : new JsonArray([.. shape.ClosingOrder.Select(term => new JsonArray(term.Ordinal, term.Descending))]),
            }
        );

    private static JsonObject WithoutNulls(Dictionary<string, JsonNode?> properties) =>
        new(properties.Where(property => property.Value is not null));

    private static Column ReadColumn(JsonNode column, int ordinal) =>
        new(
            (string)Required(column["name"])!,
            ordinal,
            Enum.Parse<ValueKind>((string)Required(column["kind"])!),
            (string)Required(column["type"])!
        )
        {
            Label = (string)(column["label"] ?? column["name"])!,
            Precision = (int?)column["precision"],
            Collation = (string?)column["collation"],
        };

    // The mapping was bound with these terms, so they either agree with its order or are overruled by it.
    private static ClosingTerm ReadTerm(JsonNode term) => new((int?)term[0], (bool)Required(term[1]), NullsLast: true);

    private static JsonNode Required(JsonNode? node) => node ?? throw new FormatException();

    private static RewriterException Unusable(string why, Place? place = null) =>
        new("stale-descriptions", place, $"The stored descriptions of the mapping's queries {why}.", "Generate the fragment again.");
}
