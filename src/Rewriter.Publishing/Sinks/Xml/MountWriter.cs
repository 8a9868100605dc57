using Rewriter.Diagnostics;
using Rewriter.Transformation;

namespace Rewriter.Publishing.Sinks.Xml;

/// <summary>Writes a mount's elements. Each client has a workload of its own for the source, and so elements and failures of its own.</summary>
internal sealed class MountWriter(IMountReader? reader, Drafts drafts, Style style, Action report)
{
    public void Write(KeptNode mount, int client)
    {
        try
        {
            Copy(mount, client);
        }
        catch (RewriterException e)
        {
            drafts.Fail(client, e);
        }
    }

    private void Copy(KeptNode mount, int client)
    {
        var (node, draft, isRoot, count) = (mount.Node, drafts[client], mount.Node.Parent is null, 0);
        var elements = (reader ?? throw new InvalidOperationException("No reader of mounts was given.")).Read(mount);
        foreach (var element in elements.TakeWhile(_ => drafts.Alive.Contains(client)))
        {
            var replaced = ForeignElement.Copy(draft, element, isRoot ? "" : style.Margin(node.Depth), isRoot ? "" : style.DefaultNamespace, () =>
            {
                drafts.SendIfDue(client);
                report();
            });
            draft.Replaced = draft.Replaced.Plus(replaced, node, null);
            count++;
        }

        if (isRoot && count != 1)
        {
            throw new RewriterException(
                "bad-root",
                node.Definition.Place,
                $"The mount at the root selects {count} elements, and a document has one.",
                "Put the mount inside an element."
            );
        }
    }
}
