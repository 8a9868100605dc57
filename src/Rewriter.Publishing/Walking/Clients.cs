using System.Numerics;

namespace Rewriter.Publishing.Walking;

/// <summary>A set of the clients of a pass, as a bit for each, in words that lie elsewhere.</summary>
internal readonly ref struct Clients(Span<long> words)
{
    private readonly Span<long> words = words;

    public bool IsEmpty => words.IsEmpty || (words[0] == 0 && !words.ContainsAnyExcept(0));

    /// <summary>The set must not be empty.</summary>
    public int First => GetEnumerator() is var all && all.MoveNext() ? all.Current : -1;

    public int Words => words.Length;

    /// <summary>The words for the clients whose entry passes a test.</summary>
    public static long[] Where<T>(IReadOnlyList<T> byClient, Func<T, bool> test)
    {
        var set = new long[(byClient.Count + 63) / 64];
        for (var client = 0; client < byClient.Count; client++)
        {
            set[client >> 6] |= test(byClient[client]) ? 1L << client : 0;
        }

        return set;
    }

    public bool Is(long[] other) => words.SequenceEqual(other);

    public bool Contains(int client) => (words[client >> 6] >> client & 1) != 0;

    public void Remove(int client) => words[client >> 6] &= ~(1L << client);

    /// <summary>Becomes the intersection of two sets, and gives whether that has any client.</summary>
    public bool Intersect(scoped Clients left, scoped Clients right)
    {
        long any = 0;
        for (var i = 0; i < words.Length; i++)
        {
            any |= words[i] = left.words[i] & right.words[i];
        }

        return any != 0;
    }

    public Enumerator GetEnumerator() => new(words);

    /// <summary>The client at hand may be removed meanwhile.</summary>
    internal ref struct Enumerator(ReadOnlySpan<long> words)
    {
        private readonly ReadOnlySpan<long> words = words;
        private int index = -1;
        private long rest;

        public int Current { get; private set; }

        public bool MoveNext()
        {
            while (rest == 0)
            {
                if (++index == words.Length)
                {
                    return false;
                }

                rest = words[index];
            }

            Current = index * 64 + BitOperations.TrailingZeroCount(rest);
            rest &= rest - 1;
            return true;
        }
    }
}
