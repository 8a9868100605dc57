namespace Rewriter.Library.Tests.Plans;

/// <summary>Seeded choices.</summary>
internal sealed class Dice(int seed)
{
    private readonly Random random = new(seed);
    private readonly Dictionary<string, Queue<int>> decks = [];

    public int Next(int least, int most) => random.Next(least, most + 1);

    public bool OneIn(int times) => random.Next(times) == 0;

    public T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    /// <summary>Repeats no choice of a deck until all have come, so that a short run covers them.</summary>
    public T Deal<T>(string deck, params T[] choices)
    {
        if (decks.GetValueOrDefault(deck) is not { Count: > 0 })
        {
            decks[deck] = new(Enumerable.Range(0, choices.Length).OrderBy(_ => random.Next()));
        }

        return choices[decks[deck].Dequeue()];
    }
}
