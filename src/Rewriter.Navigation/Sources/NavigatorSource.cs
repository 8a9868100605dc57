using System.Globalization;
using System.Xml;
using System.Xml.XPath;

namespace Rewriter.Navigation;

/// <summary>Serves nodes of any navigator in chunks. A hole's id is the path of child numbers to its first node.</summary>
/// <param name="top">The nodes at the top level. They are asked for once, and only as far as is needed.</param>
/// <param name="chunkNodes">How many nodes a reply holds.</param>
/// <param name="prefix">What every id starts with.</param>
internal sealed class NavigatorSource(IEnumerable<XPathNavigator> top, int chunkNodes = 256, string prefix = "")
    : IDocumentSource,
        IDisposable
{
    private const int ReplyDepth = 16;
    private const int RememberedHoles = 4096;

    // Only saves counting siblings again: any id can be found without it.
    private readonly Dictionary<string, XPathNavigator> recent = [];

    private readonly IEnumerator<XPathNavigator> unmet = top.GetEnumerator();
    private readonly List<XPathNavigator> met = [];

    /// <summary>Serves a whole document.</summary>
    public NavigatorSource(XPathNavigator document, int chunkNodes = 256)
        : this(document.Select("/node()").Cast<XPathNavigator>(), chunkNodes) { }

    /// <summary>Reads an XML file, with its white space.</summary>
    public static XPathNavigator Load(string path)
    {
        using var file = XmlFile.Open(path);
        return XmlFile.Reading(path, () => Load(file, path));
    }

    public static XPathNavigator Load(Stream xml, string name) =>
        XmlFile.Parsing(name, () =>
        {
            using var reader = XmlFile.ReaderOf(xml);
            return new XPathDocument(reader, XmlSpace.Preserve).CreateNavigator();
        });

    public Hole Root(CancellationToken cancellation = default) => new(prefix + "0");

    public IReadOnlyList<OpenNode> Fill(Hole hole, CancellationToken cancellation = default)
    {
        var path = hole.Id[prefix.Length..]
            .Split('.')
            .Select(step =>
                int.TryParse(step, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : throw Lxp.UnknownHole()
            )
            .ToArray();

        // Replies start small and grow with the way that has been come, since the navigator behind may itself be lazy.
        var budget = (int)Math.Clamp((1L + path[^1]) << Math.Min(2 * (path.Length - 1), 30), 1, Math.Max(1, chunkNodes));
        return path is [var first]
            ? Siblings(Top(first), prefix, first, 0, ref budget)
            : Siblings(
                recent.GetValueOrDefault(hole.Id)?.Clone() ?? Find(path),
                hole.Id[..(hole.Id.LastIndexOf('.') + 1)],
                path[^1],
                1,
                ref budget
            );
    }

    public void Dispose() => unmet.Dispose();

    private XPathNavigator? Top(int number)
    {
        while (met.Count <= number && unmet.MoveNext())
        {
            met.Add(unmet.Current.Clone());
        }

        return number < met.Count ? met[number].Clone() : null;
    }

    private ImmutableArray<OpenNode> Siblings(XPathNavigator? at, string above, int number, int depth, ref int budget)
    {
        var nodes = ImmutableArray.CreateBuilder<OpenNode>();
        for (
            ;
            at is not null;
            at =
                    depth == 0 ? Top(number)
                    : at.MoveToNext() ? at
                    : null
        )
        {
            var id = string.Create(CultureInfo.InvariantCulture, $"{above}{number++}");
            if (budget <= 0 || depth == ReplyDepth)
            {
                nodes.Add(Remember(id, at));
                break;
            }

            budget--;
            var child = at.Clone();
            var children = child.MoveToFirstChild() ? Siblings(child, id + ".", 0, depth + 1, ref budget) : [];
            nodes.Add(OpenTree.Copy(at, children, isCutOut: depth == 0));
        }

        return nodes.DrainToImmutable();
    }

    private Hole Remember(string id, XPathNavigator at)
    {
        if (recent.Count == RememberedHoles)
        {
            recent.Clear();
        }

        recent[id] = at.Clone();
        return new(id);
    }

    private XPathNavigator Find(int[] path)
    {
        var at = Top(path[0]) ?? throw Lxp.UnknownHole();
        foreach (var number in path[1..])
        {
            if (!at.MoveToFirstChild() || !Enumerable.Range(0, number).All(_ => at.MoveToNext()))
            {
                throw Lxp.UnknownHole();
            }
        }

        return at;
    }
}
