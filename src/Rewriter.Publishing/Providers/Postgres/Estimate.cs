using System.Text.Json;
using Rewriter.Publishing.Statements;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>What EXPLAIN says of a statement.</summary>
/// <param name="Cost">In the server's units.</param>
/// <param name="Rows">The rows that it gives.</param>
/// <param name="Width">The bytes of one.</param>
/// <param name="Scans">The tables that it reads in full, tiny ones aside.</param>
internal sealed record Estimate(double Cost, double Rows, double Width, IReadOnlyList<TableScan> Scans)
{
    private static readonly string[] JoinConditions = ["Hash Cond", "Merge Cond", "Join Filter"];

    public IEnumerable<TableScan> TiedScans => Scans.Where(scan => scan.IsTied);

    /// <param name="json">The plan.</param>
    /// <param name="parents">The alias of the batch of parents.</param>
    public static Estimate Read(string json, string parents)
    {
        using var document = JsonDocument.Parse(json, new JsonDocumentOptions { MaxDepth = int.MaxValue });
        var (top, scans) = (document.RootElement[0].GetProperty("Plan"), new List<TableScan>());
        FindScans(top, "", $"{parents}.", scans);
        return new(
            top.GetProperty("Total Cost").GetDouble(),
            top.GetProperty("Plan Rows").GetDouble(),
            top.GetProperty("Plan Width").GetDouble(),
            scans
        );
    }

    private static void FindScans(JsonElement step, string joins, string parent, List<TableScan> scans)
    {
        string Text(string key) => step.TryGetProperty(key, out var value) ? value.GetString()! : "";
        bool IsTied(string condition) => condition.Contains(parent, StringComparison.Ordinal);

        // Walking an index that the parent has no part in, for its order or for another condition, is no better than a scan.
        var isScan =
            Text("Node Type") == "Seq Scan"
            || (Text("Relation Name").Length > 0 && IsTied(Text("Filter")) && !IsTied(Text("Index Cond") + Text("Recheck Cond")));
        if (isScan && step.GetProperty("Total Cost").GetDouble() is > TableScan.TinyCost and var cost)
        {
            var (alias, conjuncts) = (Text("Alias"), Text("Filter").Split(" AND "));
            var ties = Array.FindAll(conjuncts, IsTied);
            var compared = (ties.Length > 0 ? ties : joins.Split(" AND ")).OrderBy(conjunct =>
                !conjunct.Contains(" = ", StringComparison.Ordinal)
            );
            scans.Add(
                new(
                    Text("Schema"),
                    Text("Relation Name"),
                    alias,
                    cost,
                    ties.Length > 0,
                    [.. compared.Select(conjunct => ColumnIn(conjunct, alias)).OfType<string>().Distinct()]
                )
            );
        }

        if (step.TryGetProperty("Plans", out var inputs))
        {
            var own = string.Concat(JoinConditions.Select(Text));
            foreach (var input in inputs.EnumerateArray())
            {
                FindScans(input, own.Length > 0 ? own : joins, parent, scans);
            }
        }
    }

    // The "b" of "(a.b = rw_p.rw_v0)", with its quotes if it has any.
    private static string? ColumnIn(string conjunct, string alias)
    {
        var marks = new[] { $"({alias}.", $" {alias}.", $"{Dialect.Name(alias)}." };
        if (marks.Select(mark => conjunct.Split(mark, 2)).FirstOrDefault(parts => parts.Length == 2) is not [_, var rest])
        {
            return null;
        }

        return rest is ['"', ..]
            ? rest[..(rest.IndexOf('"', 1) + 1)]
            : string.Concat(rest.TakeWhile(c => char.IsLetterOrDigit(c) || c is '_' or '$'));
    }
}

/// <summary>A table that a statement reads in full.</summary>
/// <param name="Schema">The table's schema.</param>
/// <param name="Name">Its name.</param>
/// <param name="Alias">What the query calls it.</param>
/// <param name="Cost">In the server's units.</param>
/// <param name="IsTied">Whether its rows are compared with the parent's values.</param>
/// <param name="Columns">Those that are compared with the parent or joined, equalities first, as SQL.</param>
internal sealed record TableScan(string Schema, string Name, string Alias, double Cost, bool IsTied, ImmutableArray<string> Columns)
{
    /// <summary>About a thousand rows.</summary>
    public const double TinyCost = 20;

    /// <summary>About fifty thousand.</summary>
    public const double LargeCost = 1000;

    public string Table => $"{Dialect.Name(Schema)}.{Dialect.Name(Name)}";

    public string? Index => Columns.IsEmpty ? null : $"CREATE INDEX ON {Table} ({string.Join(", ", Columns)})";
}
