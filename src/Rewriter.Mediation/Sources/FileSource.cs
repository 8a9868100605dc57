using System.Xml.XPath;
using Rewriter.Diagnostics;
using Rewriter.Navigation;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Mediation.Sources;

/// <summary>An XML file, held in memory and read again when it has changed, or else streamed. A run sees one version of it.</summary>
internal sealed class FileSource(string name, string path) : NamedSource(name)
{
    private readonly Lock loading = new();
    private XPathNavigator? document;
    private (DateTime, long) version;

    /// <summary>The document, if mounts and views can walk it without running out of stack.</summary>
    public static XPathNavigator Shallow(XPathNavigator document, string file)
    {
        using var reader = document.ReadSubtree();
        while (reader.Read())
        {
            if (reader.Depth > Limits.SourceDepth)
            {
                throw TooDeep(file);
            }
        }

        return document;
    }

    public static RewriterException TooDeep(string file) =>
        Limits.Exceeded(new Place(file), Limits.SourceDepth, "levels of elements in a source", "Flatten the document.");

    public override XPathNavigator Open(ImmutableArray<Expr> workload, OpenSources run) => run.Once(this, () => Load(run)).Clone();

    /// <summary>Whether it is too large to be worth holding for a reader that can stream it.</summary>
    public bool IsLarge(OpenSources run) => VersionIn(run).Length > Limits.HeldFileBytes;

    /// <summary>A document whose children are the elements that the steps reach. It holds few of them at a time.</summary>
    public XPathNavigator Stream(ImmutableArray<NodeTest> steps, OpenSources run) =>
        run.Navigate(new FileElements(path, steps, file => Require((File.GetLastWriteTimeUtc(file.SafeFileHandle), file.Length), run)));

    private (DateTime Written, long Length) Version() =>
        new FileInfo(path) is var file && file.Exists ? (file.LastWriteTimeUtc, file.Length) : (default, -1);

    private (DateTime Written, long Length) VersionIn(OpenSources run) => run.Once((this, nameof(Version)), Version);

    private void Require((DateTime, long) found, OpenSources run)
    {
        if (found != VersionIn(run))
        {
            throw new RewriterException(
                "source-changed",
                new(path),
                "The file has changed while it was being read.",
                "Run again. To replace the file, write a new one and rename it.",
                Fault.Environment
            );
        }
    }

    private XPathNavigator Load(OpenSources run)
    {
        lock (loading)
        {
            var version = Version();
            if (IsLarge(run))
            {
                // Another mount may have streamed it already.
                Require(version, run);
            }

            if (document is null || this.version != version)
            {
                (document, this.version) = (Shallow(NavigatorSource.Load(path), path), version);
            }

            return document;
        }
    }
}
