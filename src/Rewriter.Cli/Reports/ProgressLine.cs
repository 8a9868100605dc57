using Rewriter.Cli.Frame;

namespace Rewriter.Cli.Reports;

/// <summary>One line that a long run redraws on a screen, and wipes at its end. A short run, or a log, gets none.</summary>
internal sealed class ProgressLine(Terminal terminal, int documents, TimeProvider? clock = null) : IDisposable
{
    private const string Wipe = "\r\e[K";
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly long start = (clock ?? TimeProvider.System).GetTimestamp();
    private bool isShown;

    /// <summary>Said once, also to a log, if the run takes long.</summary>
    public string? Advice { get; set; }

    public void Show(GenerationProgress progress)
    {
        var elapsed = (clock ?? TimeProvider.System).GetElapsedTime(start);
        if (Advice is not null && elapsed >= 10 * Patience)
        {
            terminal.Messages.WriteLine($"{(isShown ? Wipe : "")}{Advice}");
            Advice = null;
        }

        if (terminal.IsWatched && elapsed >= Patience)
        {
            var done = documents > 1 ? $"{Figures.Count(progress.Documents)} of {Figures.Count(documents)} documents, " : "";
            terminal.Messages.Write(
                $"{Wipe}{done}{Figures.Count(progress.Rows)} rows, {Figures.Count(progress.Bytes)} bytes, {Figures.Time(elapsed)}"
            );
            isShown = true;
        }
    }

    public void Dispose() => terminal.Messages.Write(isShown ? Wipe : "");
}
