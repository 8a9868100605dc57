using Rewriter.Mappings;

namespace Rewriter.Publishing.Scaffolding;

/// <summary>A table or a view that the role may read.</summary>
/// <param name="schema">Its schema; empty in SQLite.</param>
/// <param name="name">Its name.</param>
/// <param name="sql">How a query names it.</param>
internal sealed class Table(string schema, string name, string sql)
{
    public string Schema { get; } = schema;

    public string Name { get; } = name;

    public string Sql { get; } = sql;

    public string FullName => Schema.Length == 0 ? Name : $"{Schema}.{Name}";

    /// <summary>Reading it contacts another server, so it is published only if it is asked for.</summary>
    public bool IsRemote { get; init; }

    /// <summary>Whether it has columns besides <see cref="Columns"/>, which may not be read.</summary>
    public bool HasHiddenColumns { get; set; }

    public List<TableColumn> Columns { get; } = [];

    public List<TableColumn> Key { get; } = [];

    public List<ForeignKey> ForeignKeys { get; } = [];

    /// <summary>Whether it does nothing but join two tables.</summary>
    public bool IsLink =>
        ForeignKeys is [var one, var other]
        && Columns.TrueForAll(column => one.Columns.Contains(column) || other.Columns.Contains(column))
        && !one.Columns.Intersect(other.Columns).Any();

    /// <summary>A name for something else in a query of this table, which does not hide the table.</summary>
    public string AliasOtherThanName(string alias) => Name.Equals(alias, StringComparison.OrdinalIgnoreCase) ? $"{alias}2" : alias;

    /// <summary>The columns of those names, or null if one is missing.</summary>
    public List<TableColumn>? Find(IEnumerable<string> names, StringComparison comparison = StringComparison.Ordinal)
    {
        var found = names.Select(wanted => Columns.Find(column => column.Name.Equals(wanted, comparison))).ToList();
        return found.Contains(null) ? null : [.. found.OfType<TableColumn>()];
    }
}

/// <param name="Name">Its name.</param>
/// <param name="Sql">How a query names it.</param>
/// <param name="IsNullable">Whether it may hold NULL.</param>
/// <param name="MayLackOrder">Whether its type is a user's own, which perhaps cannot be sorted.</param>
internal sealed record TableColumn(string Name, string Sql, bool IsNullable, bool MayLackOrder = false);

internal sealed record ForeignKey(Table From, List<TableColumn> Columns, Table To, List<TableColumn> Referenced, bool Cascades)
{
    /// <summary>Whether the database sees to it that the rows it names exist.</summary>
    public bool IsEnforced { get; init; }

    /// <summary>One for each pair of columns.</summary>
    public required List<KeyComparison> Comparisons { get; init; }

    public bool IsOptional => Columns.Exists(column => column.IsNullable);

    /// <summary>A condition on <see cref="From"/>: its rows that name the row of a mapping's variable.</summary>
    public string ChildrenOf(string variable) =>
        All((comparison, parent, child) => comparison.ChildrenOf(child.Sql, $"{new ColumnReference(variable, parent.Name)}"));

    /// <summary>A condition on <see cref="To"/>: its row that the row of a mapping's variable names.</summary>
    public string ParentOf(string variable) =>
        All((comparison, parent, child) => comparison.ParentOf(parent.Sql, $"{new ColumnReference(variable, child.Name)}"));

    /// <summary>The condition that joins the two tables, given how a query names each.</summary>
    public string Join(string to, string from) =>
        All((comparison, parent, child) => comparison.Join($"{to}.{parent.Sql}", $"{from}.{child.Sql}"));

    private string All(Func<KeyComparison, TableColumn, TableColumn, string> condition) =>
        string.Join(" AND ", Comparisons.Select((comparison, i) => condition(comparison, Referenced[i], Columns[i])));
}

/// <summary>
/// How a foreign key compares one of its columns, the child, with the referenced one, the parent. A plain <c>=</c> may use another type
/// or collation, and so lose or repeat rows. The provider writes the SQL; a value is a mapping's <c>$x.col</c>.
/// </summary>
/// <param name="Parent">Makes the left operand of a join from the parent column.</param>
/// <param name="Operator">The join's operator.</param>
/// <param name="Child">Makes the right operand of a join from the child column.</param>
/// <param name="ParentOf">Makes a condition from the parent column and a child's value.</param>
/// <param name="ChildrenOf">Makes a condition from the child column and a parent's value.</param>
internal sealed record KeyComparison(
    Func<string, string> Parent,
    string Operator,
    Func<string, string> Child,
    Func<string, string, string> ParentOf,
    Func<string, string, string> ChildrenOf
)
{
    public string Join(string parent, string child) => $"{Parent(parent)} {Operator} {Child(child)}";
}
