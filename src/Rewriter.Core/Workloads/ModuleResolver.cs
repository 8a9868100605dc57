using System.Xml;
using Rewriter.Diagnostics;
using Rewriter.Text;

namespace Rewriter.Workloads;

/// <summary>Decides what a workload may reach beyond its own text: local files if it came from disk, and otherwise nothing.</summary>
internal sealed class ModuleResolver(IReadOnlyList<WorkloadFile> files, bool isOnDisk)
{
    private readonly Lazy<ILookup<string, WorkloadFile>> given = new(() => files.ToLookup(file => IdentityOf(file.Name, isOnDisk)));
    private long characters;

    public bool IsOnDisk => isOnDisk;

    /// <summary>The text of the files resolved so far, counted at each inclusion.</summary>
    public long IncludedCharacters => characters;

    public static bool IsRelative(string href) =>
        Uri.UnescapeDataString(href.Trim()) is var path && path is not ['/' or '\\', ..] && !path.AsSpan().ContainsAny(':', '\0');

    /// <summary>How much text the entities of a stylesheet may expand to.</summary>
    public static int EntityCharacters(WorkloadFile file) =>
        (int)Math.Min(Limits.WorkloadCharacters, Limits.EntityCharacters + ((long)Limits.EntityGrowth * file.Text.Length));

    /// <summary>The same for every path to one file.</summary>
    public string Identify(string name) => IdentityOf(name, isOnDisk);

    /// <summary>The file that <paramref name="href"/> names in the file <paramref name="from"/>.</summary>
    public WorkloadFile Resolve(string from, string href, Place place)
    {
        if (!IsRelative(href))
        {
            throw new RewriterException(
                "bad-include",
                place,
                $"{Characters.Quote(href)} is not a relative path, and nothing else is opened.",
                "Put a copy beside this file, and name that."
            );
        }

        var relative = Uri.UnescapeDataString(href.Trim());
        var name = relative.Length == 0 ? from : Tidy(Path.Join(Path.GetDirectoryName(from), relative));
        var file = given.Value[Identify(name)].FirstOrDefault()
            ?? (isOnDisk && File.Exists(name) ? new WorkloadFile(name, TextFile.Read(name)) : null)
            ?? throw new RewriterException(
                "missing-include",
                place,
                $"{Characters.Quote(href)} is not there.",
                isOnDisk ? $"Check the path: it leads to {name}." : "Send it with this file, under that name."
            );
        return (characters += file.Text.Length) <= Limits.IncludedCharacters
            ? file
            : throw Limits.Exceeded(place, Limits.IncludedCharacters, "included characters", "Include large files less often.");
    }

    /// <summary>Reads a stylesheet's XML. Only one from disk may have a DTD, and that only within the file.</summary>
    public XmlReader Open(WorkloadFile file, string baseUri = "") =>
        XmlReader.Create(
            new StringReader(file.Text),
            new XmlReaderSettings
            {
                DtdProcessing = isOnDisk ? DtdProcessing.Parse : DtdProcessing.Prohibit,
                MaxCharactersFromEntities = EntityCharacters(file),

                // Without a resolver an external entity would be left out in silence, and the instructions in it with it.
                XmlResolver = XmlResolver.ThrowingResolver,
            },
            baseUri
        );

    private static string IdentityOf(string name, bool isOnDisk) => isOnDisk ? Path.GetFullPath(name) : Tidy(name);

    private static string Tidy(string path)
    {
        List<string> parts = [];
        foreach (var part in path.Split('/', Path.DirectorySeparatorChar).Where(part => part != "."))
        {
            if (part == ".." && parts is [.., not (".." or "")])
            {
                parts.RemoveAt(parts.Count - 1);
            }
            else
            {
                parts.Add(part);
            }
        }

        return parts.Count == 0 ? "." : string.Join('/', parts);
    }
}
