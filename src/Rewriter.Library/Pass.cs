using Rewriter.Diagnostics;
using Rewriter.Marks.Access;
using Rewriter.Mediation.Sources;
using Rewriter.Publishing;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Tagging;
using Rewriter.Transformation;

namespace Rewriter;

/// <summary>One reading of a publication at one moment: its snapshots, and the readers of what lies outside the databases.</summary>
internal sealed class Pass : IDisposable
{
    private readonly List<MappedMarks> marks = [];

    public Pass(Publication publication, CancellationToken cancellation)
    {
        Bound = publication.Bind(cancellation).With(publication.Options.Parameters);
        Snapshots = new(publication.Databases, cancellation);
        Sources = new(publication.Sources, Snapshots, publication.Options.Parameters, MarksOf, cancellation);
        Hooks = Sources.HooksFor(Bound, Snapshots, publication.Options.MappingFile);

        MarkReader MarksOf(string mappingFile)
        {
            marks.Add(new(publication.Options.Marks, mappingFile));
            return marks[^1].Read;
        }
    }

    public BoundMapping Bound { get; }

    public Snapshots Snapshots { get; }

    public OpenSources Sources { get; }

    public Hooks Hooks { get; }

    /// <summary>What the readers have warned of so far.</summary>
    public IEnumerable<Diagnostic> Warnings => Sources.Warnings.Concat(marks.SelectMany(mapping => mapping.Accessor.Warnings));

    /// <summary>Sets the sites to work that a tree mounts, all at once, before it is navigated.</summary>
    public void Expect(KeptNode root) => Hooks.Mounts!.Prepare([.. Generator.MountsIn(root)]);

    public void Dispose()
    {
        Sources.Dispose();
        Snapshots.Dispose();
    }
}
