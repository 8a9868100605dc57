using System.Runtime.CompilerServices;
using System.Xml;
using System.Xml.XPath;
using Rewriter.Diagnostics;
using Rewriter.Navigation.Buffering;

namespace Rewriter.Navigation;

/// <summary>
/// Turns any <see cref="IDocumentSource"/> into <see cref="XPathNavigator"/>s, filling holes as they are met.
/// Like its name table, it is for one thread at a time.
/// </summary>
public sealed class DocumentBuffer : IXPathNavigable, IDisposable
{
    private readonly IDocumentSource source;
    private readonly CancellationTokenSource stop;
    private readonly CancellationToken cancellation;
    private readonly Lock calling = new();
    private readonly LinkedList<Page> byLastUse = new();
    private readonly (OpenName Name, AtomizedName Atoms)[] recentNames = new (OpenName, AtomizedName)[251];
    private BufferedNode? document;
    private volatile bool disposed;

    /// <summary>Creates the buffer. Nothing is read yet, and the source remains the caller's to dispose.</summary>
    /// <param name="source">Where the document comes from.</param>
    /// <param name="options">Its memory bound and prefetching.</param>
    /// <param name="cancellation">Makes every later move of its navigators throw.</param>
    public DocumentBuffer(IDocumentSource source, BufferOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        (this.source, Options) = (source, options ?? new());
        stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        this.cancellation = stop.Token;
    }

    internal BufferOptions Options { get; }

    internal XmlNameTable NameTable { get; } = new NameTable();

    /// <summary>The estimated size of the replies that it holds.</summary>
    internal long Bytes { get; private set; }

    /// <summary>A navigator on the document node.</summary>
    public XPathNavigator CreateNavigator()
    {
        ThrowIfStopped();
        document ??= new(this, new OpenElement(new(""), [], [source.Root(cancellation)]), null, null, 0);
        return new BufferNavigator(document);
    }

    /// <summary>Ends prefetching. Once it returns, the source is no longer in use.</summary>
    public void Dispose()
    {
        if (disposed)
        {
            return;
        }

        disposed = true;
        stop.Cancel();
        lock (calling)
        {
            stop.Dispose();
        }
    }

    internal void ThrowIfStopped()
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        cancellation.ThrowIfCancellationRequested();
    }

    internal AtomizedName Atomize(OpenName name)
    {
        // A source mostly gives the same few name objects, and finding one by reference spares hashing its strings.
        ref var recent = ref recentNames[(uint)RuntimeHelpers.GetHashCode(name) % recentNames.Length];
        if (!ReferenceEquals(recent.Name, name))
        {
            var table = NameTable;
            recent = (name, new(table.Add(name.Local), table.Add(name.Namespace), table.Add(name.Prefix), table.Add(name.ToString())));
        }

        return recent.Atoms;
    }

    internal IReadOnlyList<OpenNode> Fill(Hole hole)
    {
        lock (calling)
        {
            ThrowIfStopped();
            var reply = source.Fill(hole, cancellation);
            return reply.Count == 0 || reply.Any(node => node is not Hole)
                ? reply
                : throw new RewriterException(
                    "no-progress",
                    null,
                    "The source answered a hole with nothing but holes.",
                    "Mend the source: a reply must be empty or hold a node.",
                    Fault.Environment
                );
        }
    }

    /// <summary>Counts bytes against a page, and makes room for them.</summary>
    internal void Charge(Page page, long bytes)
    {
        page.Bytes += bytes;
        Bytes += bytes;
        page.Use ??= byLastUse.AddFirst(page);

        // The way back up is needed after all that lies below it, so it counts as used later.
        for (var above = page; above is not null; above = above.Run.Parent.Page)
        {
            Touch(above);
        }

        while (Bytes > Options.MaxBytes && byLastUse.Last!.Value is var oldest && oldest != page)
        {
            byLastUse.RemoveLast();
            Bytes -= oldest.Bytes;
            oldest.Drop();
        }
    }

    internal void Touch(Page page)
    {
        if (page.Use?.Previous is not null)
        {
            byLastUse.Remove(page.Use);
            byLastUse.AddFirst(page.Use);
        }
    }
}

/// <summary>.NET's XSLT compares names by reference, so every part comes from the name table.</summary>
internal sealed record AtomizedName(string Local, string Namespace, string Prefix, string Qualified);
