using Rewriter.Diagnostics;

namespace Rewriter;

/// <summary>What became of one document.</summary>
public sealed record GenerationResult
{
    /// <summary>The client's name; empty where there was only one.</summary>
    public string Name { get; init; } = "";

    /// <summary>The rows that went into the document.</summary>
    public long Rows { get; init; }

    /// <summary>The document's size, before any compression.</summary>
    public long Bytes { get; init; }

    /// <summary>How long it took to write. Documents that share their reading share that time.</summary>
    public TimeSpan Elapsed { get; init; }

    /// <summary>What its workload and its data gave cause to warn of.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; init; } = [];

    /// <summary>Why there is no new document; null if there is one.</summary>
    public RewriterException? Failure { get; init; }
}
