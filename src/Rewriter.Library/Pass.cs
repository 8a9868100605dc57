using Rewriter.Diagnostics;
using Rewriter.Marks.Access;
using Rewriter.Mediation.Sources;
using Rewriter.Publishing;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Statements;
using Rewriter.Publishing.Tagging;
using Rewriter.Transformation;

namespace Rewriter;

/// <summary>One reading of a publication at one moment: its snapshots, and the readers of what lies outside the databases.</summary>
internal sealed class Pass : IDisposable
{
    private readonly List<MappedMarks> marks = [];

    /// <param name="publication">What to read.</param>
    /// <param name="cancellation">Stops it.</param>
    /// <param name="shared">Another pass's snapshots, to read the same moment.</param>
    /// <param name="rules">In place of the publication's.</param>
    public Pass(Publication publication, CancellationToken cancellation, Snapshots? shared = null, Rule? rules = null)
    {
        Bound = publication.Bind(cancellation).With(publication.Options.Parameters);
        Snapshots = shared?.Over(publication.Databases) ?? new(publication.Databases, cancellation);
        var reading = publication.Reading with { Rules = rules ?? publication.Reading.Rules };
        Sources = new(publication.Sources, Snapshots, publication.Options.Parameters, reading, MarksOf, cancellation);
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
