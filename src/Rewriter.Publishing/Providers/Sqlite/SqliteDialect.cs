using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Providers.Sqlite;

internal sealed class SqliteDialect : Dialect
{
    public SqliteDialect(string encoding) => Values = new SqliteValues(this, encoding);

    public override ValueSql Values { get; }

    public override bool WantsTiesOutside => false;

    // A bare number in an ORDER BY or a GROUP BY would be taken for a column's position.
    public override string Literal(ParameterValue value) =>
        value.Value is string text
            ? Quote(text)
            : Passed(value.Value is long whole ? FormattableString.Invariant($"{whole}") : value.Text, value.Column);

    // A function's result has neither the affinity nor the collation of its argument.
    public override string Passed(string sql, Column column) => $"coalesce({sql}, NULL)";

    // A plus takes away the affinity and leaves the collation.
    public override string Comparand(string sql, Column column) => $"+{sql}";
}
