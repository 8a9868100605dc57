using Rewriter.Trees;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Workloads.Xslt.Reading;

/// <summary>A top-level element, with its import precedence and the lowest of those that its module imports.</summary>
internal sealed record Declaration(XslNode Node, int Precedence, int LowestImported)
{
    public bool Imports(Declaration other) => other.Precedence >= LowestImported && other.Precedence < Precedence;
}

/// <summary>Follows <c>xsl:include</c> and <c>xsl:import</c>.</summary>
internal sealed class StylesheetModules
{
    private readonly ModuleResolver resolver;
    private readonly Stack<string> open = new();
    private int precedence;
    private int reads;
    private int nodes;

    public StylesheetModules(WorkloadFile file, ModuleResolver resolver)
    {
        this.resolver = resolver;
        Import(file);
    }

    /// <summary>In rising precedence, and then in order.</summary>
    public List<Declaration> Declarations { get; } = [];

    /// <summary>Each file's root element, the principal one first.</summary>
    public List<XslNode> Roots { get; } = [];

    /// <summary>The files that are included or imported, as <see cref="ModuleResolver.Identify"/> gives them.</summary>
    public HashSet<string> Used { get; } = [];

    public IEnumerable<XslNode> Of(string kind) => Declarations.Select(declaration => declaration.Node).Where(node => node.Kind == kind);

    private void Import(WorkloadFile file)
    {
        var lowest = precedence;
        List<XslNode> own = [];
        Include(file, own);
        Declarations.AddRange(own.Select(node => new Declaration(node, precedence, lowest)));
        precedence++;
    }

    private void Include(WorkloadFile file, List<XslNode> own)
    {
        open.Push(resolver.Identify(file.Name));
        var root = XslReader.Read(file, resolver);
        if ((nodes += root.AndAllBelow().Count()) > Limits.QueryParts)
        {
            throw QueryCheck.TooLarge(root.Place);
        }

        Roots.Add(root);
        foreach (var node in TopLevel(root))
        {
            switch (node.Kind)
            {
                case "import":
                    Import(Resolve(node));
                    break;
                case "include":
                    Include(Resolve(node), own);
                    break;
                default:
                    own.Add(node);
                    break;
            }
        }

        open.Pop();
    }

    private WorkloadFile Resolve(XslNode link)
    {
        if (++reads > Limits.Modules || open.Count > Limits.Nesting)
        {
            throw reads > Limits.Modules
                ? Limits.Exceeded(link.Place, Limits.Modules, "modules in one query", "Merge some of them.")
                : Limits.Exceeded(link.Place, Limits.Nesting, "levels of nesting", "Merge some of the modules.");
        }

        if (new[] { link, link.Parent! }.Any(node => node[$"{{{XmlName.Xml}}}base"] is not null))
        {
            throw link.Error("xml:base is not followed.", "Remove it, and write the whole relative path in 'href'.");
        }

        var file = resolver.Resolve(link.Place.File, link.Required("href").Text, link.Place);
        var identity = resolver.Identify(file.Name);
        Used.Add(identity);
        return open.Contains(identity) ? throw link.Error($"{file.Name} includes or imports itself.", "Break the circle.") : file;
    }

    private static IEnumerable<XslNode> TopLevel(XslNode root)
    {
        if (root.Standard("version") is null)
        {
            throw root.Error(
                $"<{root.Name.Written}> does not start a stylesheet.",
                $"Start with <xsl:stylesheet version=\"1.0\" xmlns:xsl=\"{XslNode.Xsl}\">."
            );
        }

        if (root.Kind is not null)
        {
            return root.Kind is "stylesheet" or "transform" or "package"
                ? root.Children.Where(child => child.Kind is not null)
                : throw root.Error($"{root.Name.Written} cannot be the root element.", "Put it inside xsl:stylesheet.");
        }

        // A simplified stylesheet is the body of a template for the document node.
        var template = new XslNode(root, new ExpandedName(XslNode.Xsl, "template", "xsl:template"), root.Place);
        template.Attributes["match"] = new PlacedText("/", _ => root.Place);
        template.Children.Add(root);
        return [template];
    }
}
