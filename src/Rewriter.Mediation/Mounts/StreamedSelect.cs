using System.Xml.XPath;
using Rewriter.Mediation.Demands;
using Rewriter.Navigation.Querying.Evaluation;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Mediation.Mounts;

/// <summary>A mount's <c>select</c> that one pass over a file can answer: child steps, then tests that stay inside the element.</summary>
internal sealed record StreamedSelect(ImmutableArray<NodeTest> Steps, ImmutableArray<Expr> Tests)
{
    /// <summary>Null if the select needs more of the file than one element at a time, or selects the root, which is all of it.</summary>
    public static StreamedSelect? Of(Expr select) =>
        DownPaths.Of(select, isAtDocument: true) is [{ Steps: [{ Test.Kind: NodeKind.Any }, _, _, ..] steps } path]
        && steps.Skip(1).All(step => step is { IsDeep: false, Test.Kind: NodeKind.Element })
        && steps.SkipLast(1).All(step => step.Predicates.IsEmpty)
        && !path.Last.Counts
            ? new([.. steps.Skip(1).Select(step => step.Test)], [.. path.Last.Predicates.Select(predicate => predicate.Test)])
            : null;

    public IEnumerable<XPathNavigator> Passing(IEnumerable<XPathNavigator> elements, CancellationToken cancellation)
    {
        var tests = Tests.Select(test => new Compiler(cancellation).Compile(test).AsBoolean()).ToList();
        return elements.Where(element => tests.TrueForAll(passes => passes(new(element, 1, 1))));
    }
}
