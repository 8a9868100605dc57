using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Mediation.Sources;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Statements;
using Rewriter.Text;

namespace Rewriter;

/// <summary>
/// A mapping with its databases, parameters and sources: one full document, of which each client gets the part that its workload reads.
/// Any number of threads may use it at once.
/// </summary>
public sealed partial class Publication : IDisposable
{
    private readonly Lock binding = new();

    // The publication that owns the connections and the binding, if this one only has other parameters.
    private readonly Publication? origin;
    private BoundMapping? bound;

    private Publication(PublicationOptions options, Mapping mapping, Databases databases, SourceCatalog sources, Publication? origin)
    {
        (Options, Mapping, Databases, Sources, this.origin) = (options, mapping, databases, sources, origin);
        Reading = (options.Reading ?? new()) with { Rules = RuleNames.AllBut(options.DisabledRules) };
        ParameterValue.Of(mapping, GivenParameters);
    }

    internal PublicationOptions Options { get; }

    internal Mapping Mapping { get; }

    internal Databases Databases { get; }

    internal SourceCatalog Sources { get; }

    internal ReadOptions Reading { get; }

    internal BoundMapping Bound => Bind(CancellationToken.None);

    // One that was opened with no values can still be rewritten, or be given its values by WithParameters.
    private IReadOnlyDictionary<string, string>? GivenParameters =>
        origin is null && Options.Parameters.Count == 0 ? null : Options.Parameters;

    /// <summary>
    /// Reads the mapping, and the mappings and views that it mounts. No database or site is contacted until something needs it.
    /// </summary>
    /// <exception cref="RewriterException">The mapping cannot be read, or a parameter's value does not suit it.</exception>
    public static Publication Open(PublicationOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        var locations = new Dictionary<string, string>(options.Databases);
        if (options.Database is not null)
        {
            locations[""] = options.Database;
        }

        var databases = new Databases(locations);
        var sources = SourcesOf(options, databases);
        var mapping = sources.Publish(options.MappingText ?? TextFile.Read(options.MappingFile), options.MappingFile);
        return new Publication(options, mapping, databases, sources, origin: null);
    }

    /// <summary>
    /// The same mapping with these parameter values in place of its own. That is cheap: the two share their connections
    /// and what the databases said of the mapping. The result can be used until this publication is disposed of.
    /// </summary>
    /// <exception cref="RewriterException">A value does not suit the mapping.</exception>
    public Publication WithParameters(IReadOnlyDictionary<string, string> parameters) =>
        new(Options with { Parameters = parameters }, Mapping, Databases, Sources, origin ?? this);

    /// <summary>Closes its connections.</summary>
    public void Dispose()
    {
        if (origin is null)
        {
            Databases.Dispose();
        }
    }

    /// <summary>Has the next use check the mapping and those it mounts anew, for a process that outlives changes to the tables.</summary>
    internal void ForgetBinding()
    {
        bound = null;
        Sources.ForgetBindings();
    }

    /// <summary>Checks the mapping against its databases, once. A failure is not remembered, since a database may come back.</summary>
    internal BoundMapping Bind(CancellationToken cancellation)
    {
        lock (binding)
        {
            return bound ??= origin?.Bind(cancellation).With(Options.Parameters)
                ?? BoundMapping.Bind(Mapping, Databases, GivenParameters, cancellation);
        }
    }
}
