using Rewriter.Workloads.Syntax;
using Rewriter.Workloads.XPath;
using Rewriter.Workloads.XQuery;
using Rewriter.Workloads.Xslt.Reading;

namespace Rewriter.Workloads.Xslt;

/// <summary>Parses the expressions, patterns and types in a stylesheet's attributes.</summary>
internal sealed class Expressions(Language language, XsltFunctions functions)
{
    private int parts;

    public Expr Required(XslNode node, string attribute) => XsltFunctions.WithCurrent(Whole(node, attribute));

    public Expr? Optional(XslNode node, string attribute) => node[attribute] is null ? null : Required(node, attribute);

    public Expr Pattern(XslNode node, string attribute) =>
        Whole(node, attribute) is var pattern && pattern.Type() is StaticType.Nodes or StaticType.Any
            ? pattern
            : throw node.Error(
                $"{Text.Characters.Quote(node.Required(attribute).Text)} is not a pattern.",
                "Write a path, with any condition in [ ]."
            );

    /// <summary>What a value gives as text: in XSLT 1.0 that is its first node alone.</summary>
    public Expr AsText(Expr value) =>
        language == Language.XPath1 && value.Type() != StaticType.String ? Exprs.Apply("string", value).At(value.Place) : value;

    /// <summary>The expressions in the value templates of those attributes that the element has.</summary>
    public ImmutableArray<Expr> InTemplates(XslNode node, params IEnumerable<string> attributes) =>
        [.. attributes.Select(attribute => node[attribute]).OfType<PlacedText>().SelectMany(template => InTemplate(node, template))];

    public IEnumerable<Expr> InTemplate(XslNode node, PlacedText template)
    {
        if (!template.Text.Contains('{', StringComparison.Ordinal))
        {
            yield break;
        }

        var parser = Parser(node, template, out var scanner);
        while (template.Text.IndexOf('{', scanner.Offset) is >= 0 and var brace)
        {
            scanner.Offset = brace + 1;
            if (!scanner.AcceptRaw("{") && (node.IsVersion1 || !scanner.Accept("}")))
            {
                yield return AsText(XsltFunctions.WithCurrent(Counted(parser.ParseExpression(), node)));
                scanner.Expect("}");
            }
        }
    }

    public static SequenceType DeclaredType(XslNode node) =>
        node["as"] is { } type
            ? new XQueryParser(new Scanner(type.Text, type.PlaceAt) { HasComments = true }, node.Context).ParseType()
            : SequenceType.Any;

    private Expr Whole(XslNode node, string attribute) => Counted(Parser(node, node.Required(attribute), out _).ParseToEnd(), node);

    // Each expression is within the limit, but a stylesheet of many must be refused before all are built.
    private Expr Counted(Expr expr, XslNode node) =>
        (parts += expr.Parts().Count()) <= Limits.QueryParts ? expr : throw QueryCheck.TooLarge(node.Place);

    private ExpressionParser Parser(XslNode node, PlacedText text, out Scanner scanner)
    {
        scanner = new Scanner(text.Text, text.PlaceAt) { HasComments = language == Language.XPath2 };
        var context = node.Context with { HostFunction = call => functions.Lower(call, node), IsBackwardsCompatible = node.IsVersion1 };
        return language == Language.XPath1 ? new XPathParser(scanner, context) : new XQueryParser(scanner, context);
    }
}
