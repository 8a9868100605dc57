using System.Data;
using System.Globalization;
using Npgsql;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>
/// Describes any number of queries in two round trips. The first has the server parse them, which gives names and types. The second
/// plans them behind a join that never reads them, which gives collations, and finds a missing privilege or a write.
/// </summary>
internal sealed class PostgresCatalog(PostgresSnapshot snapshot)
{
    private const string Locked = """
        SELECT CAST(CAST(c.oid AS regclass) AS text) FROM pg_locks AS l JOIN pg_class AS c ON c.oid = l.relation
        WHERE l.pid = pg_backend_pid() AND c.oid >= 16384 AND c.relkind IN ('r', 'p', 'v') AND NOT c.relispartition
          AND has_table_privilege(c.oid, 'SELECT') AND has_schema_privilege(c.relnamespace, 'USAGE')
        """;

    /// <summary>The tables and views that the described queries read, as far as this role may lock them.</summary>
    public List<string> Tables()
    {
        try
        {
            using var command = snapshot.Command(Locked);
            using var reader = command.ExecuteReader();
            var tables = new List<string>();
            while (reader.Read())
            {
                tables.Add(reader.GetString(0));
            }

            return tables;
        }
        catch (NpgsqlException e)
        {
            // Some operators hide pg_locks.
            return e.SqlState == PostgresErrorCodes.InsufficientPrivilege ? [] : throw snapshot.Database.Translate(e);
        }
    }

    public IReadOnlyList<QueryShape> Describe(IReadOnlyList<QueryProbe> probes)
    {
        var fields = Ask(probes, CommandBehavior.SchemaOnly, i => Statement(probes[i]), (reader, _) => Fields(reader));
        return Ask(
            probes,
            CommandBehavior.Default,
            i => DetailsQuery(probes[i], fields[i]),
            (reader, i) => new QueryShape(reader.Read() ? [.. fields[i].Select(field => Detailed(field, reader))] : [])
        );
    }

    // An argument is a subquery, so that the planner cannot compute with its NULL; its name shows which columns are named after it.
    private static string Statement(QueryProbe probe)
    {
        var next = 0;
        var sql = probe.Sql.Render(argument =>
            $"(SELECT CAST(NULL AS {argument.Column.TypeName}) AS {Dialect.Name(probe.Sql.Template.References[next++].ToString())})"
        );
        return probe.IsCondition ? $"SELECT WHERE {sql}" : sql;
    }

    private static List<Field> Fields(NpgsqlDataReader reader) =>
        [
            .. Enumerable
                .Range(0, reader.FieldCount)
                .Select(i =>
                {
                    var (name, oid) = (reader.GetName(i), reader.GetDataTypeOID(i));
                    var facets = oid == 1700 ? Facets(reader.GetDataTypeName(i)) : [];
                    var known = PostgresTypes.Known(name, i, oid, facets.ElementAtOrDefault(0), facets.ElementAtOrDefault(1));
                    return new Field(known ?? new(name, i, ValueKind.Other, ""), oid);
                }),
        ];

    // "numeric(10, 2)"
    private static int?[] Facets(string type) =>
        [.. type.Split('(', ',', ')')[1..].Where(part => part.Length > 0).Select(part => int.Parse(part, CultureInfo.InvariantCulture))];

    // One text for each column: its collation, a tab, and its type where that is not known. A cast to text keeps a collation.
    private static string DetailsQuery(QueryProbe probe, List<Field> fields)
    {
        var details = fields.Select(field =>
            field.Column.Kind switch
            {
                ValueKind.Text or ValueKind.PaddedText => $"pg_collation_for(c{field.Column.Ordinal})",
                ValueKind.Other => $"concat(pg_collation_for(CAST(c{field.Column.Ordinal} AS text)), chr(9), format_type({field.Oid}, -1))",
                _ => "''",
            }
        );
        var names = fields.Count == 0 ? "" : $"({string.Join(", ", fields.Select(field => $"c{field.Column.Ordinal}"))})";
        var rows = probe.IsCondition ? $"SELECT WHERE ({Statement(probe)["SELECT WHERE ".Length..]})" : Statement(probe);
        return $"SELECT {string.Join(", ", details)} FROM (SELECT) AS rw_one LEFT JOIN ({rows}) AS rw_rows{names} ON false";
    }

    private static Column Detailed(Field field, NpgsqlDataReader details)
    {
        var parts = details.IsDBNull(field.Column.Ordinal) ? [""] : details.GetString(field.Column.Ordinal).Split('\t', 2);
        return field.Column with
        {
            Collation = parts[0] is "" or "\"default\"" ? null : parts[0],
            TypeName = parts.ElementAtOrDefault(1) ?? field.Column.TypeName,
        };
    }

    private List<T> Ask<T>(
        IReadOnlyList<QueryProbe> probes,
        CommandBehavior behavior,
        Func<int, string> sql,
        Func<NpgsqlDataReader, int, T> read
    )
    {
        using var batch = new NpgsqlBatch((NpgsqlConnection)snapshot.Connection);
        for (var i = 0; i < probes.Count; i++)
        {
            batch.BatchCommands.Add(new NpgsqlBatchCommand(sql(i)));
        }

        var answers = new List<T>();
        try
        {
            using var reader = batch.ExecuteReader(behavior);
            do
            {
                answers.Add(read(reader, answers.Count));
            } while (reader.NextResult());
        }
        catch (NpgsqlException e)
        {
            var failed = probes[Math.Min(answers.Count, probes.Count - 1)];
            throw Complaint(e, failed, behavior == CommandBehavior.SchemaOnly ? Statement(failed) : null);
        }

        // Only a statement that writes, behind a WITH, has no result at all.
        return answers.Count == probes.Count
            ? answers
            : throw new RewriterException(
                "not-a-select",
                probes[0].Sql.Template.Place,
                "This query, or one beside it, is no SELECT, but a mapping may only read.",
                "Write a SELECT."
            );
    }

    private RewriterException Complaint(NpgsqlException error, QueryProbe probe, string? statement)
    {
        var complaint = snapshot.Database.Translate(error, probe.Sql.Template.Place);
        if (error is not PostgresException { Position: > 0 } refusal || statement is null || refusal.Position > statement.Length)
        {
            return complaint;
        }

        var rest = statement[(refusal.Position - 1)..].Split("(SELECT CAST(NULL")[0];
        var near = string.Join(' ', rest.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Take(4));
        var message = near.Length == 0 ? complaint.Diagnostic.Message : $"{complaint.Diagnostic.Message[..^1]}, at \"{near}\".";
        return new(complaint.Diagnostic with { Message = message }, complaint.Fault, error);
    }

    private sealed record Field(Column Column, uint Oid);
}
