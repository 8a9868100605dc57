using System.Diagnostics;
using Rewriter.Publishing.Sinks.Xml;

namespace Rewriter.Publishing.Walking;

/// <summary>Times a run, and reports its progress about ten times a second.</summary>
internal sealed class ProgressMeter(Action<GenerationProgress>? listener)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private readonly long start = Stopwatch.GetTimestamp();
    private TimeSpan next;
    private GenerationProgress finished;

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(start);

    public void Report(List<Draft> underWay)
    {
        if (listener is not null && Elapsed >= next)
        {
            next = Elapsed + Interval;
            var (rows, bytes) = (underWay.Sum(draft => draft.Rows), underWay.Sum(draft => draft.Bytes));
            listener(finished with { Rows = finished.Rows + rows, Bytes = finished.Bytes + bytes });
        }
    }

    public void Count(Draft done)
    {
        finished = new(finished.Rows + done.Rows, finished.Bytes + done.Bytes, finished.Documents + 1);
        listener?.Invoke(finished);
    }
}
