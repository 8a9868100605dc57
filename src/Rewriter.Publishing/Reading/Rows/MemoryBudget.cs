namespace Rewriter.Publishing.Reading.Rows;

/// <summary>The memory in which a run's rows may wait. Any thread may use it.</summary>
internal sealed class MemoryBudget(long bytes)
{
    private long left = bytes;

    public Share NewShare() => new(this);

    /// <summary>What one holder has taken. For one thread at a time.</summary>
    internal sealed class Share(MemoryBudget budget)
    {
        public long Bytes { get; private set; }

        /// <summary>False, and no change, if the budget has no room.</summary>
        public bool Resize(long bytes)
        {
            var more = bytes - Bytes;
            if (more != 0 && Interlocked.Add(ref budget.left, -more) < 0 && more > 0)
            {
                Interlocked.Add(ref budget.left, more);
                return false;
            }

            Bytes += more;
            return true;
        }
    }
}
