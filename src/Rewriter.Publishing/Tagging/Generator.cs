using Rewriter.Diagnostics;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Output;
using Rewriter.Publishing.Plain;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Routing;
using Rewriter.Transformation;
using Rewriter.Trees;

namespace Rewriter.Publishing.Tagging;

/// <summary>A document to write: the tree that was rewritten for it, and where it goes.</summary>
internal sealed record DocumentRequest(KeptNode Root, Destination Destination);

/// <summary>Writes documents: it divides the requests among passes, and each pass routes, reads and tags the rows that its clients want.</summary>
internal sealed class Generator
{
    // The drafts of a pass share this much memory.
    private const int AllBuffersBytes = 16 << 20;
    private const int LargestBuffer = 256 << 10;

    private readonly BoundMapping bound;
    private readonly Snapshots snapshots;
    private readonly Hooks hooks;
    private readonly bool indents;
    private readonly CancellationToken cancellation;
    private readonly Deferral deferral = new();
    private readonly ProgressMeter meter;
    private bool isPlain;

    private Generator(BoundMapping bound, Snapshots snapshots, Hooks hooks, GenerationOptions options, CancellationToken cancellation)
    {
        (this.bound, this.snapshots, this.hooks, this.cancellation) = (bound, snapshots, hooks, cancellation);
        (indents, meter) = (options.Indent, new(options.Progress));
    }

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

    /// <summary>The full document by the plain plan.</summary>
    public static GenerationResult RunPlain(
        BoundMapping bound,
        Snapshots snapshots,
        Destination destination,
        Hooks hooks,
        GenerationOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        var generator = new Generator(bound, snapshots, hooks, options ?? GenerationOptions.Default, cancellation) { isPlain = true };
        var job = new Job(new(KeptNode.Whole(bound.Tree.Root), destination));
        generator.RunPass([job]);
        return job.Result!;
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

    /// <summary>Gives the jobs that may have failed only for their company.</summary>
    private List<Job> RunPass(List<Job> jobs)
    {
        cancellation.ThrowIfCancellationRequested();
        using var writer = new BackgroundWriter();
        var bufferBytes = Math.Min(LargestBuffer, 1 << int.Log2(AllBuffersBytes / jobs.Count));
        var drafts = jobs.ConvertAll(job => new Draft(new Outlet(job.Request.Destination), writer, bufferBytes));
        try
        {
            drafts.ForEach(draft => draft.Outlet.Open());
            var session = new ReadSession(bound, snapshots, hooks.Reading, cancellation) { ReadsAhead = true };
            var failure = Tag([.. jobs.Select(job => job.Request.Root)], drafts, session);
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

    private RewriterException? Tag(List<KeptNode> roots, List<Draft> drafts, ReadSession session)
    {
        using (session)
        {
            try
            {
                if (isPlain)
                {
                    using var reader = new PlainReader(bound, snapshots, cancellation);
                    var (mapping, one) = (bound.Tree.Mapping, new Drafts([.. drafts], bound.Tree.Mapping.FailsOnInvalidChars));
                    new PlainWriter(bound, reader, hooks, one, new(mapping, indents), Report).Write();
                    snapshots.Confirm();
                }
                else if (drafts.Exists(draft => draft.Outlet.Failure is null))
                {
                    var tagger = new Tagger([.. drafts], bound.Tree.Mapping, hooks, indents, Report);
                    tagger.Write(SharedNode.Of(roots, new Level(session), deferral));
                    session.Confirm();
                }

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

    private GenerationResult Conclude(Draft draft, RewriterException? failure)
    {
        if (failure is not null)
        {
            draft.Outlet.Fail(failure);
        }

        draft.Commit();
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
