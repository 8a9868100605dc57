using System.Data;
using System.Globalization;
using Npgsql;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers.Postgres;

/// <summary>
/// Describes any number of queries in a few round trips, and runs none. The first has the server parse them, which gives names and
/// types. The second plans them, which gives collations and their <see cref="PlanFacts"/>, and finds a missing privilege or a write.
/// </summary>
internal sealed class PostgresCatalog(PostgresSnapshot snapshot, IReadOnlyList<QueryProbe> given)
{
    private readonly Aliases aliases = Aliases.Avoiding([.. given.Select(probe => probe.Sql.Template.Text)]);
    private readonly List<QueryProbe> probes = [.. given];

    /// <summary>Once they are described, what they read.</summary>
    public Footprint Footprint { get; private set; } = Footprint.None;

    public IReadOnlyList<QueryShape> Describe()
    {
        var fields = Parse();
        var all = Enumerable.Range(0, probes.Count).ToList();
        var questions = all.SelectMany(i => Questions(probes[i], fields[i]).Select(sql => (probes[i], sql)));
        var answers = Ask(questions, CommandBehavior.Default, Row);
        var overloaded = snapshot.Texts(PlanFacts.Overloaded);
        var plans = all.ConvertAll(i => new PlanFacts(answers[3 * i + 1][0], overloaded, probes[i].IsCondition));
        var (unsteady, volatiles) = PostgresFunctions.Among(plans.SelectMany(plan => plan.Calls), snapshot);
        var needOneSession =
            plans.Exists(plan => plan.NeedsOneSession || plan.Calls.Overlaps(unsteady))
            || probes.Exists(probe => PostgresFunctions.NamesTheClock(probe.Sql.Template));

        // Before any question that may fail, since recovering from that gives up the locks.
        Footprint = Footprint.Of(snapshot, needOneSession);
        return all.ConvertAll(i =>
        {
            var (probe, plan) = (probes[i], plans[i]);
            ImmutableArray<Column> columns = [.. fields[i].Select(field => Detailed(field, answers[3 * i][field.Column.Ordinal], plan))];
            return new QueryShape(columns)
            {
                Facts = probe.Sql.Facts with
                {
                    RunsForEachParent = answers[3 * i + 2] is not [{ Length: > 0 } empty] || !new PlanFacts(empty, []).IsEmpty,
                    NeedsValues = NeedsValues(probe),
                    MayFail = plan.MayFail || plan.Calls.Overlaps(volatiles) || CountsByParent(Phrase.Of(probe.Sql)),
                    IsOneScan = plan.IsOneScan,

                    // A sum of floats, like an aggregate that is not known, can differ with the order of its rows.
                    DependsOnOrder =
                        plan.CountsRows
                        || plan.TestedBeforeGrouping.Any(tested => tested.IsComputed || HasUnlikeEquals(columns[tested.Ordinal]))
                        || (plan.Aggregates && columns.Any(column => column.MayFail || column.Kind is ValueKind.Real or ValueKind.Double)),
                },
                Warnings = [.. plan.UnsteadyTables.Select(table => Unsteady(table, probe.Sql.Template.Place))],
            };
        });
    }

    // A group shows the first of its equal values, such as 1.0 and 1.00, and a test of their text would split it.
    private static bool HasUnlikeEquals(Column column) =>
        column is { Collation: not (null or "\"C\"") }
            or { Kind: ValueKind.Decimal, Precision: null }
            or { Kind: ValueKind.Other, TypeName: not "uuid" };

    // No plan prints the count of a LIMIT or of a window's frame, which fails if it is negative.
    private static bool CountsByParent(ImmutableArray<Phrase> phrases) =>
        phrases.Any(phrase => CountsByParent(phrase.Inside))
        || phrases.SkipWhile(phrase => !phrase.Is("LIMIT", "OFFSET", "FETCH", "ROWS", "RANGE", "GROUPS")).Any(ReadsParent);

    private static bool ReadsParent(Phrase phrase) => phrase.Parts.Any(part => part.Argument?.Owner is not null);

    private static Diagnostic Unsteady(string table, Place? place) =>
        new(
            "no-snapshot",
            place,
            $"The foreign table {table} has no snapshot, so a document may show it at more than one moment.",
            "Copy it into a table, or do not change it during a run."
        );

    // An argument is a subquery, so that the planner cannot compute with its NULL; its name shows which columns are named after it.
    private static string Probed(BoundSql sql)
    {
        var next = 0;
        return Dialect.Print(sql, argument =>
        {
            var name = Dialect.Name(sql.Template.References[next++].ToString());
            var mark = argument.Owner is null ? "" : $" OR {PlanFacts.ParentMark} IS NULL";
            return $"CASE WHEN false{mark} THEN NULL ELSE (SELECT {PostgresDialect.Typed("NULL", argument.Column)} AS {name}) END";
        });
    }

    private static string Statement(QueryProbe probe) => probe.IsCondition ? $"SELECT WHERE {Probed(probe.Sql)}" : Probed(probe.Sql);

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

    private static string[] Row(NpgsqlDataReader reader) =>
        reader.Read() ? [.. Enumerable.Range(0, reader.FieldCount).Select(i => reader.IsDBNull(i) ? "" : reader.GetString(i))] : [];

