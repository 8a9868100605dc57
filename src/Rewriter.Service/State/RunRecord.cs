namespace Rewriter.Service.State;

/// <summary>Why a run was queued.</summary>
internal static class RunCause
{
    public const string Schedule = "schedule";
    public const string Request = "request";

    /// <summary>The mapping's file has changed, so the client's document is no longer served.</summary>
    public const string Mapping = "mapping";

    /// <summary>Queued by a migration: an earlier Rewriter may have written the client's document wrongly.</summary>
    public const string Upgrade = "upgrade";
}

/// <summary>A row of <c>rewriter_runs</c>.</summary>
internal sealed record RunRecord
{
    public const string Columns = """
        id, client, cause, state, attempts, alone, node, pass, queued_at AS QueuedAt, not_before AS NotBefore, started_at AS StartedAt,
        finished_at AS FinishedAt, bytes, row_count AS RowCount, failure, warnings
        """;

    public long Id { get; init; }

    public string Client { get; init; } = "";

    public string Cause { get; init; } = "";

    /// <summary><c>queued</c>, <c>running</c>, <c>succeeded</c> or <c>failed</c>.</summary>
    public string State { get; init; } = "";

    public long Attempts { get; init; }

    /// <summary>Whether it shares its pass with nobody, having been in one that ran out of time.</summary>
    public bool Alone { get; init; }

    public string? Node { get; init; }

    /// <summary>The pass that last claimed it. No other pass can end it, so a node that was given up for dead does no harm.</summary>
    public string? Pass { get; init; }

    public long QueuedAt { get; init; }

    public long NotBefore { get; init; }

    public long? StartedAt { get; init; }

    public long? FinishedAt { get; init; }

    public long? Bytes { get; init; }

    public long? RowCount { get; init; }

    /// <summary>The last attempt's <see cref="Service.Failure"/>, as JSON.</summary>
    public string? Failure { get; init; }

    /// <summary>A JSON array of strings.</summary>
    public string? Warnings { get; init; }

    public bool IsOver => State is "succeeded" or "failed";
}
