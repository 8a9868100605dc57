using System.Diagnostics;
using Rewriter.Publishing.Output;
using Rewriter.Service.Documents;
using Rewriter.Service.Hosting;
using Rewriter.Service.Monitoring;
using Rewriter.Service.State;
using Rewriter.Workloads;

namespace Rewriter.Service.Runs;

/// <summary>Writes the documents of clients that have the same mapping and parameters, from one reading of the database.</summary>
internal sealed class PassRunner(
    Catalog catalog,
    DocumentFolder folder,
    RetryRule retries,
    ServiceSettings settings,
    ServiceMetrics metrics,
    ILogger<PassRunner> log
)
{
    /// <returns>An outcome for each claim. Nothing is thrown.</returns>
    public Outcome[] Run(ImmutableArray<Claim> claims, CancellationToken stopping)
    {
        var (id, start) = (claims[0].Run.Pass!, Stopwatch.GetTimestamp());
        log.PassBegan(id, claims[0].Client.Mapping, claims.Length);
        var outcomes = Attempt(claims, stopping);
        foreach (var (run, failure) in outcomes.OfType<Outcome.Setback>().Where(setback => setback.Counts))
        {
            log.RunFailed(run.Id, run.Client, run.Attempts, failure.Diagnostic);
        }

        var (elapsed, documents) = (Stopwatch.GetElapsedTime(start), outcomes.Count(outcome => outcome is Outcome.Success));
        metrics.CountPass(elapsed);
        log.PassEnded(id, documents, (long)elapsed.TotalMilliseconds);
        return outcomes;
    }

    private static Workload? WorkloadOf(Claim claim) => claim.Workload.IsEmpty ? null : Workload.FromTexts(claim.Workload);

    private Outcome[] Attempt(ImmutableArray<Claim> claims, CancellationToken stopping)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        limit.CancelAfter(TimeSpan.FromSeconds(settings.RunSeconds));
        try
        {
            return Write(claims, limit.Token);
        }
        catch (Exception) when (stopping.IsCancellationRequested)
        {
            return Again(Failure.Stopped, alone: false);
        }
        catch (Exception error)
        {
            if (!limit.IsCancellationRequested && Failure.Unforeseen(error) is { } bug)
            {
                log.PassBroke(claims[0].Run.Pass!, bug);
            }

            // One client's workload may be what held up or broke the pass, so each gets one of its own.
            var failure = limit.IsCancellationRequested ? Failure.OutOfTime(settings.RunSeconds) : Failure.Of(error, ownFiles: []);
            return claims.Length > 1 && (limit.IsCancellationRequested || Failure.Unforeseen(error) is not null)
                ? Again(failure, alone: true)
                : [.. claims.Select(claim => retries.After(claim.Run, failure))];
        }

        Outcome[] Again(Failure failure, bool alone) =>
            [
                .. claims.Select(claim => new Outcome.Setback(claim.Run, failure)
                {
                    RetryAfter = TimeSpan.Zero,
                    Counts = false,
                    Alone = alone,
                }),
            ];
    }

    private Outcome[] Write(ImmutableArray<Claim> claims, CancellationToken cancellation)
    {
        var publication = catalog.For(claims[0].Client, checkAnew: true);
        Directory.CreateDirectory(folder.PathOf(claims[0].Run.Pass!));

        // A client that wants a fragment gets both files from a reading of its own.
        var sharing = claims.Where(claim => !claim.Client.WantsFragment);
        var results = publication
            .GenerateAll(
                [.. sharing.Select(claim => new Client(claim.Client.Name, WorkloadOf(claim), PathOf(claim, isFragment: false)))],
                cancellation: cancellation
            )
            .ToDictionary(result => result.Name);
        var outcomes = new Outcome[claims.Length];
        Parallel.For(0, claims.Length, new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, i =>
            outcomes[i] = Finish(publication, claims[i], results.GetValueOrDefault(claims[i].Client.Name), cancellation)
        );
        return outcomes;
    }

    private Outcome Finish(Publication publication, Claim claim, GenerationResult? result, CancellationToken cancellation)
    {
        if (result?.Failure is not null)
        {
            return Failed(result.Failure);
        }

        try
        {
            result ??= WriteWithFragment(publication, claim, cancellation);
            ImmutableArray<DocumentRecord> documents = [Seal(claim, isFragment: false)];
            documents = claim.Client.WantsFragment ? documents.Add(Seal(claim, isFragment: true)) : documents;
            return new Outcome.Success(
                claim.Run,
                claim.Client,
                documents,
                result.Rows,
                [.. result.Warnings.Take(20).Select(warning => warning.ToString())]
            );
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested && Failure.Unforeseen(error) is null)
        {
            return Failed(error);
        }

        Outcome Failed(Exception error) => retries.After(claim.Run, Failure.Of(error, claim.Workload.Select(file => file.Name)));
    }

    private GenerationResult WriteWithFragment(Publication publication, Claim claim, CancellationToken cancellation)
    {
        using var document = AtomicFile.Create(PathOf(claim, isFragment: false));
        using var fragment = AtomicFile.Create(PathOf(claim, isFragment: true));
        var result = Fragments.Write(publication, WorkloadOf(claim), fragment.Stream, cancellation, document.Stream);
        document.Commit();
        fragment.Commit();
        return result;
    }

    private DocumentRecord Seal(Claim claim, bool isFragment)
    {
        var file = DocumentFolder.FileOf(claim.Run, isFragment);
        var (hash, bytes) = folder.Seal(file);
        return new()
        {
            Client = claim.Client.Name,
            IsFragment = isFragment,
            File = file,
            Hash = hash,
            Bytes = bytes,
            Edition = catalog.EditionOf(claim.Client),
            WorkloadVersion = claim.Client.WorkloadVersion,
            GeneratedAt = claim.Run.StartedAt!.Value,
            ChangedAt = claim.Run.StartedAt.Value,
        };
    }

    private string PathOf(Claim claim, bool isFragment) => folder.PathOf(DocumentFolder.FileOf(claim.Run, isFragment));
}
