using System.Collections.Concurrent;
using System.Globalization;
using System.Text;
using System.Xml.XPath;
using Rewriter.Diagnostics;
using Rewriter.Library.Tests.Navigating;
using Rewriter.Navigation;
using Rewriter.Publishing.Statements;
using Rewriter.Testing;
using Rewriter.Workloads;

namespace Rewriter.Library.Tests.Plans;

/// <summary>
/// Every plan against the plain one, on random schemas and SQL. REWRITER_TEST_SEED and REWRITER_TEST_ROUNDS try other and more cases.
/// </summary>
public sealed class PlanProperties : IDisposable
{
    private const int Schemas = 4;
    private const int MappingsOfEach = 2;

    private static readonly int Seed = Setting("REWRITER_TEST_SEED");
    private static readonly int Rounds = Setting("REWRITER_TEST_ROUNDS");

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("rewriter-plans-");
    private readonly Dice dice = new(Seed);
    private readonly ConcurrentDictionary<Rule, bool> fired = [];

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void Every_plan_gives_what_the_plain_one_does_and_every_rule_fires(Engine engine)
    {
        var (failures, judged) = (new List<string>(), 0);
        var (schemas, mappings) = (new RandomSchema(engine, dice), new RandomMapping(engine, dice));
        for (var round = 0; round < Schemas * Rounds; round++)
        {
            var schema = schemas.Next(hasBareViews: round % Schemas == 0);
            using var database = TestDatabase.Create(engine, schema);
            for (var i = 0; i < MappingsOfEach; i++)
            {
                var (mapping, queries) = (mappings.Next(), Enumerable.Range(0, 6).Select(_ => mappings.XPath()).ToArray());
                var differences = Differences(database.Location, mapping, queries);
                judged += differences is null ? 0 : 1;
                failures.AddRange(differences is [_, ..] ? [$"{string.Join('\n', differences)}\n{schema}\n{mapping}"] : []);
            }
        }

        Assert.True(failures.Count == 0, $"With seed {Seed}:\n{string.Join("\n\n", failures)}");
        Assert.InRange(judged, Schemas * MappingsOfEach * Rounds * 2 / 3, int.MaxValue);
        Assert.Equal(
            engine == Engine.Sqlite ? Rule.FilterInPlace | Rule.IndexedCopy : Rule.All & ~Rule.IndexedCopy,
            fired.Keys.Aggregate(Rule.None, (all, rule) => all | rule)
        );
    }

    private static int Setting(string name) => int.Parse(Environment.GetEnvironmentVariable(name) ?? "1", CultureInfo.InvariantCulture);

    private static XPathNavigator Parsed(string xml) => NavigatorSource.Load(new MemoryStream(Encoding.UTF8.GetBytes(xml)), "plain.xml");

    private static string Answers(XPathNavigator document, params string[] queries) =>
        string.Join('\n', queries.SelectMany(xpath => Fleet.Expected(document, xpath)));

    private static string Shown(params QueryAnswer[] answers) => string.Join('\n', answers.SelectMany(Fleet.Shown));

    // Null if the database itself fails on the SQL as written, since it may evaluate a query's conditions in any order.
    private List<string>? Differences(string database, string mapping, string[] queries)
    {
        using var plain = Plan.Default.Open(database, mapping);
        var (differences, documents) = (new List<string>(), new List<(string[] Workload, string Text)>());
        try
        {
            documents.Add(([], Plan.Text(plain, [], ReadingPlan.Plain)));
        }
        catch (RewriterException e) when (e.Diagnostic.Code == "query-failed")
        {
            return null;
        }

        var full = Parsed(documents[0].Text);
        foreach (var workload in new[] { queries[..1], queries[1..2], queries[2..4] })
        {
            Compare($"plain, for {string.Join(" and ", workload)}", Answers(full, workload), () =>
            {
                documents.Add((workload, Plan.Text(plain, workload, ReadingPlan.Plain)));
                return Answers(Parsed(documents[^1].Text), workload);
            });
        }

        foreach (var (index, plan) in Plan.All.Index())
        {
            using var fast = plan.Open(database, mapping, rule => fired[rule] = true);

            // The other plans take the workloads in turn.
            foreach (var (workload, text) in documents.Where((_, i) => i == 0 || plan == Plan.Default || i == 1 + index % 3))
            {
                Compare($"{plan.Name}, for {string.Join(" and ", workload)}", text, () => Plan.Text(fast, workload));
            }

            var (xpath, held) = (queries[index % queries.Length], queries[(index + 1) % queries.Length]);
            if (dice.OneIn(3))
            {
                Compare($"{plan.Name}, query {xpath} on the fragment of {held}", Answers(full, held, xpath), () =>
                {
                    var options = new QueryOptions { Fragment = Path.Combine(folder.FullName, "fragment.xml") };
                    fast.GenerateFragmentFile(options.Fragment, Workload.FromXPath([held]));
                    return Shown(fast.Query(held, options), fast.Query(xpath, options));
                });
            }
            else
            {
                var options = new QueryOptions { Navigation = new() { ChunkRows = dice.Pick(2, 256), Force = plan.Reading.Force } };
                Compare($"{plan.Name}, query {xpath}", Answers(full, xpath), () => Shown(fast.Query(xpath, options)));
            }
        }

        return differences;

        void Compare(string what, string expected, Func<string> run)
        {
            try
            {
                var actual = run();
                var start = Math.Max(0, expected.AsSpan().CommonPrefixLength(actual) - 80);
                string Excerpt(string text) => text[start..Math.Min(text.Length, start + 160)];
                differences.AddRange(actual == expected ? [] : [$"{what}:\n  expected {Excerpt(expected)}\n  but got  {Excerpt(actual)}"]);
            }
            catch (RewriterException e)
            {
                differences.Add($"{what}: {e.Message}");
            }
        }
    }
}
