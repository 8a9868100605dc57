using Rewriter.Formulas;
using Rewriter.Mappings;
using Rewriter.Trees;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Analysis.Normalization;

/// <summary>Reduces a step on any axis to child steps from the context node or one of its ancestors. New rows get the given copy.</summary>
internal sealed class Axes(Horizon horizon, bool stripsSpace)
{
    /// <summary>From a cursor down to a node at or below its own, which is there when the mapping writes each node on the way.</summary>
    public static Match Reach(Cursor origin, TagNode node, int copy)
    {
        if (node == origin.Node && origin.Part != Part.Document)
        {
            return new(origin, Truth.True);
        }

        var above = node.Parent is null ? new(origin, Truth.True) : Reach(origin, node.Parent, copy);
        var row = node.Rows is null ? above.At.Row : new Row(node, above.At.Row, copy);
        var when = Truth.Exactly(Logic.And(above.When.May, Presence.Of(node, row)));
        return node.Definition.Mount is { } mount
            ? new(new(node, row, Part.Inside, $"({mount.Select})") { Passed = new(NodeKind.Element) }, when.AtMost)
            : new(new(node, row), when);
    }

    public IEnumerable<Match> Step(Cursor origin, Axis axis, NodeTest test, int copy) =>
        origin.Part switch
        {
            Part.Outside or Part.Lost => [new(origin, Truth.Unknown)],
            Part.Inside when axis.LeadsDown => Hidden(origin, axis, test, Truth.True),
            Part.Inside => Hidden(origin with { Path = null }, axis, test, Truth.True).Concat(OutOfHiding(origin, axis, test, copy)),
            _ => axis switch
            {
                Axis.Self => Passing([origin], test),
                Axis.Parent => Passing(origin.Ancestors.Take(1), test),
                Axis.Ancestor => Passing(origin.Ancestors, test),
                Axis.AncestorOrSelf => Passing(origin.Ancestors.Prepend(origin), test),
                Axis.Child => Children(origin, test, copy),
                Axis.Attribute => IsElement(origin) ? Attributes(origin, test, copy) : [],
                Axis.Namespace => IsElement(origin) && test.Kind is NodeKind.Any or NodeKind.Namespace
                    ? [new(origin with { Part = Part.Namespace }, Truth.Unknown)]
                    : [],
                Axis.Descendant => Descendants(origin, test, copy),
                Axis.DescendantOrSelf => Passing([origin], test).Concat(Descendants(origin, test, copy)),
                Axis.FollowingSibling or Axis.PrecedingSibling => Siblings(origin, axis == Axis.FollowingSibling)
                    .SelectMany(sibling =>
                        Element(origin.Parent!, sibling, Axis.Self, test, copy)
                            .Select(match => sibling == origin.Node ? Unsure(match) : match)
                    ),
                _ => Beside(origin, axis == Axis.Following, test, copy).Select(Unsure),
            },
        };

    /// <summary><c>descendant-or-self::node()</c>, less the nodes from which a child or attribute step with this test finds nothing.</summary>
    public IEnumerable<Match> Holders(Cursor origin, NodeTest test, int copy)
    {
        if (test.Local is null || !(IsElement(origin) || origin.Part == Part.Document))
        {
            return Step(origin, Axis.DescendantOrSelf, NodeTest.AnyNode, copy);
        }

        bool Holds(TagNode node) =>
            node.Kind == TagKind.Mount
            || horizon.Hides(node)
            || node.Definition.Null == NullRule.Nil
            || node.Children.Any(child => child.Kind == TagKind.Mount || child.Name.Local == test.Local);

        return horizon
            .AtOrBelow(origin.Node)
            .Where(Holds)
            .SelectMany(node => WithHidden(origin, node, NodeTest.AnyNode, copy))
            .Concat(origin.Part == Part.Document ? [new(origin, Truth.True)] : []);
    }

    private static bool IsElement(Cursor cursor) => cursor is { Part: Part.Self, Node.Kind: TagKind.Element };

    private static Match Unsure(Match match) => match with { When = match.When.AtMost };

    private static bool Passes(NodeTest test, NodeKind kind, XmlName name) =>
        test.Kind == NodeKind.Any
        || (test.Kind == kind && (test.Local ?? name.Local) == name.Local && (test.Namespace ?? name.Namespace) == name.Namespace);

    private static IEnumerable<Match> Passing(IEnumerable<Cursor> cursors, NodeTest test) =>
        cursors
            .Where(cursor =>
                cursor.Part switch
                {
                    Part.Self => Passes(test, IsElement(cursor) ? NodeKind.Element : NodeKind.Attribute, cursor.Node.Name),
                    Part.Nil => Passes(test, NodeKind.Attribute, NodeValues.NilName),
                    Part.Text => Passes(test, NodeKind.Text, XmlName.None),
                    Part.Document => test.Kind is NodeKind.Any or NodeKind.Document,
                    _ => test.Kind is NodeKind.Any or NodeKind.Namespace,
                }
            )
            .Select(cursor => new Match(cursor, Truth.True));

    private static IEnumerable<Match> Hidden(Cursor origin, Axis axis, NodeTest test, Truth when)
    {
        if (axis == Axis.Self && Settles(origin.Passed, test) is { } passes)
        {
            return passes ? [new(origin, when)] : [];
        }

        return
            origin.Node.Kind == TagKind.Mount
            || test.Local is null
            || test.Kind == NodeKind.Namespace
            || Horizon.MayHold(origin.Node, test.Local)
            ? [new(origin with { Part = Part.Inside, Path = SourcePath.Extend(origin.Path, axis, test), Passed = test }, when.AtMost)]
            : [];
    }

