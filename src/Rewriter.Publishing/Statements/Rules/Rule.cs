using Rewriter.Diagnostics;

namespace Rewriter.Publishing.Statements;

/// <summary>
/// The ways in which a statement may differ from a user's query, run as written for one parent. Each is stated with its law in the
/// file of its name, and does not fire unless the catalog shows that the law holds.
/// </summary>
[Flags]
internal enum Rule
{
    None = 0,
    Batch = 1,
    FilterInPlace = 2,
    Decorrelate = 4,
    Regroup = 8,
    IndexedCopy = 16,
    All = Batch | FilterInPlace | Decorrelate | Regroup | IndexedCopy,
}

internal static class RuleNames
{
    private static readonly (Rule Rule, string Name)[] Known =
    [
        (Rule.Batch, "batch"),
        (Rule.FilterInPlace, "filter-in-place"),
        (Rule.Decorrelate, "decorrelate"),
        (Rule.Regroup, "regroup"),
        (Rule.IndexedCopy, "indexed-copy"),
    ];

    public static IEnumerable<string> Of(Rule rules) => Known.Where(known => rules.HasFlag(known.Rule)).Select(known => known.Name);

    public static Rule AllBut(IEnumerable<string> names) => names.Aggregate(Rule.All, (rules, name) => rules & ~Parse(name));

    private static Rule Parse(string name) =>
        Array.Find(Known, known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is { Name: not null } found
            ? found.Rule
            : throw new RewriterException(
                "unknown-rule",
                null,
                $"There is no rule \"{name}\".",
                Spelling.Suggest(name, Of(Rule.All), "The rules are")
            );
}
