using System.Xml.XPath;
using Rewriter.Diagnostics;
using Rewriter.Navigation;
using Rewriter.Publishing.Lazy;
using Rewriter.Publishing.Lazy.Profiles;
using Rewriter.Transformation;

namespace Rewriter;

/// <summary>
/// A publication's document, read from one snapshot of each database as far as it is navigated. It holds a connection and a
/// transaction until it is disposed of, and is for one thread at a time.
/// </summary>
public sealed class VirtualDocument : IXPathNavigable, IDisposable
{
    private readonly Pass pass;
    private readonly bool ownsPass;
    private readonly DatabaseSource source;
    private readonly DocumentBuffer buffer;
    private readonly VisitCounter visits = new();

    internal VirtualDocument(
        Pass pass,
        KeptNode root,
        NavigationOptions options,
        CancellationToken cancellation,
        bool ownsPass = false,
        long maxRows = long.MaxValue
    )
    {
        (this.pass, this.ownsPass, Learner) = (pass, ownsPass, options.Learn);
        var reading = pass.Hooks.Reading with
        {
            VisitProbability = options.Profile?.For(pass.Bound.Tree),
            Force = options.Force ?? pass.Hooks.Reading.Force,
            MemoryBytes = options.MaxBytes,
        };
        var lazy = new LazyOptions
        {
            Hooks = pass.Hooks with { Reading = reading },
            ChunkRows = options.ChunkRows,
            IndexBytes = options.MaxBytes / 3,
            MaxRows = maxRows,
            Entered = Learner is null ? null : visits.Entered,
        };
        source = new(pass.Bound, pass.Snapshots, root, lazy, cancellation);
        var buffering = new BufferOptions
        {
            MaxBytes = options.MaxBytes - lazy.IndexBytes,
            Prefetch = options.Prefetch,
            Visited = Learner is null ? null : visits.Visited,
        };
        buffer = new(source, buffering, cancellation);
    }

    /// <summary>What has been asked of the databases so far.</summary>
    public ReadStatistics Statistics => source.Statistics + pass.Sources.Statistics;

    /// <summary>What the data that was read so far gives cause to warn of.</summary>
    public IReadOnlyList<Diagnostic> Warnings => [.. source.Elements.Warnings, .. pass.Warnings];

    /// <summary>Without what the sources of its pass have read.</summary>
    internal ReadStatistics OwnStatistics => source.Statistics;

    /// <summary>The profile that gets the visits when the document is disposed of.</summary>
    internal NavigationProfile? Learner { get; set; }

    /// <summary>A navigator on the document node. Its moves throw a <see cref="RewriterException"/> if a database fails.</summary>
    public XPathNavigator CreateNavigator() => buffer.CreateNavigator();

    /// <summary>Ends the snapshots, after which its navigators can no longer move.</summary>
    public void Dispose()
    {
        buffer.Dispose();
        source.Dispose();
        if (ownsPass)
        {
            pass.Dispose();
        }

        if (Learner is { } profile)
        {
            visits.AddTo(profile);
            Learner = null;
        }
    }
}

/// <summary>What running a stylesheet took.</summary>
/// <param name="Statistics">What was asked of the databases.</param>
/// <param name="Warnings">What the stylesheet and the data gave cause to warn of, and the stylesheet's own messages.</param>
public sealed record TransformResult(ReadStatistics Statistics, IReadOnlyList<Diagnostic> Warnings);
