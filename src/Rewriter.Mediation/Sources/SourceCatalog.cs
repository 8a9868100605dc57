using System.Collections.Concurrent;
using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Mediation.Sources.Sites;
using Rewriter.Publishing.Providers;
using Rewriter.Text;

namespace Rewriter.Mediation.Sources;

/// <summary>The sources that the operator has named. Mappings and views that are sources themselves see the same names.</summary>
/// <param name="locations">A file or a URL for each name.</param>
/// <param name="databases">For the sources that are mappings.</param>
/// <param name="sites">How sites are asked.</param>
internal sealed class SourceCatalog(IReadOnlyDictionary<string, string> locations, Databases databases, SiteOptions sites)
{
    private readonly ConcurrentDictionary<string, NamedSource> opened = [];

    /// <summary>Changes with any mapping or view that the published one draws on.</summary>
    public string Definitions { get; private set; } = "";

    /// <summary>
    /// Reads the mapping or the view that is to be published. It also takes the parameters of the mappings that it draws on,
    /// so that one <c>--param</c> serves all.
    /// </summary>
    public Mapping Publish(string text, string file)
    {
        var view = ViewSource.IsViewFile(file) ? new ViewSource(file, text, file) : null;
        if (view is not null)
        {
            opened[file] = view;
        }

        var mapping = view?.AsMapping() ?? MappingReader.Read(text, file);
        var reached = new List<NamedSource>();
        Walk(MappingSource.MountsIn(mapping.Root), [], reached);
        Definitions = string.Join('\0', reached.Select(source => source.Definition));
        var inherited = reached.OfType<MappingSource>().SelectMany(source => source.Mapping.Parameters);
        return mapping with { Parameters = [.. mapping.Parameters.UnionBy(inherited, parameter => parameter.Name)] };
    }

    /// <summary>A view's path is a name too, so that the mapping which <c>rewrite</c> makes of a view needs no more than the view did.</summary>
    public NamedSource? Known(string name) =>
        (locations.GetValueOrDefault(name) ?? (ViewSource.IsViewFile(name) ? name : null)) is { } location
            ? opened.GetOrAdd(name, _ => Open(name, location))
            : null;

    public NamedSource Find(string name, Place? place) =>
        Known(name)
        ?? throw new RewriterException(
            "no-source",
            place,
            $"No location is given for the source \"{name}\".",
            Spelling.Likely(name, locations.Keys) is { } likely
                ? $"--source names \"{likely}\": spell the two alike."
                : $"Add --source {name}=… with an XML file, a mapping, a view, or a client's URL at another Rewriter."
        );

    /// <summary>Has the next run check each mapping among them against its tables anew.</summary>
    public void ForgetBindings()
    {
        foreach (var source in opened.Values.OfType<MappingSource>())
        {
            source.ForgetBinding();
        }
    }

    private NamedSource Open(string name, string location) =>
        location.Contains("://", StringComparison.Ordinal) ? new SiteSource(name, location, sites)
        : ViewSource.IsViewFile(location) ? new ViewSource(name, TextFile.Read(location), location)
        : Path.GetExtension(location).ToUpperInvariant() is ".JSON" or ".JSONC"
            ? new MappingSource(name, location, databases.WithDefault(name))
        : new FileSource(name, location);

    private void Walk(IEnumerable<string> names, ImmutableList<string> above, List<NamedSource> reached)
    {
        foreach (var name in names)
        {
            if (above.IndexOf(name) is >= 0 and var start)
            {
                throw new RewriterException(
                    MountTrail.CycleCode,
                    null,
                    $"These sources form a cycle: {string.Join(" -> ", above.Skip(start).Append(name))}.",
                    "Remove one of the mounts."
                );
            }

            if (Known(name) is { } source && !reached.Contains(source))
            {
                reached.Add(source);
                Walk(source.Uses, above.Add(name), reached);
            }
        }
    }
}
