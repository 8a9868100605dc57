using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Xml.XPath;
using Rewriter.Mediation.Nodes;
using Rewriter.Mediation.Views.Syntax;

namespace Rewriter.Mediation.Views.Algebra;

/// <summary>
/// Finds the nodes that a path reaches, each once and in document order. A state is a set of the path's labels, a bit for each:
/// those that the next node down may match (Glushkov's construction). It goes no further down than some label could.
/// </summary>
internal sealed class PathAutomaton
{
    private readonly List<Label> labels = [];
    private readonly List<ulong> follow = [];
    private readonly ulong first;
    private readonly ulong last;
    private readonly ulong attributes;

    public PathAutomaton(PathPattern path)
    {
        Path = path;
        (first, last) = Add(path);
        attributes = labels.Index().Where(label => label.Item.IsAttribute).Aggregate(0UL, (set, label) => set | (1UL << label.Index));
    }

    public PathPattern Path { get; }

    public Cursor<SourceNode>? Matches(SourceNode start, CancellationToken cancellation)
    {
        var top = new Level(start, first, null, cancellation);
        return Path.MatchesStart && start.Kind != XPathNodeType.Root ? WithStart(top) : Search(top, null, 0);
    }

    private Cursor<SourceNode> WithStart(Level top) => Cursor.Of(top.Parent, () => Search(top, null, 0));

    // Goes on after a node, or without one from the start of the level. One navigator passes over all that is not matched or entered.
    private Found? Search(Level? level, XPathNavigator? at, int index)
    {
        while (level is not null)
        {
            level.Cancellation.ThrowIfCancellationRequested();
            if (!MoveOn(level, ref at, ref index))
            {
                (at, index, level) = (level.Above is null ? null : level.Parent.At.Clone(), level.Parent.Index, level.Above);
                continue;
            }

            var (kind, matched, follow) = (SourceNode.KindOf(at), 0UL, 0UL);
            for (var open = level.Open; open != 0; open &= open - 1)
            {
                var label = BitOperations.TrailingZeroCount(open);
                if (Accepts(labels[label], kind, at))
                {
                    (matched, follow) = (matched | (1UL << label), follow | this.follow[label]);
                }
            }

            follow = kind == XPathNodeType.Element ? follow : 0;
            if ((matched & last) != 0)
            {
                return new(this, new(at, level.Parent, index), level, follow);
            }

            if (follow != 0)
            {
                (level, at) = (new(new(at, level.Parent, index), follow, level, level.Cancellation), null);
            }
        }

        return null;
    }

    // Attributes come before children, and each kind is visited only if an open label could match it.
    private bool MoveOn(Level level, [NotNullWhen(true)] ref XPathNavigator? at, ref int index)
    {
        if (at is not null && index >= 0)
        {
            index++;
            return at.MoveToNext();
        }

        if (at is null)
        {
            (at, index) = (level.Parent.At.Clone(), -1);
            if ((level.Open & attributes) != 0 && at.MoveToFirstAttribute())
            {
                return true;
            }
        }
        else if (at.MoveToNextAttribute())
        {
            index--;
            return true;
        }
        else
        {
            at.MoveToParent();
        }

        index = 0;
        return (level.Open & ~attributes) != 0 && at.MoveToFirstChild();
    }

    private static bool Accepts(Label label, XPathNodeType kind, XPathNavigator node) =>
        kind switch
        {
            XPathNodeType.Text => label is { IsAttribute: false, Name: null } && !IsIndentation(node.Value),
            XPathNodeType.Element or XPathNodeType.Attribute => label.IsAttribute == (kind == XPathNodeType.Attribute)
                && (label.Name is not { } name || (name.Local == node.LocalName && name.Namespace == node.NamespaceURI)),
            _ => false,
        };

    private static bool IsIndentation(ReadOnlySpan<char> text) => !text.ContainsAnyExcept(" \t\r\n") && text.Contains('\n');

    // Gives the labels that a match of the part can start and end with.
    private (ulong First, ulong Last) Add(PathPattern part)
    {
        var (first, last) = (0UL, 0UL);
        switch (part)
        {
            case Label label:
                first = last = 1UL << labels.Count;
                labels.Add(label);
                follow.Add(0);
                break;
            case Repeat repeat:
                (first, last) = Add(repeat.Part);
                Link(last, first);
                break;
            case Choice choice:
                foreach (var option in choice.Options.Select(Add))
                {
                    (first, last) = (first | option.First, last | option.Last);
                }

                break;
            case Chain chain:
                var isAtStart = true;
                foreach (var link in chain.Parts)
                {
                    var added = Add(link);
                    Link(last, added.First);
                    (first, last) = (first | (isAtStart ? added.First : 0), added.Last | (link.MatchesStart ? last : 0));
                    isAtStart &= link.MatchesStart;
                }

                break;
        }

        return (first, last);
    }

    private void Link(ulong from, ulong to)
    {
        for (; from != 0; from &= from - 1)
        {
            follow[BitOperations.TrailingZeroCount(from)] |= to;
        }
    }

    /// <summary>The nodes below a parent, with the labels that they may match.</summary>
    private sealed record Level(SourceNode Parent, ulong Open, Level? Above, CancellationToken Cancellation);

    private sealed class Found(PathAutomaton automaton, SourceNode node, Level level, ulong follow) : Cursor<SourceNode>(node)
    {
        public override Cursor<SourceNode>? Right() =>
            follow == 0
                ? automaton.Search(level, Current.At.Clone(), Current.Index)
                : automaton.Search(new(Current, follow, level, level.Cancellation), null, 0);
    }
}
