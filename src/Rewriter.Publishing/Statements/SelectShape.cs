using System.Runtime.CompilerServices;
using Rewriter.Trees;

namespace Rewriter.Publishing.Statements;

/// <summary>A conjunct <c>column = $x.col</c> of a query's WHERE clause.</summary>
/// <param name="Column">The column as the query spells it, perhaps with its table.</param>
/// <param name="Parent">The column of an enclosing row.</param>
internal sealed record Tie(ImmutableArray<Phrase> Column, BoundColumn Parent);

/// <summary>An item of a FROM clause that is only a name, and perhaps an alias. What the name means is for the catalog to say.</summary>
/// <param name="Start">Where the name starts among the clause's phrases.</param>
/// <param name="Name">The name, perhaps with its schema.</param>
/// <param name="Alias">Its alias, if it has one.</param>
internal sealed record FromItem(int Start, ImmutableArray<Phrase> Name, Phrase? Alias)
{
    /// <summary>What the rest of the query calls it.</summary>
    public Phrase Label => Alias ?? Name[^1];
}

/// <summary>
/// The clauses of one <c>SELECT … FROM … WHERE …</c>, as far as it takes to see how it ties to its parent. This is no parser: what it
/// does not recognise has no shape, and no rule reshapes it.
/// </summary>
internal sealed class SelectShape
{
    private static readonly ConditionalWeakTable<BoundSql, SelectShape?> Known = [];

    private static readonly string[] AfterItem = [",", "JOIN", "INNER", "LEFT", "RIGHT", "FULL", "CROSS", "ON"];

    private readonly ImmutableArray<Phrase> phrases;

    private SelectShape(BoundSql query, ImmutableArray<Phrase> phrases, int from, int where, int tail)
    {
        (Query, this.phrases) = (query, phrases);
        (List, From, Tail) = (phrases[1..from], phrases[(from + 1)..where], phrases[tail..]);
        var conjuncts = Conjuncts(phrases[(where + 1)..tail]);
        Ties = [.. conjuncts.Select(AsTie).OfType<Tie>()];
        Others = [.. conjuncts.Where(conjunct => AsTie(conjunct) is null)];
    }

    public BoundSql Query { get; }

    public ImmutableArray<Phrase> List { get; }

    public ImmutableArray<Phrase> From { get; }

    public ImmutableArray<Tie> Ties { get; }

    /// <summary>The conjuncts of the WHERE clause that are no ties.</summary>
    public ImmutableArray<Phrase[]> Others { get; }

    /// <summary>What follows the WHERE clause: GROUP BY, ORDER BY, LIMIT.</summary>
    public ImmutableArray<Phrase> Tail { get; }

    /// <summary>
    /// Whether it has ties, and no clause that makes one row of several or leaves rows out. Its list may still hold an aggregate.
    /// </summary>
    public bool MayBeRowByRow =>
        !Ties.IsEmpty
        && List is [var first, ..]
        && !first.Is("DISTINCT")
        && (Tail.IsEmpty || (Tail[0].Is("ORDER") && !Tail.Any(phrase => phrase.Is("(", "LIMIT", "OFFSET", "FETCH", "FOR"))));

    /// <summary>None if a join merges columns, since a bare name then belongs to no one item.</summary>
    public IEnumerable<FromItem> Items =>
        From.Any(phrase => phrase.Is("USING", "NATURAL"))
            ? []
            : Enumerable.Range(0, From.Length).Where(i => i == 0 || From[i - 1].Is(",", "JOIN")).Select(ItemAt).OfType<FromItem>();

    public static SelectShape? Of(BoundSql query) => Known.GetValue(query, Parse);

    /// <summary>The ties that name the item, or no item at all.</summary>
    public IEnumerable<Tie> TiesOf(FromItem item) =>
        Ties.Where(tie => tie.Column is [_] || (tie.Column is [var label, _, _] && label.Text == item.Label.Text));

    /// <summary>The query with other SQL in place of an item's name.</summary>
    public BoundSql Replacing(FromItem item, string source)
    {
        var start = 1 + List.Length + 1 + item.Start;
        var replacement = Phrase.Of(item.Alias is null ? $"{source} AS {item.Label.Text}" : source);
        return Phrase.Compose(Query, phrases[..start], replacement, phrases[(start + item.Name.Length)..]);
    }

    private static SelectShape? Parse(BoundSql query)
    {
        var phrases = Phrase.Of(query);

        // A keyword after a dot or AS is a name, and the FROM of IS DISTINCT FROM starts no clause.
        int Find(int start, params string[] words) =>
            Enumerable
                .Range(start, phrases.Length - start)
                .FirstOrDefault(i => phrases[i].Is(words) && !phrases[i - 1].Is(".", "AS", "DISTINCT"), phrases.Length);

        if (phrases.IsEmpty || !phrases[0].Is("SELECT") || Find(1, "UNION", "INTERSECT", "EXCEPT") < phrases.Length)
        {
            return null;
        }

        var from = Find(1, "FROM");
        var where = Find(from, "WHERE");
        var tail = Find(where, "GROUP", "HAVING", "WINDOW", "ORDER", "LIMIT", "OFFSET", "FETCH", "FOR");
        return where == phrases.Length ? null : new(query, phrases, from, where, tail);
    }

    private static List<Phrase[]> Conjuncts(ImmutableArray<Phrase> condition)
    {
        if (condition.Any(phrase => phrase.Is("OR")))
        {
            return [[.. condition]];
        }

        var (found, start, betweens) = (new List<Phrase[]>(), 0, 0);
        for (var i = 0; i <= condition.Length; i++)
        {
            if (i == condition.Length || (condition[i].Is("AND") && betweens == 0))
            {
                var conjunct = condition[start..i];
                var isBracketed = conjunct is [{ Text: "(" } only] && !only.Inside[0].Is("SELECT", "WITH", "VALUES", "TABLE", "(");
                found.AddRange(isBracketed ? Conjuncts(conjunct[0].Inside[..^1]) : [[.. conjunct]]);
                start = i + 1;
            }
            else
            {
                betweens +=
                    condition[i].Is("BETWEEN") ? 1
                    : condition[i].Is("AND") ? -1
                    : 0;
            }
        }

        return found;
    }

    private static Tie? AsTie(Phrase[] conjunct) =>
        conjunct.ToImmutableArray() switch
        {
            [.. var column, { Text: "=" }, { Argument: { Owner: not null } parent }] when IsDottedName(column) => new Tie(column, parent),
            [{ Argument: { Owner: not null } parent }, { Text: "=" }, .. var column] when IsDottedName(column) => new Tie(column, parent),
            _ => null,
        };

    private static bool IsDottedName(ImmutableArray<Phrase> phrases) =>
        phrases.Length % 2 == 1
        && phrases.Index().All(phrase => phrase.Index % 2 == 0 ? phrase.Item.IsName : phrase.Item.Is("."))
        && !phrases[0].Is("NULL", "TRUE", "FALSE", "ONLY", "LATERAL");

    private FromItem? ItemAt(int start)
    {
        ImmutableArray<Phrase> item = [.. From.Skip(start).TakeWhile(phrase => !phrase.Is(AfterItem))];
        var name = item[..Math.Min(item.Length, item is [_, { Text: "." }, ..] ? 3 : 1)];
        return !IsDottedName(name)
            ? null
            : item[name.Length..] switch
            {
                [] => new(start, name, null),
                [{ IsName: true } alias] => new(start, name, alias),
                [var word, { IsName: true } alias] when word.Is("AS") => new(start, name, alias),
                _ => null,
            };
    }
}
