using Rewriter.Mappings;

namespace Rewriter.Publishing.Scaffolding;

/// <summary>Makes the nodes for tables: an element for each row, its key as attributes, its other columns as elements.</summary>
/// <param name="tables">Those that may appear.</param>
/// <param name="nesting">Where they stand. One without a place appears inside each row that refers to it.</param>
/// <param name="isHierarchy">Whether a table's foreign key to itself arranges all its rows in trees.</param>
internal sealed class TableNodes(List<Table> tables, Nesting nesting, Func<ForeignKey, bool> isHierarchy)
{
    public ImmutableArray<MappingNode> Top()
    {
        var names = new Names();
        return [.. nesting.Top.Select(table => TopNode(table, names))];
    }

    private MappingNode TopNode(Table table, Names names)
    {
        var up = table.ForeignKeys.Find(key => key.To == table && key.Columns is [{ IsNullable: true }] && isHierarchy(key));
        var node = Rows(
            table,
            names.Xml(NameOf(table)),
            up is null ? null : $"{up.Columns[0].Sql} IS NULL",
            [],
            up?.Columns ?? [],
            isLeaf: false
        );
        return up is null
            ? node
            : node with
            {
                Children = node.Children.Add(new() { Like = node.For, Query = Query(table, up.ChildrenOf(node.For!)) }),
            };
    }

    private MappingNode Rows(
        Table table,
        string element,
        string? condition,
        ImmutableArray<string> outer,
        List<TableColumn> implied,
        bool isLeaf
    )
    {
        var variable = new Names(outer).Unique(
            table.Name.Where(char.IsAsciiLetter).Select(c => $"{char.ToLowerInvariant(c)}").FirstOrDefault() ?? "r"
        );
        var (attributes, elements) = (new Names(), new Names([element]));
        var columns = table
            .Columns.Except(implied)
            .OrderBy(column => !table.Key.Contains(column))
            .Select(column =>
                table.Key.Contains(column)
                    ? new MappingNode { Attribute = attributes.Xml(column.Name), Value = new(variable, column.Name) }
                    : new MappingNode
                    {
                        Element = column.Name == element ? element : elements.Xml(column.Name),
                        Value = new(variable, column.Name),
                    }
            );
        return new()
        {
            Element = element,
            For = variable,
            Query = Query(table, condition),
            Key = [.. table.Key.Select(column => column.Name)],
            Children = [.. columns, .. isLeaf ? [] : Related(table, elements, outer.Add(variable))],
        };
    }

    private IEnumerable<MappingNode> Related(Table table, Names names, ImmutableArray<string> variables)
    {
        foreach (
            var key in table
                .ForeignKeys.Where(key => tables.Contains(key.To) && !nesting.Has(key.To))
                .OrderBy(key => table.Columns.IndexOf(key.Columns[0]))
        )
        {
            yield return Rows(key.To, names.Xml(RoleOf(key)), key.ParentOf(variables[^1]), variables, [], isLeaf: true);
        }

        foreach (var key in nesting.Below(table))
        {
            var tie = key.ChildrenOf(variables[^1]);
            var far =
                key.From.IsLink && !nesting.Below(key.From).Any()
                    ? key.From.ForeignKeys.Find(other => other != key && tables.Contains(other.To))
                    : null;
            yield return far is null
                ? Rows(key.From, names.Xml(NameOf(key.From)), tie, variables, key.Columns, isLeaf: false)
                : Rows(far.To, names.Xml(RoleOf(far)), Linked(far, tie), variables, [], isLeaf: true);
        }
    }

    private string NameOf(Table table) => tables.Count(other => other.Name == table.Name) > 1 ? $"{table.Schema}_{table.Name}" : table.Name;

    // "ship_to_id" tells two references to one table apart.
    private string RoleOf(ForeignKey key) =>
        key.Columns is [{ Name: [.. var role, 'i' or 'I', 'd' or 'D'] name }]
        && role.Trim('_', ' ').Length > 0
        && (role.EndsWith('_') || name[^2] == 'I')
            ? role.Trim('_', ' ')
            : NameOf(key.To);

    // Without a key rows sort by all their columns, which any type allows as text.
    private static SqlTemplate Query(Table table, string? condition)
    {
        bool NeedsCast(TableColumn column) => table.Key.Count == 0 && column.MayLackOrder;
        var list =
            table.HasHiddenColumns || table.Columns.Exists(NeedsCast)
                ? string.Join(", ", table.Columns.Select(column => NeedsCast(column) ? $"CAST({column.Sql} AS text)" : column.Sql))
                : "*";
        return SqlTemplate.Parse($"SELECT {list} FROM {table.Sql}{(condition is null ? "" : $" WHERE {condition}")}");
    }

    // IN lets any database start from the link table, but knows no operator but "=".
    private static string Linked(ForeignKey far, string tie)
    {
        if (far.Comparisons.Exists(comparison => comparison.Operator != "="))
        {
            var link = far.To.AliasOtherThanName("link");
            return $"EXISTS (SELECT 1 FROM {far.From.Sql} AS {link} WHERE {tie} AND {far.Join(far.To.Sql, link)})";
        }

        var parents = string.Join(", ", far.Comparisons.Zip(far.Referenced, (comparison, column) => comparison.Parent(column.Sql)));
        var children = string.Join(", ", far.Comparisons.Zip(far.Columns, (comparison, column) => comparison.Child(column.Sql)));
        return $"{(far.Columns.Count == 1 ? parents : $"({parents})")} IN (SELECT {children} FROM {far.From.Sql} WHERE {tie})";
    }
}
