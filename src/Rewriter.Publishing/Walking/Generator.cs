using Rewriter.Diagnostics;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Output;
using Rewriter.Publishing.Plain;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Sinks;
using Rewriter.Publishing.Sinks.Xml;
using Rewriter.Transformation;
using Rewriter.Trees;

namespace Rewriter.Publishing.Walking;

/// <summary>A document to write: the tree that was rewritten for it, and where it goes.</summary>
/// <param name="Root">The tree; for the plain plan, a whole one.</param>
/// <param name="Destination">Where it goes.</param>
/// <param name="Outline">Only for a document that is written alone.</param>
internal sealed record DocumentRequest(KeptNode Root, Destination Destination, IOutlineSink? Outline = null);

/// <summary>Writes documents: it divides the requests among passes, and each pass plans, reads and walks the rows that its clients want.</summary>
internal sealed class Generator(BoundMapping bound, Snapshots snapshots, Hooks hooks, GenerationOptions options, CancellationToken cancellation)
{
    // The drafts of a pass share this much memory.
    private const int AllBuffersBytes = 16 << 20;
    private const int LargestBuffer = 256 << 10;

    private readonly Deferral deferral = new();
    private readonly ProgressMeter meter = new(options.Progress);

    /// <summary>Gives a result for each request, in their order. A failure is in its result; only cancellation throws.</summary>
    public static ImmutableArray<GenerationResult> Run(
        BoundMapping bound,
        Snapshots snapshots,
        IReadOnlyList<DocumentRequest> requests,
        Hooks hooks,
        GenerationOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        var generator = new Generator(bound, snapshots, hooks, options ?? GenerationOptions.Default, cancellation);
        var jobs = requests.Select(request => new Job(request)).ToList();
        var passes = Passes.Divide(
            jobs,
            job => job.Request.Root,
            job => Path.GetDirectoryName(job.Request.Destination.Path),
            generator.deferral
        );
        hooks.Mounts?.Prepare([.. requests.SelectMany(request => MountsIn(request.Root))]);
        foreach (var pass in passes)
        {
            generator.RunUntilDone(pass);
        }

        return [.. jobs.Select(job => job.Result!)];
    }

    public static IEnumerable<KeptNode> MountsIn(KeptNode kept) =>
        kept.Node.Kind == TagKind.Mount ? [kept]
        : kept is { IsWhole: true, Node.Definition.Like: not null } ? []
        : kept.Children.SelectMany(MountsIn);

    // A statement serves all the clients of a pass, and may fail for the sake of one. Halving the pass finds that one.
    private void RunUntilDone(List<Job> jobs)
    {
        var again = RunPass(jobs);
        foreach (var half in again.Chunk(Math.Max(1, (again.Count + 1) / 2)))
        {
            RunUntilDone([.. half]);
        }
    }

    /// <summary>Returns the jobs to retry alone: another client's condition may have failed their shared statement.</summary>
    private List<Job> RunPass(List<Job> jobs)
    {
        cancellation.ThrowIfCancellationRequested();
        var bufferBytes = Math.Min(LargestBuffer, 1 << int.Log2(AllBuffersBytes / jobs.Count));
        using var writer = new BackgroundWriter(bufferBytes);
        var drafts = jobs.ConvertAll(job => new Draft(new(job.Request.Destination), writer, bufferBytes) { Outline = job.Request.Outline });
        try
        {
            drafts.ForEach(draft => draft.Outlet.Open());
            var session = new ReadSession(bound, snapshots, hooks.Reading, cancellation) { ReadsAhead = true };
            var failure = Write([.. jobs.Select(job => job.Request.Root)], drafts, session);
            writer.Finish();
            cancellation.ThrowIfCancellationRequested();

            var again = new List<Job>();
            foreach (var (job, draft) in jobs.Zip(drafts))
            {
                if (failure is not null && jobs.Count > 1 && session.HasRecovered && draft.CanRestart)
                {
                    again.Add(job);
                }
                else
                {
                    job.Result = Conclude(draft, failure);
                }
            }

            return again;
        }
        finally
        {
            writer.Dispose();
            drafts.ForEach(draft => draft.Outlet.Dispose());
        }
    }

    private RewriterException? Write(List<KeptNode> roots, List<Draft> drafts, ReadSession session)
    {
        using (session)
        {
            try
            {
                var all = new Drafts([.. drafts], bound.Tree.Mapping.FailsOnInvalidChars);
                all.Write("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"u8);
                if (!all.Alive.IsEmpty)
                {
                    WriteRoot(roots, all, session, Report);
                }

                all.Write("\n"u8);
                return null;
            }
            catch (RewriterException e)
            {
                return e;
            }
            catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
            {
                return null;
            }
        }

        void Report()
        {
            cancellation.ThrowIfCancellationRequested();
            meter.Report(drafts);
        }
    }

    private void WriteRoot(List<KeptNode> roots, Drafts drafts, ReadSession session, Action report)
    {
        var style = new Style(bound.Tree.Mapping, options.Indent);
        if (options.Plan == ReadingPlan.Plain)
        {
            using var rows = new PlainReader(bound, snapshots, cancellation);
            new PlainWriter(bound, rows, hooks, drafts, style, report).Write(bound.Tree.Root, null);
            snapshots.Confirm();
            return;
        }

        var plan = new PlanBuilder(bound, hooks.Reading.Rules, deferral) { AlsoRead = node => drafts[0].Outline?.ColumnsOf(node) ?? [] }
            .Plan(roots);
        var scope = new RowScope(new(session));
        var document = ChunkStream.StartBelow(new(plan), new(scope.Reader));
        var sink = new XmlSink(drafts, style, scope, new(hooks.Mounts, drafts, style, report));
        new Walker<XmlSink>(sink, scope, (node, row) => hooks.MarkText(bound, node, row), report).Walk(plan.Top, document, 0);
        document.Release();
        session.Confirm();
    }

    private GenerationResult Conclude(Draft draft, RewriterException? failure)
    {
        if (failure is not null)
        {
            draft.Outlet.Fail(failure);
        }

        draft.Send(atOnce: true);
        draft.Outlet.Commit();
        meter.Count(draft);
        var result = new GenerationResult { Elapsed = meter.Elapsed, Failure = draft.Outlet.Failure };
        return result.Failure is not null
            ? result
            : result with
            {
                Rows = draft.Rows,
                Bytes = draft.Bytes,
                Warnings = draft.Replaced.Count > 0 ? [draft.Replaced.ToWarning()] : [],
            };
    }

    private sealed class Job(DocumentRequest request)
    {
        public DocumentRequest Request { get; } = request;

        public GenerationResult? Result { get; set; }
    }
}
