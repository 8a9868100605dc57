using Rewriter.Diagnostics;
using Rewriter.Publishing.Walking;

namespace Rewriter.Publishing.Sinks.Xml;

/// <summary>The drafts of a pass, by client, and which of them have not failed.</summary>
internal sealed class Drafts(Draft[] drafts, bool failsOnInvalidChars)
{
    private readonly long[] alive = Clients.Where(drafts, _ => true);

    public Clients Alive => new(alive);

    public Draft this[int client] => drafts[client];

    /// <summary>Writes what stands around the root element.</summary>
    public void Write(ReadOnlySpan<byte> markup)
    {
        foreach (var client in Alive)
        {
            drafts[client].Buffer.Write(markup);
            Check(client);
        }
    }

    public void SendIfDue(int client)
    {
        if (drafts[client].IsDue)
        {
            Check(client);
            drafts[client].Send();
        }
    }

    public void Fail(int client, RewriterException error)
    {
        drafts[client].Outlet.Fail(error);
        Alive.Remove(client);
    }

    // Only when nothing is on trial, since a character that is taken back is no fault.
    private void Check(int client)
    {
        var draft = drafts[client];
        if ((draft.Outlet.Failure ?? (failsOnInvalidChars && draft.Replaced.Count > 0 ? draft.Replaced.ToError() : null)) is { } failure)
        {
            Fail(client, failure);
        }
    }
}
