using System.Xml.XPath;
using Rewriter.Diagnostics;
using Rewriter.Mediation.Mounts;
using Rewriter.Navigation;
using Rewriter.Publishing;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Federation;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Reading;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Mediation.Sources;

/// <summary>One run's use of its sources: what it has opened, and so what moment of each it sees. For one thread at a time.</summary>
/// <param name="catalog">The sources.</param>
/// <param name="snapshots">The run's own, which mapping sources share.</param>
/// <param name="parameters">The values that the run's mapping was given.</param>
/// <param name="reading">How its databases are read.</param>
/// <param name="marksOf">Makes the reader of the marks of the mapping in a file.</param>
/// <param name="cancellation">Stops the run.</param>
internal sealed class OpenSources(
    SourceCatalog catalog,
    Snapshots snapshots,
    IReadOnlyDictionary<string, string> parameters,
    ReadOptions reading,
    Func<string, MarkReader> marksOf,
    CancellationToken cancellation
) : IDisposable
{
    // A buffer's prefetching would bring a second thread to the run's connections. There may be many, so each is kept small.
    private static readonly BufferOptions Buffering = new() { Prefetch = false, MaxBytes = 4 << 20 };

    private readonly CancellationTokenSource stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    private readonly Dictionary<object, object> kept = [];
    private readonly List<IDisposable> opened = [];
    private readonly List<Diagnostic> warnings = [];
    private readonly List<Func<ReadStatistics>> counters = [];

    public SourceCatalog Catalog { get; } = catalog;

    public Snapshots Snapshots { get; } = snapshots;

    public IReadOnlyDictionary<string, string> Parameters { get; } = parameters;

    /// <summary>The requests that wait for this run.</summary>
    public ImmutableArray<string> Trail { get; } = MountTrail.Current;

    /// <summary>Also stops the requests that are still out when the run ends.</summary>
    public CancellationToken Cancellation => stop.Token;

    /// <summary>What its mapping sources and its conditions have read from databases.</summary>
    public ReadStatistics Statistics => counters.Select(count => count()).Aggregate(default(ReadStatistics), (sum, more) => sum + more);

    /// <summary>What is probably wrong with the mappings, and the paths of the views and mounts, that it has read.</summary>
    public IEnumerable<Diagnostic> Warnings => warnings.Distinct();

    /// <summary>Opens a source for a view or a mount, and warns at its place of those of its paths that can match nothing.</summary>
    public XPathNavigator Open(NamedSource source, ImmutableArray<Expr> workload, ImmutableArray<Expr> paths, Place? place)
    {
        var document = source.Open(workload, this);
        warnings.AddRange(
            source.DeadSteps(paths, this).Select(dead => dead with { Place = place, Message = $"In {source.Name}: {dead.Message}" })
        );
        return document;
    }

    /// <summary>Makes a thing once for the run.</summary>
    public T Once<T>(object key, Func<T> make)
        where T : notnull
    {
        if (!this.kept.TryGetValue(key, out var kept))
        {
            this.kept[key] = kept = make();
        }

        return (T)kept;
    }

    public void Count(Func<ReadStatistics> counter) => counters.Add(counter);

    /// <summary>What reads, for a mapping of this run, all that its databases cannot: mounts, marks, and conditions across databases.</summary>
    public Hooks HooksFor(BoundMapping mapping, Snapshots its, string file)
    {
        warnings.AddRange(mapping.Tree.Warnings);
        var marks = marksOf(file);
        var conditions = new FormulaEvaluator(mapping, its, marks, reading, Cancellation);
        Count(() => new(conditions.Reader.Statements, conditions.Reader.Rows));
        return new()
        {
            Marks = marks,
            Mounts = new MountReader(mapping.Tree.Mapping, this),
            Reading = reading with { Conditions = conditions.Evaluate },
        };
    }

    /// <summary>Buffers a source, which is the run's from now on.</summary>
    public XPathNavigator Navigate(IDocumentSource source)
    {
        var buffer = new DocumentBuffer(source, Buffering, Cancellation);
        opened.AddRange(source is IDisposable own ? [own, buffer] : [buffer]);
        return buffer.CreateNavigator();
    }

    public void Dispose()
    {
        stop.Cancel();
        opened.Reverse();
        opened.ForEach(opened => opened.Dispose());
        opened.Clear();
        stop.Dispose();
    }
}
