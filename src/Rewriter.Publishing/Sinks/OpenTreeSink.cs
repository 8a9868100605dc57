using System.Runtime.InteropServices;
using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Navigation;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Publishing.Sinks.Xml;
using Rewriter.Publishing.Walking;
using Rewriter.Trees;

namespace Rewriter.Publishing.Sinks;

/// <summary>Builds open trees for one client. Lists, mounts and the texts of marks are left to whoever pulls the walker.</summary>
internal readonly struct OpenTreeSink(Mapping mapping, OpenTreeSink.IPuller puller) : ISink
{
    private readonly (string Prefix, bool IsDeclared) nil = Style.NilPrefix(mapping);
    private readonly long[] alive = [1];
    private readonly List<OpenNode> nodes = [];
    private readonly List<OpenAttr> attributes = [];
    private readonly Stack<(int FirstChild, OpenElement Element)> open = [];

    internal interface IPuller
    {
        /// <summary>What stands for a list, a mount, or the text of an element's mark.</summary>
        IEnumerable<OpenNode> StandIn(PlanNode node);

        /// <summary>What an element is to remember.</summary>
        object OriginOf(PlanNode node);

        /// <summary>The text as a parser would read it from the document.</summary>
        string Valid(PlanNode node, string text);
    }

    public Clients Alive => new(alive);

    /// <summary>Gives away what it has built.</summary>
    public ImmutableArray<OpenNode> Take(int from = 0)
    {
        ImmutableArray<OpenNode> taken = [.. CollectionsMarshal.AsSpan(nodes)[from..]];
        nodes.RemoveRange(from, taken.Length);
        return taken;
    }

    /// <summary>Forgets what a walk that failed has left.</summary>
    public void Reset()
    {
        nodes.Clear();
        attributes.Clear();
        open.Clear();
    }

    public void Leaf(PlanNode node, Cell text)
    {
        if (node.Node.Kind == TagKind.Attribute)
        {
            attributes.Add(new(node.Name, TextOf(node, text)));
            return;
        }

        Content(node, text);
        End(node);
    }

    public void Content(PlanNode node, Cell text)
    {
        ImmutableArray<(string, string)> namespaces = node.Node.Parent is null ? [.. mapping.Namespaces.Where(known => known.Prefix != "xml")] : [];
        if (text.IsNull && node.Node.Definition.Null == NullRule.Nil)
        {
            attributes.Add(new(new("nil", XmlName.SchemaInstance, nil.Prefix), "true"));
            namespaces = nil.IsDeclared ? namespaces : namespaces.Add((nil.Prefix, XmlName.SchemaInstance));
        }

        open.Push((nodes.Count, new(node.Name, [.. attributes], []) { Namespaces = namespaces, Origin = puller.OriginOf(node) }));
        attributes.Clear();
        if (!text.IsNull && node.Node.Definition.Mark is not null)
        {
            Unread(node);
        }
        else if (!text.IsNull && node.Node.HasText)
        {
            nodes.Add(new OpenText(TextOf(node, text)));
        }
    }

    public void End(PlanNode node)
    {
        var (firstChild, element) = open.Pop();
        nodes.Add(firstChild == nodes.Count ? element : element with { Children = Take(firstChild) });
    }

    public void Leave(PlanNode node, Clients clients) => End(node);

    public void Mount(PlanNode node, Clients clients) => Unread(node);

    public void Unread(PlanNode list) => nodes.AddRange(puller.StandIn(list));

    public void Fail(Clients clients, RewriterException error) => throw error;

    public void BeginPiece(Clients clients) { }

    public void EndPiece(Clients clients, bool isRow) { }

    public void Start(PlanNode node) { }

    public void Enter(PlanNode node, Clients clients) { }

    private string TextOf(PlanNode node, Cell cell) => puller.Valid(node, ValueText.AsString(cell) ?? "");
}
