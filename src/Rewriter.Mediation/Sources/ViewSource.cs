using System.Xml.XPath;
using Rewriter.Mappings;
using Rewriter.Mediation.Demands;
using Rewriter.Mediation.Mounts;
using Rewriter.Mediation.Nodes;
using Rewriter.Mediation.Sources.Sites;
using Rewriter.Mediation.Views.Algebra;
using Rewriter.Mediation.Views.Composition;
using Rewriter.Mediation.Views.Planning;
using Rewriter.Mediation.Views.Syntax;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Mediation.Sources;

/// <summary>An XMAS view. The workload is composed with it, and its plan runs on the partial documents of its own sources.</summary>
internal sealed class ViewSource(string name, string text, string file) : NamedSource(name)
{
    public View View { get; } = ViewParser.Parse(text, file);

    public ViewPlan Plan => field ??= ViewPlan.Of(View);

    public override string Definition { get; } = text;

    public override IEnumerable<string> Uses => View.SourceClauses.Select(clause => clause.Source!).Distinct();

    // What its clauses ask of each source, whatever the workload.
    private Dictionary<string, ImmutableArray<Expr>> Paths => field ??= SourceQueries.Of(View, [Exprs.Root]);

    /// <summary>The view as a mapping: its root is a mount on this source.</summary>
    public Mapping AsMapping() => new(new() { Mount = new(Name, "/*"), Place = new(Name) }) { Namespaces = View.Namespaces };

    public static bool IsViewFile(string path) => path.EndsWith(".xmas", StringComparison.OrdinalIgnoreCase);

    public override void Expect(IReadOnlyList<ImmutableArray<Expr>> workloads, OpenSources run)
    {
        var asked = workloads.SelectMany(workload => SourceQueries.Of(View, workload)).Where(source => !source.Value.IsEmpty);
        foreach (var source in asked.GroupBy(source => source.Key, source => source.Value))
        {
            run.Catalog.Known(source.Key)?.Expect([.. source], run);
        }
    }

    public override SourceReport Explain(SourceReport report, ImmutableArray<Expr> workload, OpenSources run) =>
        report with
        {
            View = Plan,
            Sources = [.. SourceQueries.Of(View, workload).Select(source => SourceReport.Of(source.Key, source.Value, run))],
        };

    public override XPathNavigator Open(ImmutableArray<Expr> workload, OpenSources run)
    {
        var queries = SourceQueries.Of(View, workload);
        var documents = new Dictionary<string, SourceNode?>();
        var joinValues = new JoinValues(View, source => run.Catalog.Known(source) is not FileSource && IsLocal(source, run));
        var root = Plan.Top.Root(new(DocumentOf, joinValues, run.Cancellation));

        // Paths that only go down are answered in a walk forward. Any other comes back to the same nodes, and repays a buffer.
        return DownPaths.OfQueries(workload) is null ? run.Navigate(new NodeSource(root.Items)) : new NodeNavigator(root.Items);

        SourceNode? DocumentOf(string source)
        {
            if (documents.Count == 0)
            {
                Expect([workload], run);
            }

            if (!documents.TryGetValue(source, out var document))
            {
                var place = View.SourceClauses.First(clause => clause.Source == source).Place;
                var found = run.Catalog.Find(source, place);
                var asked = joinValues.NarrowedFor(source) is { } narrowed ? SourceQueries.Of(narrowed, workload)[source] : queries[source];
                documents[source] = document = asked.IsEmpty ? null : new(run.Open(found, asked, Paths[source], place));
            }

            return document;
        }
    }

    // A site is asked before any join begins, so that all sites work at once.
    private static bool IsLocal(string source, OpenSources run) =>
        run.Catalog.Known(source) is { } known and not SiteSource && known.Uses.All(used => IsLocal(used, run));
}
