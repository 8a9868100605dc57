namespace Rewriter.Publishing.Statements;

/// <summary>Our names in a statement. They all begin with a prefix that the user's SQL and its columns nowhere have.</summary>
internal sealed record Aliases(string Prefix)
{
    public string this[string name] => Prefix + name;

    public static Aliases Avoiding(IReadOnlyCollection<string> texts) =>
        new(
            Enumerable
                .Range(0, int.MaxValue)
                .Select(n => n == 0 ? "rw_" : $"rw{n}_")
                .First(prefix => !texts.Any(text => text.Contains(prefix, StringComparison.OrdinalIgnoreCase)))
        );
}
