using Rewriter.Formulas;
using Rewriter.Mediation.Views.Algebra;
using Rewriter.Mediation.Views.Algebra.Lists;
using Rewriter.Mediation.Views.Algebra.Trees;
using Rewriter.Mediation.Views.Syntax;

namespace Rewriter.Mediation.Views.Planning;

/// <summary>
/// Translates the clauses of one conjunction, keeping the order of nested loops. Each source starts a branch of its own, which grows
/// until a clause leaves it and is then joined to all before. Each condition is applied as soon as its variables are bound.
/// </summary>
internal sealed class BodyTranslator
{
    private readonly Conjunction body;
    private readonly Func<Variable> fresh;
    private readonly List<Condition> waiting;
    private readonly bool isNegated;
    private Branch? outer;
    private Branch? inner;

    private BodyTranslator(Conjunction body, Branch? outer, Func<Variable> fresh) =>
        (this.body, this.outer, this.fresh, waiting, isNegated) = (body, outer, fresh, [.. body.Conditions], outer is not null);

    public static Operator Translate(View view, Func<Variable> fresh)
    {
        var bindings = view
            .Body.Select(body => new BodyTranslator(body, null, fresh).Translate())
            .Aggregate((left, right) => new Union(left, right));
        return view.Order.IsEmpty ? bindings : new OrderBy(bindings, view.Order);
    }

    private Operator Translate()
    {
        foreach (var clause in body.Paths)
        {
            if (clause.Source is { } source)
            {
                CloseInner();
                var document = fresh();
                inner = Extend(new(new Source(source, document), []), document, clause);
            }
            else if (inner?.Bound.Contains(clause.From!) == true)
            {
                inner = Extend(inner, clause.From!, clause);
            }
            else
            {
                CloseInner();
                outer = Extend(outer!, clause.From!, clause);
            }
        }

        CloseInner();
        var all = Filter(outer!);
        return body.Negations.Aggregate(all.Plan, (left, negation) =>
            new Difference(left, new BodyTranslator(negation, all, fresh).Translate(), [.. negation.Uses.Intersect(all.Bound)])
        );
    }

    private Branch Extend(Branch branch, Variable from, PathClause clause) =>
        Filter(new(new GetDescendants(branch.Plan, from, clause.Path, clause.Target), [.. branch.Bound, clause.Target]));

    private Branch Filter(Branch branch)
    {
        var ready = waiting.FindAll(condition => condition.Variables.All(branch.Bound.Contains));
        waiting.RemoveAll(ready.Contains);
        return ready.Count == 0 ? branch : branch with { Plan = new Selection(branch.Plan, Junction.Of(isAnd: true, [.. ready])) };
    }

    private void CloseInner()
    {
        if (inner is not null)
        {
            outer = outer is null ? inner : Filter(new(Combine(outer, inner), [.. outer.Bound, .. inner.Bound]));
            inner = null;
        }
    }

    // An equality whose variables later clauses bind still picks the pairs here, and is then tested again where it belongs.
    private Operator Combine(Branch outer, Branch inner)
    {
        foreach (var condition in waiting)
        {
            if (
                condition is Compared { Left: Variable one, Relation: Relation.Equal, Right: Variable other }
                && (KeyIn(outer, one) ?? KeyIn(outer, other), KeyIn(inner, one) ?? KeyIn(inner, other)) is ({ } left, { } right)
            )
            {
                if (left.Paths.IsEmpty && right.Paths.IsEmpty)
                {
                    waiting.Remove(condition);
                }

                var receiver = KeyIn(inner, one) is null ? other : one;
                return new Join(outer.Plan, left, inner.Plan, right) { Receiver = isNegated ? null : receiver };
            }
        }

        return new Product(outer.Plan, inner.Plan);
    }

    private JoinKey? KeyIn(Branch branch, Variable variable) =>
        branch.Bound.Contains(variable) ? new(variable, [])
        : body.Paths.FirstOrDefault(clause => clause.Target == variable) is { From: { } from } binder && KeyIn(branch, from) is { } above
            ? above with
            {
                Paths = above.Paths.Add(new(binder.Path)),
            }
        : null;

    private sealed record Branch(Operator Plan, ImmutableArray<Variable> Bound);
}
