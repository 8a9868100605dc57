using System.CommandLine;
using Rewriter.Cli.Frame;
using Rewriter.Workloads;

namespace Rewriter.Cli.Arguments;

/// <summary>The options that say which mapping to publish, and from what.</summary>
internal static class PublicationArguments
{
    public static Option<string> Mapping { get; } =
        new("--mapping", "-m")
        {
            HelpName = "FILE",
            Description = "The mapping that defines the document: JSON, or an .xmas view. 'rewriter init' writes a first one.",
        };

    public static Option<string[]> Parameter { get; } =
        new("--param") { HelpName = "NAME=VALUE", Description = "A value for one of the mapping's parameters. May be repeated." };

    public static Option<string[]> Source { get; } =
        new("--source")
        {
            HelpName = "NAME=SOURCE",
            Description =
                "An XML source that the mapping mounts: an XML file, a mapping, a view, or http://HOST/clients/CLIENT at another Rewriter, "
                + "with that client's key in REWRITER_KEY_NAME. May be repeated.",
        };

    public static Option<string[]> NoRule { get; } =
        new("--no-rule")
        {
            HelpName = "RULE",
            Description = "Switch off one of the planner's rules that 'explain' names. The document stays the same. May be repeated.",
        };

    /// <summary>All but <see cref="Mapping"/>, for a command that names its mappings in its own way.</summary>
    public static ImmutableArray<Option> Inputs { get; } =
    [DatabaseArguments.Database, Parameter, Source, NoRule, .. SiteArguments.All, MarkArguments.Root, MarkArguments.Broken];

    public static ImmutableArray<Option> All { get; } = [Mapping, .. Inputs];

    public static Publication Open(Invocation call) => Publication.Open(Read(call));

    public static PublicationOptions Read(Invocation call) => Read(call, call.Require(Mapping));

    public static PublicationOptions Read(Invocation call, string mappingFile)
    {
        if (WorkloadFile.IsSurelyOne(mappingFile))
        {
            throw Invocation.Misuse(
                $"{mappingFile} is named like a workload.",
                "Give it to --workload, and the JSON mapping to --mapping."
            );
        }

        var (database, named) = DatabaseArguments.Read(call);
        var options = new PublicationOptions
        {
            MappingFile = mappingFile,
            Database = database,
            Databases = named,
            Parameters = Pairs(call, Parameter),
            Sources = Pairs(call, Source),
            DisabledRules = call.Get(NoRule) ?? [],
            Marks = MarkArguments.Read(call),
        };
        return SiteArguments.AddTo(options, call);
    }

    /// <summary>The values of a repeated <c>NAME=VALUE</c> option.</summary>
    public static Dictionary<string, string> Pairs(Invocation call, Option<string[]> option)
    {
        var pairs = new Dictionary<string, string>();
        foreach (var pair in call.Get(option) ?? [])
        {
            if (pair.Split('=', 2) is not [{ Length: > 0 } name, var value])
            {
                throw Invocation.Misuse($"{option.Name} needs a name and a value.", $"Write {option.Name} {option.HelpName}.");
            }

            if (!pairs.TryAdd(name, value))
            {
                throw Invocation.Misuse($"{option.Name} gives '{name}' twice.", "Give each name once.");
            }
        }

        return pairs;
    }
}
