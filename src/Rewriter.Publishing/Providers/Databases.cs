using Rewriter.Diagnostics;

namespace Rewriter.Publishing.Providers;

/// <summary>The databases that the operator has named; the default one has the empty name. Each is opened on first use.</summary>
internal sealed class Databases : IDisposable
{
    public const string Variable = "REWRITER_DB";

    private readonly IReadOnlyDictionary<string, string> locations;

    // By location, so that two names for one database share its connections and its snapshot.
    private readonly Dictionary<string, Database> opened;
    private readonly bool isOwner;

    public Databases(IReadOnlyDictionary<string, string> locations)
        : this(locations, [], isOwner: true) { }

    private Databases(IReadOnlyDictionary<string, string> locations, Dictionary<string, Database> opened, bool isOwner) =>
        (this.locations, this.opened, this.isOwner) = (locations, opened, isOwner);

    public Database this[string name] => Find(name, null);

    public static Databases Of(string location) => new(new Dictionary<string, string> { [""] = location });

    /// <summary>
    /// From the values of <c>--db</c>, each a location or <c>NAME=location</c>; the default may come from the environment.
    /// </summary>
    public static Databases Parse(IEnumerable<string> arguments) => new(Locations(arguments));

    /// <inheritdoc cref="Parse"/>
    public static Dictionary<string, string> Locations(IEnumerable<string> arguments)
    {
        var locations = new Dictionary<string, string>();
        foreach (var argument in arguments)
        {
            var name = NameIn(argument);
            if (!locations.TryAdd(name, name.Length == 0 ? argument : argument[(name.Length + 1)..]))
            {
                throw new RewriterException(
                    "database-twice",
                    null,
                    $"--db gives {Title(name)} twice.",
                    "Give each its own name: --db NAME=…."
                );
            }
        }

        if (Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } fallback)
        {
            locations.TryAdd("", fallback);
        }

        return locations;
    }

    public bool Has(string name) => locations.ContainsKey(name);

    /// <summary>The same databases and connections, with that one as the default if there is one of that name.</summary>
    public Databases WithDefault(string name) =>
        new(Has(name) ? new Dictionary<string, string>(locations) { [""] = locations[name] } : locations, opened, isOwner: false);

    /// <summary>The database of that name, for SQL that stands at <paramref name="place"/>.</summary>
    public Database Find(string name, Place? place)
    {
        if (!locations.TryGetValue(name, out var location))
        {
            var likely = name.Length == 0 ? null : Spelling.Likely(name, locations.Keys.Where(known => known.Length > 0));
            throw new RewriterException(
                "no-database",
                place,
                $"No location is given for {Title(name)}.",
                likely is not null ? $"--db names \"{likely}\": spell the two alike."
                    : name.Length > 0 ? $"Add --db {name}=… with {Provider.Forms}."
                    : $"Add --db with {Provider.Forms}, or set {Variable}."
            );
        }

        lock (opened)
        {
            return opened.TryGetValue(location, out var database) ? database : opened[location] = Provider.Open(location);
        }
    }

    public void Dispose()
    {
        if (isOwner)
        {
            lock (opened)
            {
                foreach (var database in opened.Values)
                {
                    database.Dispose();
                }

                opened.Clear();
            }
        }
    }

    private static string Title(string name) => name.Length == 0 ? "the default database" : $"the database \"{name}\"";

    // "Host=a;Database=b" names nothing, but "shop=Host=a;Database=b" does, and so does "server=postgresql://…".
    private static string NameIn(string argument)
    {
        var equals = argument.IndexOf('=', StringComparison.Ordinal);
        if (equals <= 0 || !argument[..equals].All(c => char.IsLetterOrDigit(c) || c is '_' or '-') || File.Exists(argument))
        {
            return "";
        }

        var (name, rest) = (argument[..equals], argument[(equals + 1)..]);
        return Provider.IsLocation(rest) || !Provider.IsLocation(argument) ? name : "";
    }
}
