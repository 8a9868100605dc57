using Rewriter.Formulas;
using Rewriter.Mappings;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Statements;
using Rewriter.Testing;

namespace Rewriter.Publishing.Tests.Statements;

/// <summary>A table of sample values, on which the database decides atoms under both bounds.</summary>
internal sealed class ValueBench
{
    private static int tables;

    private readonly TestDatabase database;
    private readonly Sample[] samples;
    private readonly string table = $"t{Interlocked.Increment(ref tables)}";

    public ValueBench(TestDatabase database, string type, IEnumerable<Sample> values)
    {
        (this.database, samples) = (database, [.. values, new("NULL", null, true)]);
        var rows = samples.Select((sample, id) => $"INSERT INTO {table} VALUES ({id}, {sample.Sql});");
        database.Execute($"BEGIN; CREATE TABLE {table} (id integer, v {type}); {string.Concat(rows)} COMMIT");
        var node = database
            .Bind(
                $$"""
                { "version": 1, "root": { "element": "r", "children": [{ "element": "t", "for": "t", "query": "SELECT v FROM {{table}}" }] } }
                """
            )
            .Tree.Root.Children[0];
        (A, B) = (new(node.Row, node.Rows!.Columns[0]), new(new Row(node, null, 1), node.Rows.Columns[0]));
    }

    public ColumnText A { get; }

    /// <summary>The same column of a second row.</summary>
    public ColumnText B { get; }

    /// <summary>The SQL of an atom, as it is after a trip through a mapping file.</summary>
    public string Print(Formula atom, Bound bound)
    {
        var bounded = atom is Test test ? test with { Bound = bound } : (Formula)((OneOf)atom with { Bound = bound });
        var where = new FormulaPrinter(new(database.Databases[""].Dialect, Aliases.Avoiding([]), Rule.All), column => $"$r{column.Row!.Copy}.v").Print(bounded);
        return SqlTemplate.Parse(where, null).Render(reference => $"{reference.Variable}.v");
    }

    /// <summary>
    /// Every way in which the database contradicts XPath, or doubts where <paramref name="isPlain"/> says it has no cause.
    /// </summary>
    public List<string> Faults(IEnumerable<Formula> atoms, Func<Formula, Sample, bool> isPlain)
    {
        var faults = new List<string>();
        using var snapshot = database.Databases[""].BeginSnapshot();
        foreach (var atom in atoms)
        {
            var decide = XPathOracle.Decider(atom);
            foreach (var (a, b, may, sure) in Verdicts(snapshot, atom))
            {
                var holds = decide(a.Text, b.Text);
                var fault =
                    sure && !holds ? "sure, but false"
                    : holds && !may ? "true, but not may"
                    : may != sure && isPlain(atom, a) && isPlain(atom, b) ? "in doubt"
                    : null;
                faults.AddRange(
                    fault is null
                        ? []
                        : [$"{atom}: {fault} on {a.Sql[..Math.Min(30, a.Sql.Length)]} and {b.Sql[..Math.Min(30, b.Sql.Length)]}"]
                );
            }
        }

        return faults;
    }

    public (bool May, bool Sure) Verdict(Formula atom, string text)
    {
        using var snapshot = database.Databases[""].BeginSnapshot();
        return Verdicts(snapshot, atom).Where(row => row.A.Text == text).Select(row => (row.May, row.Sure)).First();
    }

    private List<(Sample A, Sample B, bool May, bool Sure)> Verdicts(Snapshot snapshot, Formula atom)
    {
        var pairs = atom.Terms().Contains(B) ? "TRUE" : "r0.id = r1.id";
        using var command = snapshot.Command(
            $"SELECT r0.id, r1.id, ({Print(atom, Bound.May)}) IS TRUE, ({Print(atom, Bound.Sure)}) IS TRUE FROM {table} r0 JOIN {table} r1 ON {pairs}"
        );
        using var reader = command.ExecuteReader();
        var rows = new List<(Sample, Sample, bool, bool)>();
        while (reader.Read())
        {
            rows.Add((samples[reader.GetInt32(0)], samples[reader.GetInt32(1)], reader.GetBoolean(2), reader.GetBoolean(3)));
        }

        Assert.True(rows.Count >= samples.Length);
        return rows;
    }
}
