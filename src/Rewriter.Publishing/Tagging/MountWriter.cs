using Rewriter.Diagnostics;
using Rewriter.Publishing.Routing;
using Rewriter.Publishing.Tagging.Xml;
using Rewriter.Transformation;

namespace Rewriter.Publishing.Tagging;

/// <summary>Writes a mount's elements. Each client has a workload of its own for the source, and so elements and failures of its own.</summary>
internal sealed class MountWriter(IMountReader? reader, Drafts drafts, Style style, Action report)
{
    public void Write(SharedNode mount, Clients clients)
    {
        foreach (var client in clients)
        {
            try
            {
                Copy(mount.Kept[client]!, client);
            }
            catch (RewriterException e)
            {
                drafts.Fail(client, e);
            }
        }
    }

    public void Copy(KeptNode mount, int client)
    {
        var (node, draft, isRoot, count) = (mount.Node, drafts[client], mount.Node.Parent is null, 0);
        var elements = (reader ?? throw new InvalidOperationException("No reader of mounts was given.")).Read(mount);
        foreach (var element in elements.TakeWhile(_ => drafts.Alive.Contains(client)))
        {
            draft.Buffer.Write(isRoot ? "" : style.Margin(node.Depth));
            var replaced = ForeignElement.Copy(draft.Buffer, element, isRoot ? "" : style.DefaultNamespace, () =>
            {
                drafts.SendIfDue(client);
                report();
            });
            draft.Replaced = draft.Replaced.Plus(replaced == 0 ? default : new(replaced, new(node, "")));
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
