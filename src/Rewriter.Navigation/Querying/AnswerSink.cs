using System.Text;
using System.Xml.XPath;
using Rewriter.Diagnostics;
using Rewriter.Text;

namespace Rewriter.Navigation.Querying;

/// <summary>Takes the items of an answer as they are found. A long value is written to it in UTF-8, between its beginning and its end.</summary>
internal abstract class AnswerSink : WriteOnlyStream
{
    /// <summary>The most characters that the next value may have.</summary>
    protected virtual long Room => 1_000_000_000;

    public abstract void Begin(string type);

    /// <summary>Ends the value, or throws what kept it from being whole.</summary>
    public void End(RewriterException? failure) => (failure is null ? this : throw failure).End();

    public virtual void Add(QueryItem item)
    {
        Begin(item.Type);
        Write(Encoding.UTF8.GetBytes(item.Value));
        End();
    }

    public void AddAll(IEnumerable<XPathNavigator> nodes, CancellationToken cancellation)
    {
        foreach (var node in nodes)
        {
            Add(ItemOf(node, cancellation));
        }
    }

    public QueryItem ItemOf(XPathNavigator node, CancellationToken cancellation) =>
        node.NodeType switch
        {
            XPathNodeType.Root => new("document", NodeXml.Of(node, Room, cancellation)),
            XPathNodeType.Element => new("element", NodeXml.Of(node, Room, cancellation)),
            XPathNodeType.Attribute => new("attribute", node.Value),
            XPathNodeType.Namespace => new("namespace", node.Value),
            XPathNodeType.Comment => new("comment", node.Value),
            XPathNodeType.ProcessingInstruction => new("processing-instruction", node.Value),
            _ => new("text", node.Value),
        };

    /// <summary>Ends the answer, with any items that are not written yet.</summary>
    public virtual void Finish(QueryAnswer answer)
    {
        foreach (var item in answer.Items)
        {
            Add(item);
        }
    }

    protected abstract void End();
}

/// <summary>Keeps the items, and refuses them once their values are longer than <paramref name="maxLength"/> together.</summary>
internal sealed class CollectedAnswer(long maxLength) : AnswerSink
{
    private readonly ImmutableArray<QueryItem>.Builder items = ImmutableArray.CreateBuilder<QueryItem>();
    private readonly StringBuilder value = new();
    private string type = "";

    public ImmutableArray<QueryItem> Items => items.ToImmutable();

    protected override long Room => Math.Min(base.Room, maxLength);

    public override void Begin(string type) => (this.type, value.Length) = (type, 0);

    public override void Write(ReadOnlySpan<byte> buffer) => Check(value.Append(Encoding.UTF8.GetString(buffer)).Length);

    // Each item also counts for its type, so that a vast number of empty ones is refused too.
    public override void Add(QueryItem item)
    {
        Check(item.Value.Length);
        items.Add(item);
        maxLength -= item.Value.Length + item.Type.Length;
    }

    protected override void End() => Add(new(type, value.ToString()));

    private void Check(long length)
    {
        if (length > Room)
        {
            throw NodeXml.TooLarge();
        }
    }
}
