using Rewriter.Mediation.Tests.Support;

namespace Rewriter.Mediation.Tests.Mounts;

public class DoublingTests
{
    [Theory]
    [InlineData("(. | .)[#]")]
    [InlineData("(. | .)[#][1]")]
    [InlineData("(a | b | .)[#]")]
    [InlineData("descendant-or-self::*[#]")]
    [InlineData("not(self::*[#][last()])")]
    [InlineData("(#) = b")]
    public void Predicates_that_double_at_each_level_are_answered_exactly_by_a_mount_and_by_a_view(string form)
    {
        using var workspace = new Workspace();
        const string Mount = """{ "root": { "element": "r", "children": [ { "mount": "s", "select": "/r/a" } ] } }""";
        workspace.Source("s.xml", "<r><a><b>1</b><c/></a><a><c/></a></r>");
        workspace.Source("m.json", Mount);
        var test = Enumerable.Range(0, 30).Aggregate("b", (inner, _) => form.Replace("#", inner, StringComparison.Ordinal));
        string[] workload = [$"/r/a[{test}]/c"];

        foreach (var publication in new[] { workspace.Open(Mount), workspace.Open("CONSTRUCT <r> $A {$A} </r> WHERE m r.a $A") })
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            var partial = publication.Text(workload);

            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 1, 4L << 30);
            Promise.Holds(publication.Text(), partial, workload);
        }
    }
}