    // Whether a node that passed one test passes another, if that follows.
    private static bool? Settles(NodeTest passed, NodeTest test)
    {
        static bool? Part(string? known, string? asked) =>
            asked is null ? true
            : known is null ? null
            : known == asked;

        return test.Kind == NodeKind.Any ? true
            : passed.Kind == NodeKind.Any ? null
            : (passed.Kind == test.Kind) & Part(passed.Local, test.Local) & Part(passed.Namespace, test.Namespace);
    }

    // The node itself if it passes the test; for a mount, what the axis finds from the elements that it stands for.
    private static IEnumerable<Match> Element(Cursor origin, TagNode node, Axis inMount, NodeTest test, int copy)
    {
        if (node.Kind != TagKind.Mount)
        {
            return Passes(test, NodeKind.Element, node.Name) ? [Reach(origin, node, copy)] : [];
        }

        var mounted = Reach(origin, node, copy);
        return Hidden(mounted.At, inMount, test, mounted.When);
    }

    // The other rows of a node's own query may lie on either side.
    private static IEnumerable<TagNode> Siblings(Cursor origin, bool after) =>
        IsElement(origin) && origin.Node.Parent is { } parent
            ? parent.Children.Where(node =>
                node.Kind != TagKind.Attribute && (node == origin.Node ? node.Rows is not null : node.Index > origin.Node.Index == after)
            )
            : [];

    private IEnumerable<Match> Children(Cursor origin, NodeTest test, int copy) =>
        origin.Part == Part.Document ? Element(origin, origin.Node, Axis.Self, test, copy)
        : !IsElement(origin) ? []
        : horizon.Hides(origin.Node) ? Hidden(origin, Axis.Child, test, Truth.True)
        : Text(origin, origin.Node, test, copy)
            .Concat(
                origin
                    .Node.Children.Where(child => child.Kind != TagKind.Attribute)
                    .SelectMany(child => Element(origin, child, Axis.Self, test, copy))
            );

    private IEnumerable<Match> Attributes(Cursor origin, NodeTest test, int copy)
    {
        var isNil = origin.Node.Definition.Null == NullRule.Nil && Passes(test, NodeKind.Attribute, NodeValues.NilName);
        return horizon.Hides(origin.Node)
            ? Hidden(origin, Axis.Attribute, test, Truth.True)
            : origin
                .Node.Children.Where(child => child.Kind == TagKind.Attribute && Passes(test, NodeKind.Attribute, child.Name))
                .Select(child => Reach(origin, child, copy))
                .Concat(isNil ? [new(origin with { Part = Part.Nil }, !Truth.Exactly(Presence.HasValue(origin.Node, origin.Row)))] : []);
    }

    private IEnumerable<Match> Text(Cursor origin, TagNode element, NodeTest test, int copy)
    {
        if (element.HasText && test.MatchesText)
        {
            var owner = Reach(origin, element, copy);
            yield return new(owner.At with { Part = Part.Text }, owner.When & NodeValues.HasTextNode(owner.At, stripsSpace));
        }
    }

    private IEnumerable<Match> Descendants(Cursor origin, NodeTest test, int copy) =>
        IsElement(origin) || origin.Part == Part.Document
            ? Subtree(origin, origin.Node, test, copy).Where(match => match.At != origin)
            : [];

    private IEnumerable<Match> Subtree(Cursor origin, TagNode top, NodeTest test, int copy) =>
        horizon.AtOrBelow(top).SelectMany(node => WithHidden(origin, node, test, copy).Concat(Text(origin, node, test, copy)));

    private IEnumerable<Match> WithHidden(Cursor origin, TagNode node, NodeTest test, int copy) =>
        Element(origin, node, Axis.DescendantOrSelf, test, copy)
            .Concat(horizon.Hides(node) && Reach(origin, node, copy) is var top ? Hidden(top.At, Axis.Descendant, test, top.When) : []);

    // `following` and `preceding`. What follows an attribute includes its element's content.
    private IEnumerable<Match> Beside(Cursor origin, bool after, NodeTest test, int copy) =>
        origin
            .Ancestors.Prepend(origin)
            .SelectMany(level => Siblings(level, after).SelectMany(sibling => Subtree(level.Parent!, sibling, test, copy)))
            .Concat(
                after && !IsElement(origin) && origin.Part != Part.Text && origin.Parent is { } owner ? Descendants(owner, test, copy) : []
            );

    // From somewhere inside, a step can reach what is visible around the node that hides it.
    private IEnumerable<Match> OutOfHiding(Cursor origin, Axis axis, NodeTest test, int copy)
    {
        var around = origin.Parent!;
        var beside = origin.Node.Kind == TagKind.Mount ? Descendants(around, test, copy) : [];
        return (
            axis switch
            {
                Axis.Parent => Step(around, Axis.Self, test, copy),
                Axis.Ancestor or Axis.AncestorOrSelf => Step(around, Axis.AncestorOrSelf, test, copy),
                Axis.FollowingSibling or Axis.PrecedingSibling => origin.Node.Kind == TagKind.Mount ? Children(around, test, copy) : [],
                _ => beside.Concat(Step(around, axis, test, copy)),
            }
        ).Select(Unsure);
    }
}
