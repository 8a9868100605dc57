using System.CommandLine;
using System.CommandLine.Parsing;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Providers;
using Rewriter.Workloads;

namespace Rewriter.Cli.Frame;

/// <summary>Says what is wrong with a command line, and what was probably meant.</summary>
internal static class Usage
{
    // What other tools call the same things.
    private static Dictionary<string, string> Synonyms =>
        field ??= new(StringComparer.OrdinalIgnoreCase)
        {
            ["run"] = "generate",
            ["publish"] = "generate",
            ["export"] = "generate",
            ["check"] = "verify",
            ["validate"] = "verify",
            ["database"] = "db",
            ["connection"] = "db",
            ["dsn"] = "db",
            ["xpath"] = "workload",
            ["query"] = "workload",
            ["pretty"] = "indent",
            ["port"] = "urls",
        };

    public static RewriterException Error(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var help = HelpFor(command);
        var unmatched = parsed.UnmatchedTokens;
        if (command is not Verb)
        {
            var names = command.Subcommands.Select(verb => verb.Name).ToList();
            return unmatched is [var word, ..] && !word.StartsWith('-')
                ? Invocation.Misuse(
                    $"There is no command {Quoted(word)}.",
                    Guess(word, names) ?? $"The commands are {string.Join(", ", names)}."
                )
                : Invocation.Misuse("A command must come first.", $"The commands are {string.Join(", ", names)}. {help}");
        }

        if (parsed.Tokens[0].Type != TokenType.Command)
        {
            return Invocation.Misuse(
                "A command must come first.",
                $"Start with 'rewriter {command.Name}', and put the options after that."
            );
        }

        // A misspelt option may have been taken for the command's argument, so every token is looked at.
        if (UnknownOption(parsed, parsed.Tokens, unmatched) is { } unknown)
        {
            return unknown;
        }

        if (unmatched.Count > 0)
        {
            var remedy =
                OptionFor(unmatched[0]) is { } name && OptionsOf(command).Contains(name) ? $"Put {name} before it."
                : command.Arguments is [.., var last] ? $"Put {last.Name} in quotes if it holds spaces. {help}"
                : $"Each value needs its option's name before it, and quotes if it holds spaces. {help}";
            return Invocation.Misuse($"{command.Name} did not expect {Quoted(unmatched[0])}.", remedy);
        }

        return parsed.Errors[0].SymbolResult switch
        {
            OptionResult { Tokens.Count: 0 } result => NoValue(result.Option),
            OptionResult { IdentifierTokenCount: > 1, Option: { Arity.MaximumNumberOfValues: 1 } option } => Invocation.Misuse(
                $"{option.Name} is given twice.",
                $"Give it once. {option.Description}"
            ),
            ArgumentResult { Tokens.Count: 0, Argument: var argument } => Invocation.Misuse(
                $"{argument.HelpName ?? argument.Name} is missing.",
                $"{argument.Description} {help}"
            ),
            _ => Invocation.Misuse(parsed.Errors[0].Message, help),
        };
    }

    /// <summary>Refuses what parses but is a slip: an unset shell variable, or a misspelt option taken for an argument.</summary>
    public static void Check(ParseResult parsed)
    {
        var options = parsed.CommandResult.Children.OfType<OptionResult>();
        if (options.FirstOrDefault(result => result.Tokens.Any(token => token.Value.Length == 0)) is { } empty)
        {
            throw NoValue(empty.Option);
        }

        var arguments = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens);
        if (parsed.Tokens.All(token => token.Type != TokenType.DoubleDash) && UnknownOption(parsed, arguments, []) is { } unknown)
        {
            throw unknown;
        }
    }

    // An XPath may start with a minus sign, so only what is shaped like an option is taken for one.
    private static RewriterException? UnknownOption(ParseResult parsed, IEnumerable<Token> tokens, IEnumerable<string> unmatched)
    {
        var command = parsed.CommandResult.Command;
        var options = OptionsOf(command);
        var unknown = tokens
            .Select(token => token.Value)
            .Where(token => token is ['-', '-', >= 'A', ..] or ['-', >= 'A'] || (token is ['-', ..] && options.Contains("-" + token)))
            .Concat(unmatched.Where(token => token.StartsWith('-') && token != "--"))
            .Select(token => token.Split('=')[0])
            .FirstOrDefault(token => !options.Contains(token));
        return unknown is null
            ? null
            : Invocation.Misuse($"{command.Name} has no option {Quoted(unknown)}.", Guess(unknown, options) ?? HelpFor(command));
    }

    private static List<string> OptionsOf(Command command) =>
        [.. command.Options.SelectMany(option => option.Aliases.Prepend(option.Name))];

    private static string HelpFor(Command command) => command is Verb ? $"See 'rewriter {command.Name} --help'." : "See 'rewriter --help'.";

    private static string? OptionFor(string value) =>
        Path.GetExtension(value).ToUpperInvariant() switch
        {
            ".JSON" or ".XMAS" => "--mapping",
            ".XML" or ".GZ" => "--out",
            _ when WorkloadFile.KindOf(value) is not null => "--workload",
            _ => Provider.IsLocation(value) ? "--db" : null,
        };

    private static RewriterException NoValue(Option option) =>
        Invocation.Misuse($"{option.Name} needs a value.", $"Write {option.Name} {option.HelpName}. {option.Description}");

    private static string? Guess(string word, List<string> known)
    {
        var bare = word.TrimStart('-');
        var names = known.Select(name => name.TrimStart('-')).Where(name => name.Length > 1).ToList();
        var meant = names.Find(name => name == Synonyms.GetValueOrDefault(bare))
            ?? Spelling.Likely(bare, names)
            ?? names.Find(name => bare.StartsWith(name, StringComparison.OrdinalIgnoreCase));
        return meant is null ? null : $"Did you mean '{known.Find(name => name.TrimStart('-') == meant)}'?";
    }

    // A stray argument may be a database's location, or a piece of one that holds the password.
    private static string Quoted(string token) =>
        token.AsSpan().IndexOfAny(":=@;") is >= 0 and var cut ? $"'{token[..(cut + 1)]}…'" : $"'{token}'";
}