    // An integer parameter is a bigint. Where no function or operator takes one, it is an integer, as a small number would be.
    private List<List<Field>> Parse()
    {
        for (RewriterException? first = null; ;)
        {
            try
            {
                return Ask(probes.Select(probe => (probe, Statement(probe))), CommandBehavior.SchemaOnly, Fields);
            }
            catch (RewriterException e) when (e.InnerException is PostgresException { SqlState: "42883" or "42725" or "42804" or "42846" })
            {
                var index = probes.FindIndex(probe => probe.Sql.Template.Place == e.Diagnostic.Place && !probe.Sql.Facts.NarrowsIntegers);
                if (index < 0 || !probes[index].Sql.Arguments.Any(argument => argument is { Owner: null, Column.Kind: ValueKind.Integer }))
                {
                    throw first?.Diagnostic.Place == e.Diagnostic.Place ? first ?? e : e;
                }

                snapshot.Recover();
                first = e;
                probes[index] = probes[index] with { Sql = probes[index].Sql with { Facts = new() { NarrowsIntegers = true } } };
            }
        }
    }

    // Its columns' details; its plan, with a mark on each column; and the plan of its select list over no rows, which shows an aggregate.
    private string[] Questions(QueryProbe probe, List<Field> fields)
    {
        var names = fields.ConvertAll(field => aliases[$"c{field.Column.Ordinal}"]);
        var rows = probe.IsCondition ? $"SELECT WHERE ({Probed(probe.Sql)})" : Probed(probe.Sql);
        var named = $"({rows}) AS {aliases["q"]}{(names.Count == 0 ? "" : $"({string.Join(", ", names)})")}";
        var details = fields.Zip(names, (field, name) =>
            field.Column.Kind switch
            {
                ValueKind.Text or ValueKind.PaddedText => $"pg_collation_for({name})",
                ValueKind.Other => $"concat(pg_collation_for(CAST({name} AS text)), chr(9), {PostgresTypes.Details(field.Oid)})",
                _ => "''",
            }
        );
        var marks = names.Select((name, i) => PlanFacts.Mark(i, name)).Prepend(Sql.True);
        var list =
            !probe.IsCondition && SelectShape.Of(probe.Sql) is { MayBeRowByRow: true } shape
                ? Phrase.Compose(probe.Sql, Phrase.Of("SELECT"), shape.List, Phrase.Of("FROM"), shape.From, Phrase.Of("WHERE false"))
                : null;
        return
        [
            $"SELECT {string.Join(", ", details)} FROM (SELECT) AS {aliases["one"]} LEFT JOIN {named} ON false",
            $"{PlanFacts.Explain}SELECT FROM {named} WHERE {string.Join(" AND ", marks)}",
            list is null ? "SELECT ''" : $"{PlanFacts.Explain}SELECT FROM ({Probed(list)}) AS {aliases["q"]}",
        ];
    }

    private Column Detailed(Field field, string details, PlanFacts plan)
    {
        var parts = details.Split('\t', 2);
        var column = field.Column with
        {
            Collation = parts[0] is "" or "\"default\"" ? null : parts[0],
            MayFail = plan.FailingColumns.Contains(field.Column.Ordinal),
        };
        return parts is [_, var type] ? PostgresTypes.Detailed(column, type, snapshot) : column;
    }

    // An aggregate of nothing but an outer query's columns belongs to that query, so the server refuses it here.
    private bool NeedsValues(QueryProbe probe)
    {
        var arguments = probe.Sql.Arguments.Where(argument => argument.Owner is not null).Distinct().ToList();
        if (!Phrase.Of(probe.Sql).Any(phrase => phrase.Inside.Any(ReadsParent)))
        {
            return false;
        }

        string Null(BoundColumn argument) => PostgresDialect.Typed("NULL", argument.Column);
        var parent = string.Join(", ", arguments.Select((argument, i) => $"{Null(argument)} AS {aliases[$"v{i}"]}"));
        var sql = Dialect.Print(probe.Sql, argument =>
            argument.Owner is null ? $"COALESCE((SELECT {Null(argument)}))" : $"{aliases["p"]}.{aliases[$"v{arguments.IndexOf(argument)}"]}"
        );
        var rest = probe.IsCondition ? $" WHERE ({sql})" : $", LATERAL ({sql}) AS {aliases["q"]} WHERE true";
        return snapshot.Try($"SELECT '' FROM (SELECT {parent} LIMIT 0) AS {aliases["p"]}{rest} AND false") is null;
    }

    private List<T> Ask<T>(IEnumerable<(QueryProbe Probe, string Sql)> questions, CommandBehavior behavior, Func<NpgsqlDataReader, T> read)
    {
        var (asked, answers) = (questions.ToList(), new List<T>());
        using var batch = new NpgsqlBatch((NpgsqlConnection)snapshot.Connection);
        asked.ForEach(question => batch.BatchCommands.Add(new NpgsqlBatchCommand(question.Sql)));
        try
        {
            using var reader = batch.ExecuteReader(behavior);
            do
            {
                answers.Add(read(reader));
            } while (reader.NextResult());
        }
        catch (NpgsqlException e)
        {
            var (probe, sql) = asked[Math.Min(answers.Count, asked.Count - 1)];
            throw Complaint(e, probe, behavior == CommandBehavior.SchemaOnly ? sql : null);
        }

        // Only a statement that writes, behind a WITH, has no result at all.
        return answers.Count == asked.Count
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

        var rest = statement[(refusal.Position - 1)..].Split(["(CASE WHEN false", "(CAST(CASE WHEN false"], StringSplitOptions.None)[0];
        var near = string.Join(' ', rest.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Take(4));
        var message = near.Length == 0 ? complaint.Diagnostic.Message : $"{complaint.Diagnostic.Message[..^1]}, at \"{near}\".";
        return new(complaint.Diagnostic with { Message = message }, complaint.Fault, error);
    }

    private sealed record Field(Column Column, uint Oid);
}
