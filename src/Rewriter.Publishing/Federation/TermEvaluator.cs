using Rewriter.Formulas;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Sinks.Xml;

namespace Rewriter.Publishing.Federation;

/// <summary>Evaluates tests on values that have been read. Where XPath engines would disagree, a test errs as its bound says.</summary>
internal sealed class TermEvaluator(BoundMapping mapping, MarkReader? marks)
{
    public bool Holds(Test test, Assignment rows)
    {
        var isAgreed = true;
        return ValueOf(test.Left, rows, ref isAgreed) is { } left
            && ValueOf(test.Right, rows, ref isAgreed) is { } right
            && (isAgreed ? XPathValues.Holds(test.Relation, left, right) : test.Bound == Bound.May);
    }

    public bool Holds(OneOf test, Assignment rows)
    {
        var isAgreed = true;
        return ValueOf(test.Term, rows, ref isAgreed) is { } value
            && (isAgreed ? test.Constants.Any(constant => XPathValues.Holds(Relation.Equal, value, constant)) : test.Bound == Bound.May);
    }

    public string? TextOf(ColumnText text, Assignment rows) =>
        text.Row is null ? mapping.Parameter(text.Column).Text : rows[text.Row]!.Text(text.Column);

    // Null if any column in the term is NULL.
    private Term? ValueOf(Term term, Assignment rows, ref bool isAgreed)
    {
        if (term is not Call call)
        {
            return term is TextConstant or NumberConstant ? term
                : (term is MarkText mark ? TextOf(mark, rows) : TextOf((ColumnText)term, rows)) is { } text ? new TextConstant(text)
                : null;
        }

        var arguments = new List<Term>();
        foreach (var argument in call.Arguments)
        {
            if (ValueOf(argument, rows, ref isAgreed) is not { } value)
            {
                return null;
            }

            arguments.Add(value);
        }

        isAgreed &= XPathValues.IsAgreed(call.Function, arguments);
        return XPathValues.Apply(call.Function, arguments);
    }

    private string? TextOf(MarkText mark, Assignment rows)
    {
        var fields = mark.Node.Definition.Mark!.Fields;
        string?[] values =
        [
            .. fields.Select(field => field.Constant ?? TextOf(Presence.TextOf(mark.Node.MarkColumns[field.Name], mark.Scope), rows)),
        ];
        return fields.Zip(values).Any(field => field is ({ Name: "doc" }, null)) ? null : Escaping.Clean(marks!(mark.Node, values));
    }
}
