using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Publishing.Providers;

namespace Rewriter.Publishing.Scaffolding;

/// <summary>Asks the rows what the catalog cannot say: whether nesting by a foreign key would lose any of them.</summary>
internal sealed class Survey(Snapshot snapshot, List<Diagnostic> warnings)
{
    // Half the default leaves the data room to grow.
    private const int Deepest = MappingNode.DefaultMaxDepth / 2;

    /// <summary>Whether some rows name an owner that does not exist, as they may where the key is not enforced.</summary>
    public bool HasOrphans(ForeignKey key)
    {
        var named = string.Join(" AND ", key.Columns.Select(column => $"c.{column.Sql} IS NOT NULL"));
        var tie = string.Join(" AND ", key.Columns.Zip(key.Referenced, (own, their) => $"p.{their.Sql} = c.{own.Sql}"));
        return !key.IsEnforced
            && Flattens(
                $"SELECT count(*) FROM {key.From.Sql} AS c WHERE {named} AND NOT EXISTS (SELECT 1 FROM {key.To.Sql} AS p WHERE {tie})",
                new(
                    "orphan-rows",
                    null,
                    $"The rows of \"{key.From.Name}\" stand at the top: some name a row of \"{key.To.Name}\" that does not exist.",
                    "To nest them, mend or delete those rows, and run this again."
                )
            );
    }

    /// <summary>Whether a key to its own table arranges all rows in trees. Recursion would miss a cycle, and fail on a long chain.</summary>
    public bool IsHierarchy(ForeignKey up)
    {
        var (table, parent, id) = (up.From.Sql, up.Columns[0].Sql, up.Referenced[0].Sql);
        return !Flattens(
            $"""
            WITH RECURSIVE rw_reached(id, depth) AS (
              SELECT {id}, 1 FROM {table} WHERE {parent} IS NULL
              UNION SELECT t.{id}, r.depth + 1 FROM {table} AS t JOIN rw_reached AS r ON t.{parent} = r.id WHERE r.depth < {Deepest})
            SELECT (SELECT count(*) FROM {table}) - count(*) FROM rw_reached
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
