using Rewriter.Diagnostics;
using Rewriter.Text;

namespace Rewriter.Mappings;

/// <summary>Reads a user's SQL into a template. It refuses what could not stand between brackets as one query or one condition.</summary>
internal sealed class SqlReader(string sql, Func<int, Place?> placeAt)
{
    public SqlTemplate Read()
    {
        var all = SqlLexer.Split(sql);
        ImmutableArray<SqlToken> tokens = [.. all.TakeWhile(token => token.Text != ";")];
        var brackets = new Stack<int>();
        foreach (var token in tokens)
        {
            Check(token, brackets);
        }

        if (all.Skip(tokens.Length).FirstOrDefault(token => token.Text != ";") is { } more)
        {
            throw Error(more.Offset, "A second statement starts here", "Write one SELECT, or one condition.");
        }

        if (brackets.Count > 0)
        {
            throw Error(brackets.Peek(), "This bracket is never closed", "Add its ')'.");
        }

        return tokens.IsEmpty
            ? throw new RewriterException("bad-sql", placeAt(0), "The SQL is empty.", "Write it, or remove the key.")
            : new SqlTemplate(sql, tokens, [.. References(tokens.Where(token => token.Kind == SqlTokenKind.Reference), 1)], placeAt(0))
            {
                Quoted = [.. References(tokens.Where(token => token is { Kind: SqlTokenKind.String, Text: [not '$', ..] }), int.MaxValue)],
            };
    }

    // Those that start among the first characters of each token.
    private IEnumerable<ColumnReference> References(IEnumerable<SqlToken> tokens, int characters) =>
        from token in tokens
        from offset in Enumerable.Range(token.Offset, Math.Min(characters, token.Text.Length))
        where sql[offset] == '$'
        let found = SqlLexer.ReferenceAt(sql, offset)
        where found is not null
        select found.Value.Reference with { Place = placeAt(offset) };

    private void Check(SqlToken token, Stack<int> brackets)
    {
        var (at, text) = (token.Offset, token.Text);
        switch (token.Kind, text[0])
        {
            case (SqlTokenKind.Unclosed, '/'):
                throw Error(at, "This comment is never closed", "End it with */.");
            case (SqlTokenKind.Unclosed, '$'):
                throw Error(at, "This string is never closed", $"End it with {text[..(text.IndexOf('$', 1) + 1)]}.");
            case (SqlTokenKind.Unclosed, _):
                at += char.IsLetter(text[0]) ? 1 : 0;
                throw Error(at, "This quote is never closed", $"End it with {sql[at]}; write two for one inside it.");
            case (SqlTokenKind.Sign, '$'):
                throw Error(at, "This is no reference", ColumnReference.Form);
            case (SqlTokenKind.Sign, '('):
                brackets.Push(at);
                break;
            case (SqlTokenKind.Sign, ')') when !brackets.TryPop(out _):
                throw Error(at, "This bracket closes nothing", "Remove it, or add its '('.");
            case var (_, first) when Characters.Lookalike(first) is var (name, remedy):
                throw Error(at, $"The SQL has {name}", remedy);
        }
    }

    private RewriterException Error(int offset, string what, string remedy) =>
        new("bad-sql", placeAt(offset), $"{what}: {Characters.Quote(sql.AsSpan(offset))}.", remedy);
}
