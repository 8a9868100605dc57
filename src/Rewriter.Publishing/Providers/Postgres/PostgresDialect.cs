using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers.Postgres;

internal sealed class PostgresDialect : Dialect
{
    // Types without an order. Rows sort by their text instead, so that "all columns, left to right" always has a meaning.
    private static readonly string[] Unordered =
    [
        "json",
        "jsonpath",
        "xml",
        "point",
        "line",
        "lseg",
        "box",
        "path",
        "polygon",
        "circle",
        "xid",
        "cid",
        "aclitem",
        "refcursor",
        "void",
    ];

    public PostgresDialect(string encoding) => Values = new PostgresValues(this, encoding);

    public override ValueSql Values { get; }

    public override bool WantsTiesOutside => true;

    public override string Literal(ParameterValue value) => $"CAST({Quote(value.Text)} AS {value.Column.TypeName})";

    // COLLATE alone would overrule the collation of what the value is compared with; out of a subquery it yields again.
    public override string Passed(string sql, Column column) =>
        column.Collation is null ? WithoutDomain(sql, column) : $"(SELECT {WithoutDomain(sql, column)} COLLATE \"default\")";

    public override string SortKey(string sql, Column column) =>
        column.Kind == ValueKind.Other && Unordered.Contains(column.TypeName.TrimEnd('[', ']')) ? $"CAST({sql} AS text)" : sql;

    public override string Comparand(string sql, Column column) => SortKey(WithoutDomain(sql, column), column);

    // IS NULL would look inside a composite value.
    public override string IsNull(string sql, Column column, bool negated = false) =>
        column.Kind == ValueKind.Other ? $"{sql} IS {(negated ? "" : "NOT ")}DISTINCT FROM NULL" : base.IsNull(sql, column, negated);

    // A domain over an enum has no operators.
    private static string WithoutDomain(string sql, Column column) =>
        column.Kind == ValueKind.Other && !column.TypeName.StartsWith("record", StringComparison.Ordinal)
            ? $"CAST({sql} AS {column.TypeName})"
            : sql;
}
