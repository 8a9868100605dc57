using Rewriter.Publishing.Output;

namespace Rewriter.Publishing.Sinks.Xml;

/// <summary>One client's document while it is written. Elements that are on trial stay in the buffer, from where they can be taken back.</summary>
internal sealed class Draft(Outlet outlet, BackgroundWriter? writer, int bufferBytes)
{
    private Trial[] trials = new Trial[4];
    private int trialCount;
    private long sent;

    public Outlet Outlet { get; } = outlet;

    /// <summary>Only for a client that is alone in its pass.</summary>
    public IOutlineSink? Outline { get; init; }

    public XmlBuffer Buffer { get; } = new(bufferBytes);

    /// <summary>Where in the buffer the latest start tag ended. An element that ends there is empty.</summary>
    public int Opened { get; set; } = -1;

    public long Rows { get; private set; }

    public Replacements Replaced { get; set; }

    public long Bytes => sent + Buffer.Length;

    /// <summary>Whether the document could be begun again without its reader noticing.</summary>
    public bool CanRestart => Outlet.Failure is null && (sent == 0 || Outlet.IsStaged);

    /// <summary>Whether nothing in the buffer can be taken back, and it is nearly full.</summary>
    public bool IsDue => trialCount == 0 && Buffer.Length > bufferBytes - (bufferBytes >> 3);

    /// <summary>The element that comes next counts only if a row is written inside it.</summary>
    public void BeginTrial(bool isRow)
    {
        if (trialCount == trials.Length)
        {
            Array.Resize(ref trials, 2 * trialCount);
        }

        trials[trialCount++] = new(Buffer.Length, Opened, Rows, Replaced);
        Rows += isRow ? 1 : 0;
    }

    /// <summary>A row is written for certain, and with it every element around it.</summary>
    public void AddRow() => (Rows, trialCount) = (Rows + 1, 0);

    /// <summary>Takes back the innermost element on trial, if no row has come; gives whether it did.</summary>
    public bool EndTrial()
    {
        if (trialCount == 0)
        {
            return false;
        }

        (Buffer.Length, Opened, Rows, Replaced) = trials[--trialCount];
        return true;
    }

    /// <summary>Only between whole elements. Once the writer has finished, or without one, it writes <paramref name="atOnce"/>.</summary>
    public void Send(bool atOnce = false)
    {
        var (length, bytes) = (Buffer.Length, Buffer.Detach());
        (sent, Opened) = (sent + length, -1);
        if (atOnce || writer is null)
        {
            Outlet.Write(bytes, length);
            Pool.Return(ref bytes);
        }
        else
        {
            writer.Write(Outlet, bytes, length);
        }
    }

    private readonly record struct Trial(int Length, int Opened, long Rows, Replacements Replaced);
}
