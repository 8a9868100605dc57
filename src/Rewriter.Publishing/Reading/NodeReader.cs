using System.Runtime.CompilerServices;
using Rewriter.Formulas;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Reading;

/// <summary>Reads rows on demand, as objects: for navigation, and for conditions that Rewriter evaluates. For one thread at a time.</summary>
internal sealed class NodeReader
{
    private readonly ReadSession session;

    // A request's plan and its decorrelated rows last as long as the caller keeps the request.
    private readonly ConditionalWeakTable<RowRequest, NodeScan> scans = [];
    private readonly Dictionary<Formula, RowRequest> tests = [];
    private readonly Dictionary<TagNode, double> expectedRows = [];

    public NodeReader(BoundMapping bound, Snapshots snapshots, ReadOptions options, CancellationToken cancellation = default)
        : this(new ReadSession(bound, snapshots, options, cancellation)) { }

    public NodeReader(ReadSession session) => this.session = session;

    public long Statements => session.Statements;

    public long Rows => session.Rows;

    /// <summary>The rows under each parent, in document order. Those past <paramref name="most"/> are dropped as they come.</summary>
    public IReadOnlyList<IReadOnlyList<RowValues>> Read(RowRequest request, IReadOnlyList<RowValues?> parents, long most = long.MaxValue)
    {
        var found = parents.Select(_ => new List<RowValues>()).ToArray();
        var columns = ScanOf(request).Selection.Columns;
        ForEachRow(request, parents, (parent, row) =>
        {
            if (found[parent].Count < most)
            {
                var values = row.ToValues(request.Node, columns, parents[parent]);
                found[parent].Add(request.Flags.Count == 0 ? values : values with { Holds = FlagsOf(row) });
            }
        });
        return found;

        ImmutableArray<bool> FlagsOf(RowCursor row) => [.. request.Flags.Select((_, flag) => row.Flag(columns.Count, flag))];
    }

    /// <summary>Whether the formula holds in each scope. What no one database can evaluate goes to the options' evaluator.</summary>
    public bool[] Test(Formula formula, IReadOnlyList<RowValues?> scopes)
    {
        if (formula is Constant || scopes.Count == 0)
        {
            return [.. scopes.Select(_ => formula == Formula.True)];
        }

        if (!tests.TryGetValue(formula, out var request))
        {
            var witness = (formula as WhereHolds)?.Node;
            if (witness is null && !Dependencies.TryFindDatabase(formula, out witness))
            {
                return session.Options.Conditions?.Invoke(formula, scopes)
                    ?? throw new InvalidOperationException("A condition spans databases or reads a mark, and no evaluator was given.");
            }

            tests[formula] = request = new(witness ?? scopes[0]?.Node ?? session.Bound.Tree.Root) { Condition = formula, IsTest = true };
        }

        var holds = new bool[scopes.Count];
        ForEachRow(request, scopes, (scope, _) => holds[scope] = true);
        return holds;
    }

    /// <summary>
    /// How often a navigation that follows the options' probabilities asks for a node's rows. As in ROLEX, that is the rows expected of
    /// the enclosing query times the probability of each step from there.
    /// </summary>
    public double ExpectedVisits(TagNode node)
    {
        var (probability, outer) = (1.0, node.Parent?.Row?.Node);
        for (var step = node; step.Parent is not null && step != outer; step = step.Parent)
        {
            probability *= session.Options.VisitProbability?.Invoke(step) ?? 1;
        }

        if (outer is not null && !expectedRows.ContainsKey(outer))
        {
            expectedRows[outer] = ExpectedVisits(outer) * (new NodeScan(session, new RowRequest(outer)).Planner.RowsPerVisit ?? 1);
        }

        return probability * (outer is null ? 1 : expectedRows[outer]);
    }

    private NodeScan ScanOf(RowRequest request) => scans.GetValue(request, key => new NodeScan(session, key));

    private void ForEachRow(RowRequest request, IReadOnlyList<RowValues?> parents, Action<int, RowCursor> take)
    {
        if (parents.Count == 0)
        {
            return;
        }

        var (scan, batch, cursor) = (ScanOf(request), new RowBlock(), new RowCursor());
        foreach (var parent in parents)
        {
            foreach (var input in scan.Selection.Inputs)
            {
                var row = input.Owner == request.Node && request.After is not null ? request.After : parent!.Of(input.Owner!);
                batch.Add(row[input.Column].ToCell());
            }

            batch.EndRow();
        }

        // Without a profile, the best guess at what is still to come is what has come so far.
        var expected = session.Options.VisitProbability is null || request.IsTest ? 0 : ExpectedVisits(request.Node);
        var flow = scan.Start(batch, new Forecast(Math.Max(expected, scan.Visits + parents.Count), parents.Count));
        while (flow.Next(session.Options.BatchRows) is { } run)
        {
            for (var row = 0; row < run.Count; row++)
            {
                cursor.Open(run.Data, run.StartOf(row), scan.Selection.Width);
                take(run.ParentOf(row), cursor);
            }

            run.Release();
        }

        flow.Release();
    }
}
