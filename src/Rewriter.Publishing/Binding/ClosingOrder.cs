using System.Globalization;
using Rewriter.Mappings;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Binding;

/// <summary>Reads the ORDER BY that a query ends in, which must never be lost in silence.</summary>
internal static class ClosingOrder
{
    public static ImmutableArray<ClosingTerm> Of(SqlTemplate query, ImmutableArray<Column> columns, bool sortsNullsLast)
    {
        List<List<Phrase>> terms = [];
        foreach (var word in Clause(query.Tokens))
        {
            if (terms.Count == 0 || word.Is(","))
            {
                terms.Add([]);
            }

            terms[^1].AddRange(word.Is(",") ? [] : [word]);
        }

        return [.. terms.Select(words => TermOf(words, columns, sortsNullsLast))];
    }

    // The words of the clause, where each bracketed part leaves only its closing bracket.
    private static IEnumerable<Phrase> Clause(ImmutableArray<SqlToken> tokens)
    {
        for (var level = 0; ; level++)
        {
            var words = AtDepth(tokens, level);
            var start = Enumerable.Range(1, Math.Max(0, words.Count - 1)).LastOrDefault(i => words[i - 1].Is("ORDER") && words[i].Is("BY"));
            if (start > 0)
            {
                return words
                    .Skip(start + 1)
                    .TakeWhile((word, i) => !word.Is("LIMIT", "OFFSET", "FETCH", "FOR") || words[start + i].Is("."));
            }

            // A whole query may stand in brackets, with its ORDER BY inside them.
            if (tokens[level].Text != "(" || words.Exists(word => word.Is("UNION", "INTERSECT", "EXCEPT")))
            {
                return [];
            }
        }
    }

    private static List<Phrase> AtDepth(ImmutableArray<SqlToken> tokens, int level)
    {
        var (words, depth) = (new List<Phrase>(), 0);
        foreach (var token in tokens.Skip(level).TakeWhile(token => depth > 0 || token.Text != ")"))
        {
            depth +=
                token.Text is "(" or "[" ? 1
                : token.Text is ")" or "]" ? -1
                : 0;
            words.AddRange(depth == 0 ? [new Phrase(token)] : []);
        }

        return words;
    }

    private static ClosingTerm TermOf(List<Phrase> words, ImmutableArray<Column> columns, bool sortsNullsLast)
    {
        bool? nullsLast = words is [_, .., var nulls, var end] && nulls.Is("NULLS") ? end.Is("LAST") : null;
        words = nullsLast is null ? words : words[..^2];
        var descending = words is [_, .., var way] && way.Is("DESC");
        words = words is [_, .., var last] && last.Is("ASC", "DESC") ? words[..^1] : words;

        var name = words is [{ IsName: true }] or [_, { Text: "." }, { IsName: true }] ? words[^1].Name : null;
        var named =
            words is [var digits] && int.TryParse(digits.Text, NumberStyles.None, CultureInfo.InvariantCulture, out var position)
                ? columns.Where(column => column.Ordinal == position - 1)
                : columns.Where(column => column.Label.Equals(name, StringComparison.OrdinalIgnoreCase));
        return new(named.ToList() is [var one] ? one.Ordinal : null, descending, nullsLast ?? (descending != sortsNullsLast))
        {
            Name = name,
            IsQualified = words.Count > 1,
            StatesNulls = nullsLast is not null,
        };
    }
}
