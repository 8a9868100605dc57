using System.Xml.XPath;
using Rewriter.Navigation.Querying.Evaluation;
using Rewriter.Workloads;
using Rewriter.Workloads.Syntax;
using Rewriter.Workloads.XPath;

namespace Rewriter.Navigation.Querying;

/// <summary>An XPath 1.0 expression with its <c>declare namespace</c> prolog, ready to be answered on any navigator.</summary>
internal sealed class XPathQuery
{
    private XPathQuery(string text, Query query) => (Text, Query) = (text, query);

    /// <summary>As it was given, with its prolog.</summary>
    public string Text { get; }

    public Query Query { get; }

    /// <summary>Parses a query. <paramref name="namespaces"/> are the prefixes that it may use without declaring them.</summary>
    public static XPathQuery Parse(string text, IEnumerable<(string Prefix, string Uri)> namespaces)
    {
        var query = XPathParser.Parse(text, new("query", 1, 1), StaticContext.Of(namespaces));

        // Refuses what can be analysed but not run, before anything is read for it.
        new Compiler(default).Compile(query.Body);
        return new(text, query);
    }

    /// <summary>Whether the other is the same expression, with its prefixes meaning the same.</summary>
    public bool Is(Query other) =>
        other.Language == Language.XPath1
        && other.File?.Kind is null or WorkloadKind.XPath
        && other.Text == Query.Text
        && Namespaces(other.Body).SequenceEqual(Namespaces(Query.Body));

    /// <summary>The answer at the navigator's node. It is refused once its values are longer than <paramref name="maxLength"/>.</summary>
    public ImmutableArray<QueryItem> Answer(XPathNavigator context, long maxLength = long.MaxValue, CancellationToken cancellation = default)
    {
        using var answer = new CollectedAnswer(maxLength);
        answer.AddAll(Select(context, answer, cancellation), cancellation);
        return answer.Items;
    }

    /// <summary>The nodes that it selects, found as they are asked for. Any other value goes to <paramref name="answer"/> at once.</summary>
    public IEnumerable<XPathNavigator> Select(XPathNavigator context, AnswerSink answer, CancellationToken cancellation)
    {
        var (value, focus) = (new Compiler(cancellation).Compile(Query.Body), new Focus(context.Clone(), 1, 1));
        if (value is NodeSetOperand nodes)
        {
            return nodes.Select(focus);
        }

        var type =
            value is BooleanOperand ? "boolean"
            : value is NumberOperand ? "number"
            : "string";
        answer.Add(new(type, value.AsString()(focus)));
        return [];
    }

    private static IEnumerable<string?> Namespaces(Expr expression) =>
        expression.Children().SelectMany(Namespaces).Append((expression as AxisStep)?.Test.Namespace);
}
