using Rewriter.Formulas;
using Rewriter.Navigation.Fragments;
using Rewriter.Navigation.Querying;
using Rewriter.Transformation;
using Rewriter.Trees;

namespace Rewriter.Publishing.Lazy.Gathering;

/// <summary>IrisNet's query, evaluate, gather: finds a part on which a query is sure to be right, or makes one from what is held.</summary>
internal sealed class Gatherer(TaggingTree tree, XPathQuery query, CancellationToken cancellation)
{
    private readonly Dictionary<Purpose, Rewriting> rewritings = new(ReferenceEqualityComparer.Instance);

    public Rewriting Asked => field ??= Rewriting.Of(tree, [query.Query], null, cancellation);

    public bool IsAnsweredBy(FragmentPart part) => !part.Purpose.IsPartial && RewritingOf(part.Purpose).Covers(Asked);

    /// <summary>The parts with a gathered one among them, and without those that it makes needless. Past the limit the oldest go.</summary>
    public ImmutableArray<FragmentPart> Add(ImmutableArray<FragmentPart> parts, FragmentPart gathered)
    {
        // The first part is what the file shows to other tools, and must go on naming its workload.
        var isFirst = gathered.Purpose.Includes(parts[0].Purpose);
        var others = parts
            .Skip(1)
            .Where(part => part.Read > gathered.Read || !RewritingOf(gathered.Purpose).Covers(RewritingOf(part.Purpose)))
            .Where(part => !gathered.Purpose.Includes(part.Purpose));
        return [isFirst ? gathered : parts[0], .. others.Concat(isFirst ? [] : [gathered]).TakeLast(Limits.FragmentParts - 1)];
    }

    /// <summary>A part that answers the query. It never takes more of a list than the query alone would.</summary>
    /// <param name="held">The parts that may be drawn on, the best first.</param>
    /// <param name="now">A moment no later than the snapshot's.</param>
    /// <param name="open">Gives the source of a tree, which stamps its rows. All must read the same snapshot.</param>
    public FragmentPart Gather(IReadOnlyList<FragmentPart> held, DateTimeOffset now, Func<KeptNode, DatabaseSource> open)
    {
        var alone = new Purpose([], [query.Text]);
        rewritings[alone] = Asked;
        held = [.. held.Where(part => !part.Purpose.IsPartial)];

        // Best is to widen a part, so that it answers the query besides. Failing that, the query gets a part of its own.
        var plans = held.Select(part => Plan(part, part.Purpose with { Queries = part.Purpose.Queries.Add(query.Text) }))
            .Where(plan => ReadsOnlyWhatIsAsked(plan.Reuse, RewritingOf(plan.Wanted).Root))
            .Concat(
                held.Select(part => Plan(part, alone))
                    .Where(plan => Lists(Asked.Root, plan.Reuse).Any(list => plan.Reuse.At(list).Gap != Gap.Content))
            );
        foreach (var (part, wanted, reuse) in plans.Take(1))
        {
            var splice = new Splice(open(RewritingOf(wanted).Root), reuse, cancellation);
            var nodes = splice.Run(part.Nodes);
            if (!splice.SawMove)
            {
                return new(wanted, splice.HasReused ? part.Read : now, nodes);
            }
        }

        return new(alone, now, new Splice(open(Asked.Root), null, cancellation).Run([]));

        (FragmentPart Part, Purpose Wanted, Reuse Reuse) Plan(FragmentPart part, Purpose wanted) =>
            (part, wanted, new Reuse(RewritingOf(part.Purpose).Root, RewritingOf(wanted).Root));
    }

    // The lists that a splice meets under old parents. It goes no further below one that is taken over, or that nothing old is in.
    private static IEnumerable<TagNode> Lists(KeptNode kept, Reuse reuse) =>
        kept.Children.SelectMany(child =>
            child.Node.Rows is null ? Lists(child, reuse)
            : reuse.At(child.Node).Gap == Gap.Content && reuse.Holds(child.Node) && !(child.IsWhole && child.Node.Level > 2)
                ? Lists(child, reuse).Prepend(child.Node)
            : [child.Node]
        );

    private bool ReadsOnlyWhatIsAsked(Reuse reuse, KeptNode wanted) =>
        Lists(wanted, reuse)
            .All(list =>
                reuse.At(list).Gap != Gap.Content
                || (Reuse.PathTo(list, Asked.Root) is { } asked && Logic.Implies(Reuse.All(Reuse.PathTo(list, wanted)!), Reuse.All(asked)))
            );

    private Rewriting RewritingOf(Purpose purpose) =>
        rewritings.TryGetValue(purpose, out var known)
            ? known
            : rewritings[purpose] = Rewriting.Of(tree, purpose.Parse(tree.Mapping), null, cancellation);
}
