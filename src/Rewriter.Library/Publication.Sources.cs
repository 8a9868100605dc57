using Rewriter.Mediation.Sources;
using Rewriter.Mediation.Sources.Sites;
using Rewriter.Publishing.Providers;

namespace Rewriter;

public sealed partial record PublicationOptions
{
    /// <summary>The key for each source that is a site. One that is not given here is read from <c>REWRITER_KEY_NAME</c>.</summary>
    public IReadOnlyDictionary<string, string> SourceKeys { get; init; } = ImmutableDictionary<string, string>.Empty;

    /// <summary>How long a site may take for its whole reply; 30 seconds by default.</summary>
    public TimeSpan SourceTimeout { get; init; } = SiteOptions.DefaultTimeout;

    /// <summary>How old a site's reply may be and still answer a later query that it covers. By default none is reused.</summary>
    public TimeSpan MaxAge { get; init; }

    /// <summary>A folder where sites' replies are also kept, for other processes. By default they are only in memory.</summary>
    public string? CacheFolder { get; init; }
}

public sealed partial class Publication
{
    private static SourceCatalog SourcesOf(PublicationOptions options, Databases databases) =>
        new(
            options.Sources,
            databases,
            new()
            {
                Keys = options.SourceKeys,
                Timeout = options.SourceTimeout,
                MaxAge = options.MaxAge,
                CacheFolder = options.CacheFolder,
            }
        );
}
