using Rewriter.Formulas;
using Rewriter.Mediation.Views.Syntax;

namespace Rewriter.Mediation.Views.Algebra;

/// <summary>
/// Passes the values on a join's left to the source on its right: a semijoin. With <c>$V1 = $V2</c>, and only 'a' and 'b' for
/// <c>$V1</c>, the view is the same if it also requires <c>$V2 = 'a' OR $V2 = 'b'</c>; and constants go down to the source.
/// </summary>
/// <param name="view">The view.</param>
/// <param name="profits">Whether a source reads less if it is asked for less.</param>
internal sealed class JoinValues(View view, Func<string, bool> profits)
{
    private readonly Dictionary<string, Condition> passed = [];

    /// <summary>Whether the values of a variable are wanted. A source that another clause reads too must stay as it is.</summary>
    public bool AreWanted(Variable variable) =>
        view.Body.Length == 1
        && SourceOf(variable) is var source
        && view.SourceClauses.Count(clause => clause.Source == source) == 1
        && !passed.ContainsKey(source)
        && profits(source);

    /// <summary>Says that every binding has one of these texts for the variable.</summary>
    public void Pass(Variable variable, IEnumerable<string> texts) =>
        passed[SourceOf(variable)] = Junction.Of(
            isAnd: false,
            [.. texts.Select(text => new Compared(variable, Relation.Equal, new Literal(text)))]
        );

    /// <summary>The view, with the condition that was passed for a source, if one was.</summary>
    public View? NarrowedFor(string source) =>
        passed.TryGetValue(source, out var condition) ? view with { Body = [view.Body[0].And(new([], [condition], []))] } : null;

    private string SourceOf(Variable variable) =>
        view.Body[0].Paths.First(clause => clause.Target == variable) is var binder && binder.From is { } from
            ? SourceOf(from)
            : binder.Source!;
}
