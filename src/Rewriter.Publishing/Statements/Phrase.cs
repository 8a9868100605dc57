using Rewriter.Mappings;
using Rewriter.Trees;

namespace Rewriter.Publishing.Statements;

/// <summary>A token, with all that it encloses if it is a bracket or a <c>CASE</c>.</summary>
internal sealed record Phrase(SqlToken Token)
{
    public string Text => Token.Text;

    /// <summary>What it stands for, if it is a reference.</summary>
    public BoundColumn? Argument { get; init; }

    /// <summary>What follows the opening token, up to and with the closing one.</summary>
    public ImmutableArray<Phrase> Inside { get; init; } = [];

    public bool IsName => Inside.IsEmpty && Token.Kind is SqlTokenKind.Word or SqlTokenKind.QuotedName && !char.IsDigit(Text[0]);

    /// <summary>A name without its quotes.</summary>
    public string Name =>
        Token.Kind != SqlTokenKind.QuotedName ? Text : Text[1..^1].Replace($"{Text[0]}{Text[0]}", $"{Text[0]}", StringComparison.Ordinal);

    /// <summary>This phrase and all inside it, in the order of the text.</summary>
    public IEnumerable<Phrase> Parts => Inside.SelectMany(inner => inner.Parts).Prepend(this);

    public static ImmutableArray<Phrase> Of(BoundSql sql) => Nest(sql.Template.Tokens, sql.Arguments);

    public static ImmutableArray<Phrase> Of(string sql) => Nest(SqlLexer.Split(sql), []);

    public static ImmutableArray<Phrase> Bracketed(IEnumerable<Phrase> phrases) =>
        Of("()") is [var pair] ? [pair with { Inside = [.. phrases, .. pair.Inside] }] : [];

    public static string TextOf(IEnumerable<Phrase> phrases) =>
        string.Concat(phrases.SelectMany(phrase => phrase.Parts).Select(part => part.Token.Lead + part.Text)).Trim();

    /// <summary>Other SQL for the same place, made of phrases of the original and of ours. Spaces part the runs.</summary>
    public static BoundSql Compose(BoundSql original, params IReadOnlyList<Phrase>[] runs) =>
        original with
        {
            Template = SqlTemplate.Parse(string.Join(' ', runs.Where(run => run.Count > 0).Select(run => TextOf(run)))) with
            {
                Place = original.Template.Place,
            },
            Arguments = [.. runs.SelectMany(run => run.SelectMany(one => one.Parts)).Select(part => part.Argument).OfType<BoundColumn>()],
        };

    public bool Is(params ReadOnlySpan<string> words)
    {
        foreach (var word in words)
        {
            if (Text.Equals(word, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    // What nests too deeply, or is left open, gives no phrases: no rule then understands it.
    private static ImmutableArray<Phrase> Nest(ImmutableArray<SqlToken> tokens, ImmutableArray<BoundColumn> arguments)
    {
        var (open, phrases, next) = (new Stack<(Phrase Opener, List<Phrase> Before)>(), new List<Phrase>(), 0);
        foreach (var token in tokens.TakeWhile(_ => open.Count <= Limits.Nesting))
        {
            var argument = token.Kind == SqlTokenKind.Reference ? arguments.ElementAtOrDefault(next++) : null;
            var phrase = new Phrase(token) { Argument = argument };
            var isName = token.Kind == SqlTokenKind.Word && phrases is [.., var before] && before.Is(".", "AS");
            if (!isName && phrase.Is("(", "[", "CASE"))
            {
                open.Push((phrase, phrases));
                phrases = [];
                continue;
            }

            phrases.Add(phrase);
            if (!isName && open.TryPeek(out var outer) && phrase.Is(outer.Opener.Is("(") ? ")" : outer.Opener.Is("[") ? "]" : "END"))
            {
                outer.Before.Add(open.Pop().Opener with { Inside = [.. phrases] });
                phrases = outer.Before;
            }
        }

        return open.Count == 0 ? [.. phrases] : [];
    }
}
