using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Publishing.Providers;

namespace Rewriter.Publishing.Scaffolding;

/// <summary>Asks the rows what the catalog cannot say: whether nesting by a foreign key would lose any of them.</summary>
/// <remarks>Every column is qualified by an alias, so no name of the user's is taken for one of ours.</remarks>
internal sealed class Survey(Snapshot snapshot, List<Diagnostic> warnings)
{
    // Half the default leaves the data room to grow.
    private const int Deepest = MappingNode.DefaultMaxDepth / 2;

    /// <summary>Whether some rows have no owner, as they may where the key is not enforced or holds NULL.</summary>
    public bool HasOrphans(ForeignKey key) =>
        (!key.IsEnforced || key.IsOptional)
        && Flattens(
            $"SELECT count(*) FROM {key.From.Sql} AS c WHERE NOT EXISTS (SELECT 1 FROM {key.To.Sql} AS p WHERE {key.Join("p", "c")})",
            new(
                "orphan-rows",
                null,
                $"The rows of \"{key.From.Name}\" stand at the top: some name no existing row of \"{key.To.Name}\".",
                "To nest them, mend or delete those rows, and run this again."
            )
        );

    /// <summary>Whether a key to its own table arranges all rows in trees. Recursion would miss a cycle, and fail on a long chain.</summary>
    public bool IsHierarchy(ForeignKey up)
    {
        // Each row climbs towards its root, since only that direction is sure to have an index.
        var (table, column, climb) = (up.From.Sql, up.Columns[0].Sql, up.From.AliasOtherThanName("climb"));
        var join = up.Comparisons[0].Join($"p.{up.Referenced[0].Sql}", "c.above");
        return !Flattens(
            $"""
            WITH RECURSIVE {climb}(above, depth) AS (
              SELECT c.{column}, 1 FROM {table} AS c
              UNION ALL SELECT p.{column}, c.depth + 1 FROM {climb} AS c JOIN {table} AS p ON {join} WHERE c.depth < {Deepest})
            SELECT (SELECT count(*) FROM {table}) - count(*) FROM {climb} AS c WHERE c.above IS NULL
            """,
            new(
                "no-hierarchy",
                null,
                $"The rows of \"{up.From.Name}\" are listed side by side: by \"{up.Columns[0].Name}\" they form no shallow trees.",
                "To nest them all the same, add a \"like\" node with a \"maxDepth\"."
            )
        );
    }

    private bool Flattens(string countOfLostRows, Diagnostic why)
    {
        using var command = snapshot.Command(countOfLostRows);
        var losesRows = (long)command.ExecuteScalar()! != 0;
        warnings.AddRange(losesRows ? [why] : []);
        return losesRows;
    }
}
