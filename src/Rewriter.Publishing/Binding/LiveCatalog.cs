using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Binding;

/// <summary>Describes a mapping's SQL: asks its database, and adds what is the same on all of them.</summary>
internal sealed class LiveCatalog(Databases databases, CancellationToken cancellation) : IQueryCatalog
{
    private readonly List<string> texts = [];

    /// <summary>Names that nothing which was described can capture, or be captured by.</summary>
    public Aliases Aliases => Aliases.Avoiding(texts);

    public IReadOnlyList<QueryShape> Describe(string database, IReadOnlyList<QueryProbe> probes)
    {
        foreach (var probe in probes.Where(probe => !probe.IsCondition))
        {
            RequireSelect(probe.Sql.Template);
        }

        var found = databases.Find(database, probes[0].Sql.Template.Place);
        var shapes = found.Describe(probes, cancellation);
        texts.AddRange(probes.Select(probe => probe.Sql.Template.Text));
        texts.AddRange(shapes.SelectMany(shape => shape.Columns).Select(column => column.Name));
        return [.. probes.Zip(shapes, (probe, shape) => probe.IsCondition ? shape : Completed(probe.Sql, shape, found.Dialect))];
    }

    private static void RequireSelect(SqlTemplate query)
    {
        var first = new Phrase(query.Tokens.First(token => token.Text != "("));
        if (!first.Is("SELECT", "WITH", "VALUES", "TABLE"))
        {
            throw new RewriterException(
                "not-a-select",
                query.Place,
                $"The query begins with \"{first.Text}\", but a mapping may only read.",
                "Write a SELECT."
            );
        }
    }

    private static QueryShape Completed(BoundSql query, QueryShape shape, Dialect dialect)
    {
        var columns = Named(shape.Columns, query.Template, dialect.Names);
        var isRenamed = columns.Any(column => column.Name != shape.Columns[column.Ordinal].Name);
        var isJoinable = !isRenamed && !shape.Facts.RunsForEachParent && SelectShape.Of(query) is { MayBeRowByRow: true };
        return shape with
        {
            Columns = columns,
            ClosingOrder = ClosingOrder.Of(query.Template, columns, dialect.SortsNullsLast),
            Facts = shape.Facts with
            {
                RunsForEachParent = !isJoinable && query.Arguments.Any(argument => argument.Owner is not null),
                ColumnNames = isRenamed ? [.. columns.Select(column => column.Name)] : [],
            },
        };
    }

    // Whoever reads the query selects from it by name. So twins are numbered, and so is a column that the database names after
    // a reference, since that name would change with what is put in the reference's place.
    private static ImmutableArray<Column> Named(ImmutableArray<Column> columns, SqlTemplate query, StringComparer comparer)
    {
        var byName = columns.ToLookup(column => column.Name, comparer);
        string Unused(string name) => byName.Contains(name) ? Unused($"{name}_") : name;
        return
        [
            .. columns.Select(column =>
                column with
                {
                    Name =
                        !column.Name.Contains('$', StringComparison.Ordinal) && byName[column.Name].Count() == 1
                            ? column.Name
                            : Unused($"rw_column_{column.Ordinal + 1}"),
                    Label = query.References.FirstOrDefault(reference => reference.ToString() == column.Name)?.Column ?? column.Name,
                }
            ),
        ];
    }
}
