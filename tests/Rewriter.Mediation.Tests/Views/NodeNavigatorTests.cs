using System.Xml.XPath;
using Rewriter.Mediation.Nodes;
using Rewriter.Mediation.Tests.Support;
using Rewriter.Navigation;

namespace Rewriter.Mediation.Tests.Views;

public class NodeNavigatorTests
{
    private static readonly Func<XPathNavigator, bool>[] Moves =
    [
        at => at.MoveToFirstChild(),
        at => at.MoveToFirstChild(),
        at => at.MoveToNext(),
        at => at.MoveToNext(),
        at => at.MoveToPrevious(),
        at => at.MoveToParent(),
        at => at.MoveToFirstAttribute(),
        at => at.MoveToNextAttribute(),
        .. Enum.GetValues<XPathNamespaceScope>().Select(Func<XPathNavigator, bool> (scope) => at => at.MoveToFirstNamespace(scope)),
        .. Enum.GetValues<XPathNamespaceScope>().Select(Func<XPathNavigator, bool> (scope) => at => at.MoveToNextNamespace(scope)),
    ];

    [Fact]
    public void It_shows_what_a_buffer_over_the_same_nodes_shows()
    {
        foreach (var seed in Dice.Seeds(200))
        {
            var dice = new Dice(seed);
            var xml = string.Join("", dice.Document().Split("<b").Select((piece, i) => i == 0 ? piece : $"<b{Declaration(dice)}{piece}"));
            var source = new SourceNode(NavigatorSource.Load(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(xml)), "s.xml"));
            using var buffer = new DocumentBuffer(new NodeSource(source.Down), new() { Prefetch = false });
            var (expected, actual) = (buffer.CreateNavigator(), (XPathNavigator)new NodeNavigator(source.Down));
            var earlier = (Expected: expected.Clone(), Actual: actual.Clone());
            for (var step = 0; step < 400; step++)
            {
                var move = dice.Pick(Moves);
                Assert.Equal((move(expected), Seen(expected, earlier.Expected)), (move(actual), Seen(actual, earlier.Actual)));
                earlier = dice.OneIn(10) ? (expected.Clone(), actual.Clone()) : earlier;
            }
        }
    }

    private static string Declaration(Dice dice) =>
        dice.Pick("", "", " xmlns='urn:d'", " xmlns=''", " xmlns:p='urn:p'", " xmlns:p='urn:q'");

    private static string Seen(XPathNavigator at, XPathNavigator earlier) =>
        $"{at.NodeType} {at.Name} {at.NamespaceURI} {at.Value} {at.IsEmptyElement} {at.GetNamespace("")} {at.ComparePosition(earlier)}";
}
