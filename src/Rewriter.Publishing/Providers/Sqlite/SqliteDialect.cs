using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers.Sqlite;

internal sealed class SqliteDialect : Dialect
{
    public SqliteDialect(string encoding) => Values = new SqliteValues(this, encoding);

    public override ValueSql Values { get; }

    public override bool JoinsSubqueries => false;

    public override bool SortsNullsLast => false;

    public override StringComparer Names => StringComparer.OrdinalIgnoreCase;

    protected override string Fence => "LIMIT -1 OFFSET 0";

    // Booleans and timestamps are in SQLite's own conventions. A bare number in an ORDER BY would be taken for a column's position.
    public override string Literal(ParameterValue value) =>
        value.Column.Kind switch
        {
            ValueKind.Integer or ValueKind.Decimal => Passed(value.Text, value.Column),
            ValueKind.Boolean => Passed(value.Text == "true" ? "1" : "0", value.Column),
            ValueKind.Timestamp => Quote(value.Text.Replace('T', ' ')),
            _ => Quote(value.Text),
        };

    // A function's result has neither the affinity nor the collation of its argument.
    public override string Passed(string sql, Column column) => $"coalesce({sql}, NULL)";

    // A plus takes away the affinity and leaves the collation.
    public override string Comparand(string sql, Column column) => $"+{sql}";
}
