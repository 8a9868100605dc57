using Rewriter.Marks;
using Rewriter.Publishing.Reading;

namespace Rewriter;

/// <summary>A mapping and all that it draws on: what <c>--mapping</c>, <c>--db</c>, <c>--param</c> and <c>--source</c> give.</summary>
public sealed partial record PublicationOptions
{
    /// <summary>The mapping's path: JSON, or an XMAS view if it ends in <c>.xmas</c>.</summary>
    public required string MappingFile { get; init; }

    /// <summary>The mapping itself. With it <see cref="MappingFile"/> is never opened, and only names the mapping in messages.</summary>
    public string? MappingText { get; init; }

    /// <summary>The default database: a <c>postgresql://</c> URL, an Npgsql connection string or a SQLite file's path.</summary>
    public string? Database { get; init; }

    /// <summary>The databases that the mapping's <c>db</c> keys name.</summary>
    public IReadOnlyDictionary<string, string> Databases { get; init; } = ImmutableDictionary<string, string>.Empty;

    /// <summary>The values of the mapping's parameters, as text.</summary>
    public IReadOnlyDictionary<string, string> Parameters { get; init; } = ImmutableDictionary<string, string>.Empty;

    /// <summary>
    /// The XML sources that the mapping mounts: each an XML file, another mapping, or a client's URL at another Rewriter.
    /// </summary>
    public IReadOnlyDictionary<string, string> Sources { get; init; } = ImmutableDictionary<string, string>.Empty;

    /// <summary>How the mapping's marks are resolved.</summary>
    public MarkOptions Marks { get; init; } = new();

    /// <summary>
    /// The planner's rules that are not to fire: <c>batch</c>, <c>filter-in-place</c>, <c>decorrelate</c>, <c>regroup</c>,
    /// <c>indexed-copy</c>. Documents stay the same, and may take longer.
    /// </summary>
    public IReadOnlyCollection<string> DisabledRules { get; init; } = [];

    /// <summary>Overrules the planner's settings, to test them.</summary>
    internal ReadOptions? Reading { get; init; }

    /// <summary>The mapping's name alone, since a database's location may hold a password.</summary>
    public override string ToString() => MappingFile;
}
