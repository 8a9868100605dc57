using System.Xml.XPath;
using Rewriter.Analysis.Advice;
using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Mediation.Demands;
using Rewriter.Mediation.Mounts;
using Rewriter.Publishing;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Lazy;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Walking;
using Rewriter.Text;
using Rewriter.Transformation;
using Rewriter.Workloads;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Mediation.Sources;

/// <summary>Another mapping. It is rewritten for the workload as for any client, which is how conditions reach its SQL.</summary>
internal sealed class MappingSource(string name, string file, Databases databases) : NamedSource(name)
{
    private readonly Lock binding = new();
    private BoundMapping? bound;

    public Mapping Mapping { get; } = MappingReader.Read(TextFile.Read(file), file);

    public override string Definition => MappingWriter.Write(Mapping);

    public override IEnumerable<string> Uses => MountsIn(Mapping.Root);

    public static IEnumerable<string> MountsIn(MappingNode node) =>
        node.Mount is { } mount ? [mount.Source] : node.Children.SelectMany(MountsIn);

    public void ForgetBinding() => bound = null;

    public override void Expect(IReadOnlyList<ImmutableArray<Expr>> workloads, OpenSources run)
    {
        if (Uses.Any())
        {
            HooksOf(run).Mounts!.Prepare([.. workloads.SelectMany(workload => Generator.MountsIn(Rewritten(workload, run).Root))]);
        }
    }

    public override XPathNavigator Open(ImmutableArray<Expr> workload, OpenSources run)
    {
        Expect([workload], run);
        var source = new DatabaseSource(
            BoundFor(run),
            run.Snapshots.Over(databases),
            Rewritten(workload, run).Root,
            new() { Hooks = HooksOf(run) },
            run.Cancellation
        );
        run.Count(() => source.Statistics);
        return run.Navigate(source);
    }

    public override SourceReport Explain(SourceReport report, ImmutableArray<Expr> workload, OpenSources run) =>
        report with
        {
            Sql = PlanReport.Of(
                BoundFor(run),
                run.Snapshots.Over(databases),
                Rewritten(workload, run).Root,
                HooksOf(run).Reading,
                run.Cancellation
            ),
            Sources = MountReader.Explain(Mapping, Rewritten(workload, run).Root, run),
        };

    public override IEnumerable<Diagnostic> DeadSteps(ImmutableArray<Expr> paths, OpenSources run) =>
        Rewritten(paths, run).Warnings.Where(warning => warning.Code == Findings.NoMatch);

    private Rewriting Rewritten(ImmutableArray<Expr> workload, OpenSources run) =>
        run.Once((this, nameof(Rewritten), XPathLines.Canonical(workload)), () =>
            Rewriting.Of(
                BoundFor(run).Tree,
                [.. workload.Select(query => new Query(new(Name), XPathLines.Canonical(query), Language.XPath1, query))],
                null,
                run.Cancellation
            )
        );

    private Hooks HooksOf(OpenSources run) =>
        run.Once((this, nameof(HooksOf)), () => run.HooksFor(BoundFor(run), run.Snapshots.Over(databases), file));

    // A run keeps the binding that it began with, though another thread may forget it meanwhile.
    private BoundMapping BoundFor(OpenSources run) =>
        run.Once((this, nameof(BoundFor)), () =>
        {
            var own = run.Parameters.Where(given => Mapping.Parameters.Any(parameter => parameter.Name == given.Key));
            lock (binding)
            {
                return (bound ??= BoundMapping.Bind(Mapping, databases, null, run.Cancellation)).With(own.ToDictionary());
            }
        });
}
