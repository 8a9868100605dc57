using System.Xml.XPath;
using Rewriter.Formulas;

namespace Rewriter.Navigation.Querying.Evaluation;

/// <summary>XPath 1.0's function library. The parser has checked the arguments' number and that node sets stand where they must.</summary>
internal static class Functions
{
    public static Operand Compile(string name, Operand[] arguments) =>
        name switch
        {
            "last" => new NumberOperand(focus => focus.Size),
            "position" => new NumberOperand(focus => focus.Position),
            "count" => new NumberOperand(Then(Nodes(arguments[0]), nodes => (double)nodes.LongCount())),
            "sum" => new NumberOperand(
                Then(Nodes(arguments[0]), nodes => nodes.Aggregate(0.0, (sum, node) => sum + XPathValues.Number(node.Value)))
            ),
            "local-name" => OfFirst(arguments[0], node => node.LocalName),
            "namespace-uri" => OfFirst(arguments[0], node => node.NamespaceURI),
            "name" => OfFirst(arguments[0], node => node.Name),
            "string" => new StringOperand(arguments[0].AsString()),
            "number" => new NumberOperand(arguments[0].AsNumber()),
            "boolean" => new BooleanOperand(arguments[0].AsBoolean()),
            "not" => new BooleanOperand(Then(arguments[0].AsBoolean(), truth => !truth)),
            "true" or "false" => new BooleanOperand(_ => name == "true"),
            "contains" => Test(arguments, (text, part) => text.Contains(part, StringComparison.Ordinal)),
            "starts-with" => Test(arguments, (text, part) => text.StartsWith(part, StringComparison.Ordinal)),
            "lang" => Test([new StringOperand(focus => focus.Node.XmlLang), arguments[0]], IsLanguage),
            _ => Compile(Enum.Parse<TermFunction>(name.Replace("-", "", StringComparison.Ordinal), ignoreCase: true), arguments),
        };

    /// <summary>The functions and operators that the analysis knows too, computed by the same code.</summary>
    public static Operand Compile(TermFunction function, Operand[] arguments)
    {
        var terms = arguments
            .Select(
                (argument, i) =>
                    function.IsArithmetic || (function == TermFunction.Substring && i > 0)
                        ? Then(argument.AsNumber(), Term (number) => new NumberConstant(number))
                        : Then(argument.AsString(), Term (text) => new TextConstant(text))
            )
            .ToArray();
        Term Apply(Focus focus) => XPathValues.Apply(function, Array.ConvertAll(terms, term => term(focus)));
        return function.GivesNumber
            ? new NumberOperand(focus => ((NumberConstant)Apply(focus)).Value)
            : new StringOperand(focus => ((TextConstant)Apply(focus)).Value);
    }

    private static Func<Focus, TResult> Then<T, TResult>(Func<Focus, T> first, Func<T, TResult> second) => focus => second(first(focus));

    private static Func<Focus, IEnumerable<XPathNavigator>> Nodes(Operand argument) => ((NodeSetOperand)argument).Select;

    private static StringOperand OfFirst(Operand argument, Func<XPathNavigator, string> part) =>
        new(Then(Nodes(argument), nodes => nodes.FirstOrDefault() is { } first ? part(first) : ""));

    private static BooleanOperand Test(Operand[] arguments, Func<string, string, bool> test)
    {
        var (a, b) = (arguments[0].AsString(), arguments[1].AsString());
        return new(focus => test(a(focus), b(focus)));
    }

    private static bool IsLanguage(string declared, string asked) =>
        declared.Length > 0 && (declared + "-").StartsWith(asked + "-", StringComparison.OrdinalIgnoreCase);
}
