using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Text;
using Rewriter.Workloads.Syntax;
using Rewriter.Workloads.XPath;
using Rewriter.Workloads.XQuery;
using Rewriter.Workloads.Xslt;

namespace Rewriter.Workloads;

/// <summary>The queries that a client runs: lines of XPath, stylesheets and XQuery modules.</summary>
public sealed class Workload
{
    private const string UseVariables = "Use a variable where queries differ only in a value.";

    private readonly bool isOnDisk;

    private Workload(IEnumerable<WorkloadFile> files, bool isOnDisk)
    {
        List<WorkloadFile> taken = [];
        var characters = 0L;
        foreach (var file in files)
        {
            // A failed export leaves an empty file, which must not empty a client's document.
            if (string.IsNullOrWhiteSpace(file.Text) && (isOnDisk || file.Kind != WorkloadKind.XPath))
            {
                throw new RewriterException("no-workload", new Place(file.Name), "The file is empty.", "Write a query, or remove it.");
            }

            taken.Add(file);
            if (taken.Count > Limits.WorkloadFiles)
            {
                throw Limits.Exceeded(new Place(file.Name), Limits.WorkloadFiles, "files in a workload", "Put many queries in one file.");
            }

            if ((characters += file.Text.Length) > Limits.WorkloadCharacters)
            {
                throw Limits.Exceeded(new Place(file.Name), Limits.WorkloadCharacters, "characters in a workload", UseVariables);
            }
        }

        (Files, this.isOnDisk) = (taken, isOnDisk);
    }

    /// <summary>Its files, in order.</summary>
    public IReadOnlyList<WorkloadFile> Files { get; }

    /// <summary>Finds what its stylesheets and modules include. Each resolver counts what it reads.</summary>
    internal ModuleResolver Modules => new(Files, isOnDisk);

    /// <summary>Reads a workload file, or every one in a folder and below it. Stylesheets may include other local files.</summary>
    /// <exception cref="RewriterException">There is no workload at the path, or it passes a limit.</exception>
    public static Workload Load(string path) => Load([path]);

    /// <summary>
    /// Takes a workload that may come from a stranger. No file or URL is ever opened for it and no entity is expanded:
    /// a stylesheet can include only the others given here.
    /// </summary>
    /// <exception cref="RewriterException">A name has no workload's extension, or the texts pass a limit.</exception>
    public static Workload FromTexts(IEnumerable<WorkloadFile> files) =>
        new(files.Select(file => new WorkloadFile(Named(file.Name), TextFile.Normalize(file.Text))), isOnDisk: false);

    /// <summary>Takes the lines of an <c>.xpath</c> file.</summary>
    /// <exception cref="RewriterException">The lines pass a limit.</exception>
    public static Workload FromXPath(params IEnumerable<string> lines) =>
        FromTexts([new WorkloadFile("workload.xpath", string.Join('\n', lines))]);

    /// <summary>Reads several files and folders as one workload.</summary>
    internal static Workload Load(IEnumerable<string> paths) =>
        new(paths.SelectMany(FilesAt).Select(path => new WorkloadFile(path, TextFile.Read(path))), isOnDisk: true);

    /// <summary>Lowers every query. Throws at the first fault.</summary>
    internal ImmutableArray<Query> Parse(Mapping mapping) => Parse(StaticContext.Of(mapping));

    internal ImmutableArray<Query> Parse(StaticContext context)
    {
        var queries = ImmutableArray.CreateBuilder<Query>();
        var modules = Modules;
        var stylesheets = new StylesheetSet(Files, modules);
        var (parts, characters) = (0L, Files.Sum(file => (long)file.Text.Length));
        foreach (var file in Files)
        {
            foreach (var query in QueriesOf(file))
            {
                // Lowering repeats some clauses, so a short query can have many parts. Many such queries must not add up.
                var allowed = Limits.QueryParts + (Limits.PartsForCharacter * (characters + modules.IncludedCharacters));
                if ((parts += query.Parts) > allowed)
                {
                    throw Limits.Exceeded(query.Place, (int)allowed, "parts in a workload of this length", "Split it among clients.");
                }

                queries.Add(
                    queries.Count < Limits.WorkloadQueries
                        ? query with
                        {
                            File = file,
                        }
                        : throw Limits.Exceeded(query.Place, Limits.WorkloadQueries, "queries in a workload", UseVariables)
                );
            }
        }

        return queries.DrainToImmutable();

        IEnumerable<Query> QueriesOf(WorkloadFile file) =>
            file.Kind switch
            {
                WorkloadKind.XPath => XPathParser.ParseLines(file, context),
                WorkloadKind.Xslt => stylesheets.Lower(file) is { } query ? [query] : [],
                _ => new XQueryModule(modules).Lower(file) is { } query ? [query]
                : Files.Count > 1 ? []
                : throw new RewriterException(
                    "no-workload",
                    new Place(file.Name),
                    "A library module holds no query.",
                    "Give the main module that imports it."
                ),
            };
    }

    private static List<string> FilesAt(string path) =>
        !Directory.Exists(path) ? [File.Exists(path) ? Named(path) : path]
        : WorkloadFolder.Files(path) is { Count: > 0 } files ? files
        : throw WorkloadFolder.Empty(path);

    private static string Named(string name) =>
        WorkloadFile.KindOf(name) is not null
            ? name
            : throw new RewriterException(
                "unknown-extension",
                new Place(name),
                "The extension does not say what language this is.",
                WorkloadFolder.Extensions
            );
}
