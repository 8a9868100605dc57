using System.Text.RegularExpressions;
using Rewriter.Cli.Commands;
using Rewriter.Testing;

namespace Rewriter.Cli.Tests.Project;

/// <summary>Keeps the manual true. CONTRIBUTING.md says how a page marks what is to be run.</summary>
public sealed partial class DocumentationTests
{
    private static IEnumerable<string> Pages =>
        Directory
            .GetFiles(Repository.PathOf("docs"), "*.md")
            .Concat(Directory.GetFiles(Repository.Root, "*.md"))
            .Select(page => Path.GetRelativePath(Repository.Root, page))
            .Order(StringComparer.Ordinal);

    public static TheoryData<string> PagesWithCommands => [.. Pages.Where(page => Block().Matches(Read(page)).Any(IsSession))];

    [Theory]
    [MemberData(nameof(PagesWithCommands))]
    public void Commands_print_what_the_page_shows(string page)
    {
        using var shop = new Shop();
        foreach (Match block in Block().Matches(Read(page)))
        {
            if (block.Groups["file"].Success)
            {
                shop.Write(block.Groups["file"].Value, block.Groups["text"].Value);
            }

            foreach (var step in IsSession(block) ? Step().Matches(block.Groups["text"].Value).ToList() : [])
            {
                var (command, shown) = (step.Groups["command"].Value, step.Groups["shown"].Value.TrimEnd());
                var result = shop.Shell($"exec 2>&1\n{command}");

                // On a busy machine verify takes long enough to give its advice.
                var printed = Tidy(result.Output.Replace(VerifyCommand.SlowAdvice, "", StringComparison.Ordinal));
                var mayFail = shown.Contains("error:", StringComparison.Ordinal);
                Assert.True(
                    (result.ExitCode == 0 || mayFail) && (shown.Length == 0 || Regex.IsMatch(printed, Pattern(shown))),
                    $"$ {command}\nexited with {result.ExitCode} and printed:\n{result.Output[..Math.Min(result.Output.Length, 4000)]}\nThe page shows:\n{shown}"
                );
            }
        }
    }

    [Fact]
    public void The_reference_has_every_command_and_every_option()
    {
        var reference = Read("docs/commands.md");

        Assert.All(Program.Commands.Verbs, verb =>
        {
            Assert.Contains($"\n## {verb.Name}\n", reference);
            Assert.All(verb.Options, option => Assert.Matches($"`{option.Name}[ `]", reference));
        });
    }

    [Fact]
    public void Every_link_leads_to_a_file() =>
        Assert.All(Pages, page =>
            Assert.All(Link().Matches(Block().Replace(Read(page), "")).Select(link => link.Groups[1].Value), target =>
                Assert.True(Path.Exists(Repository.PathOf(Path.Combine(Path.GetDirectoryName(page)!, target))), $"{page} links to {target}")
            )
        );

    [Fact]
    public void The_README_lists_every_page() =>
        Assert.All(Pages.Where(page => page != "README.md"), page => Assert.Contains($"]({page})", Read("README.md")));

    private static string Read(string page) => File.ReadAllText(Repository.PathOf(page));

    private static bool IsSession(Match block) => block.Groups["language"].Value == "console";

    // Times differ from run to run, and so may the width of their column.
    private static string Tidy(string text) => Spaces().Replace(Time().Replace(text, "TIME"), " ").Replace(" \n", "\n").Trim();

    private static string Pattern(string shown) =>
        $"(?s)^{string.Join(".*", Tidy(shown).Split("...").Select(piece => Regex.Escape(piece.Trim())))}$";

    [GeneratedRegex(
        @"^```(?<language>\w*)(?: title=""(?<file>[^""]+)"")?\n(?<text>.*?)^```$",
        RegexOptions.Multiline | RegexOptions.Singleline
    )]
    private static partial Regex Block();

    [GeneratedRegex(@"^\$ (?<command>(?:.*\\\n)*.*)\n(?<shown>(?:(?!\$ ).*\n)*)", RegexOptions.Multiline)]
    private static partial Regex Step();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]+)")]
    private static partial Regex Link();

    [GeneratedRegex(@"\d+(\.\d+)? m?s\b")]
    private static partial Regex Time();

    [GeneratedRegex(" +")]
    private static partial Regex Spaces();
}
