using System.Globalization;
using Rewriter.Diagnostics;
using Rewriter.Formulas;
using Rewriter.Workloads.Syntax;
using Rewriter.Workloads.XQuery;
using Rewriter.Workloads.Xslt.Reading;
using static Rewriter.Workloads.Syntax.Exprs;

namespace Rewriter.Workloads.Xslt;

/// <summary>Lowers a stylesheet's declarations: templates, modes, keys, attribute sets and functions all become routines.</summary>
internal sealed class Stylesheet
{
    private readonly StylesheetModules modules;
    private readonly List<XslNode> nodes;
    private readonly ILookup<string, XslNode> attributeSets;
    private readonly Dictionary<string, Routine> routines = [];
    private readonly Dictionary<string, string> namedTemplates = [];

    private Stylesheet(StylesheetModules modules, List<XslNode> nodes)
    {
        (this.modules, this.nodes) = (modules, nodes);
        attributeSets = modules.Of("attribute-set").ToLookup(set => set.OwnName());
        Language = nodes.All(node => node.Standard("version") is null || node.IsVersion1) ? Language.XPath1 : Language.XPath2;
        Expressions = new Expressions(Language, new XsltFunctions(modules));
        Modes = new Modes(modules, nodes, Language);
        Tunnels = new Tunnels(nodes);
        MayTerminate = nodes.Exists(node => node.Kind == "message" && node["terminate"] is { Text: not "no" });
    }

    public Language Language { get; }

    public Expressions Expressions { get; }

    public Modes Modes { get; }

    public Tunnels Tunnels { get; }

    public bool MayTerminate { get; }

    private IEnumerable<XslNode> Globals =>
        modules.Declarations.Select(declaration => declaration.Node).Where(node => node.Kind is "variable" or "param");

    public static Query Lower(WorkloadFile file, StylesheetModules modules)
    {
        var query = new Query(new Place(file.Name), file.Name, Language.XPath2, Nothing);
        var nodes = modules.Roots.SelectMany(root => root.AndAllBelow()).Where(node => !IsData(node)).ToList();
        return Doubts.About(modules, nodes) is { } doubt
            ? query with
            {
                Body = doubt,
            }
            : QueryCheck.Checked(new Stylesheet(modules, nodes).Lower(query));
    }

    public string NamedTemplate(XslNode call) =>
        namedTemplates.GetValueOrDefault(call.OwnName()) ?? throw Undeclared(call, "template", call.OwnName());

    public string AttributeSet(XslNode user, string name) =>
        user.Expand(name).Key is var key && attributeSets.Contains(key)
            ? $"attribute-set {key}"
            : throw Undeclared(user, "attribute-set", name);

    private Query Lower(Query query)
    {
        var templates = modules
            .Declarations.Where(declaration => declaration.Node.Kind == "template")
            .Select((template, i) => (Template: template, Routine: $"template {i + 1}"))
            .ToList();

        // Every template and attribute set takes every tunnel parameter.
        if ((long)(templates.Count + attributeSets.Count) * Tunnels.Variables.Length > Limits.QueryParts)
        {
            throw QueryCheck.TooLarge(query.Place);
        }

        foreach (var (template, routine) in templates.Where(named => named.Template.Node["name"] is not null))
        {
            namedTemplates[template.Node.OwnName()] = routine;
        }

        templates.ForEach(each => DefineTemplate(each.Template, each.Routine));
        var topLevel = new Instructions(this, null);
        var globals = DefineOthers(topLevel);
        string?[] starts = [Modes.Routine(Modes.Names[0]), namedTemplates.GetValueOrDefault($"{{{XslNode.Xsl}}}initial-template")];
        var start = Modes.AnyOf(starts.OfType<string>().Select(routine => new Invoke(routine, ImmutableDictionary<string, Expr>.Empty)));
        return query with
        {
            Language = Language,
            Body = topLevel.After(Globals, start).At(modules.Roots[0].Place),
            Routines = routines.Concat(Modes.Define().Select(mode => KeyValuePair.Create(mode.Name, mode.Routine))).ToImmutableDictionary(),
            Globals = globals.ToImmutableDictionary(),
            StripsSpace = modules.Of("strip-space").Any(),
            HasCollation = nodes.Any(node => node.Standard("default-collation") is not null),
        };
    }

    private void DefineTemplate(Declaration template, string routine)
    {
        var node = template.Node;
        if (node["match"] is not null || node["name"] is null)
        {
            foreach (var pattern in Patterns.Alternatives(Expressions.Pattern(node, "match")))
            {
                var priority = Priority(node) ?? Patterns.DefaultPriority(pattern, node.IsVersion1);
                Modes.Add(new Rule(template, routine, Patterns.Test(pattern), priority));
            }
        }

        routines[routine] = new Instructions(this, node["name"] is null ? (template, routine) : null).Template(node);
    }

    // Declarations come in rising precedence, so the last of a name stands.
    private Dictionary<string, Expr> DefineOthers(Instructions instructions)
    {
        var globals = Tunnels.Variables.Append(Tunnels.CurrentGroup).Distinct().ToDictionary(name => name, _ => Nothing);
        foreach (var node in Globals)
        {
            var value = instructions.Value(node);
            globals[node.OwnName()] =
                node.Kind == "variable" ? value
                : value is TextLiteral or NumberLiteral ? Anything
                : Either(Anything, value);
        }

        foreach (var function in modules.Of("function"))
        {
            routines[XsltFunctions.FunctionKey(function)] = UserFunction.Define(
                [.. function.ChildrenOf("param").Select(parameter => (parameter.OwnName(), Expressions.DeclaredType(parameter)))],
                Expressions.DeclaredType(function),
                instructions.Content(function)
            );
        }

        foreach (var sets in attributeSets)
        {
            routines[$"attribute-set {sets.Key}"] = new Routine(
                [.. Tunnels.Variables.Select(name => (name, Nothing))],
                All(sets.SelectMany(set => instructions.AttributeSets(set).Append(instructions.Content(set))))
            );
        }

        foreach (var keys in modules.Of("key").GroupBy(key => key.OwnName()))
        {
            routines[XsltFunctions.KeyRoutine(keys.Key)] = new Routine(
                [(XsltFunctions.KeyValue, Nothing)],
                new Union([.. keys.Select(key => Lookup(key, instructions))])
            );
        }

        return globals;
    }

    // From XSLT 2.0 a key compares typed values, perhaps by a collation.
    private Filter Lookup(XslNode key, Instructions instructions)
    {
        var (use, value) = (
            key.IsVersion1 ? Expressions.Required(key, "use") : instructions.Value(key, "use"),
            Variable(XsltFunctions.KeyValue)
        );
        var test = Language == Language.XPath1 ? new Comparison(Relation.Equal, ComparisonKind.Strings, use, value) : TestOf(use, value);
        return new Filter(Patterns.Matches(Expressions.Pattern(key, "match")), test.At(key.Place)) { Place = key.Place };
    }

    private static double? Priority(XslNode template) =>
        template["priority"] is not { } text ? null
        : double.TryParse(text.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value) ? value
        : throw template.Error($"The priority {Text.Characters.Quote(text.Text)} is not a number.", "Write one such as 2 or -0.5.");

    // A stylesheet may carry data of its own at the top level.
    private static bool IsData(XslNode node) =>
        node.Parent is { } parent && (parent.Parent is null ? parent.Kind is not null && node.Kind is null : IsData(parent));

    private static RewriterException Undeclared(XslNode user, string kind, string name) =>
        user.Error($"No {kind} is named {Text.Characters.Quote(name)}.", $"Check the name, or add an xsl:{kind}.");
}
