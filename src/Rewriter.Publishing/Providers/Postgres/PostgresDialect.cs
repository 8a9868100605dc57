using System.Text;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers.Postgres;

internal sealed class PostgresDialect : Dialect
{
    public PostgresDialect(string encoding) => Values = new PostgresValues(this, encoding);

    public override ValueSql Values { get; }

    public override bool JoinsSubqueries => true;

    public override bool SortsNullsLast => true;

    public override StringComparer Names => StringComparer.Ordinal;

    protected override string Fence => "OFFSET 0";

    /// <summary>A value as the server reads it; null for NULL.</summary>
    public static string? TextOf(Cell cell) =>
        cell.IsNull ? null
        : cell.Class == ValueClass.Blob ? $"\\x{Convert.ToHexString(cell.Bytes)}"
        : Encoding.UTF8.GetString(cell.Bytes).Replace('\0', '\uFFFD');

    /// <summary>A literal of the column's type. Where the role may not name that, a branch that is never taken gives it.</summary>
    public static string Typed(string literal, Column column) =>
        column.TypedNull is null ? $"CAST({literal} AS {column.TypeName})" : $"CASE WHEN false THEN {column.TypedNull} ELSE {literal} END";

    public override string Literal(ParameterValue value) => Typed(Quote(value.Text), value.Column);

    // COLLATE alone would overrule the collation of what the value is compared with; out of a subquery it yields again.
    public override string Passed(string sql, Column column) =>
        column.Collation is null ? WithoutDomain(sql, column) : Deferred($"{WithoutDomain(sql, column)} COLLATE \"default\"");

    // Inside ANY (…), a bare subquery would be taken for a set of rows.
    public override string Deferred(string value) => $"COALESCE((SELECT {value}))";

    public override string Comparand(string sql, Column column) => SortKey(WithoutDomain(sql, column), column);

    // IS NULL would look inside a composite value.
    public override string IsNull(string sql, Column column, bool negated = false) =>
        column.Kind == ValueKind.Other ? $"{sql} IS {(negated ? "" : "NOT ")}DISTINCT FROM NULL" : base.IsNull(sql, column, negated);

    // A domain over an enum has no operators. Beside an untyped NULL a value takes its base type, which then needs no name.
    private static string WithoutDomain(string sql, Column column) =>
        column.Kind == ValueKind.Other && column.TypeName != "uuid" ? $"COALESCE({sql}, NULL)" : sql;
}
