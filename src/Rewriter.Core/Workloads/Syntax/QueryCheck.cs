using Rewriter.Diagnostics;

namespace Rewriter.Workloads.Syntax;

/// <summary>Refuses a query that is too deep or too large to walk, or whose variables are undeclared or circular.</summary>
internal sealed class QueryCheck
{
    private const int InProgress = -1;

    private readonly Query? query;
    private readonly Dictionary<string, int> globalHeights = [];
    private int parts;

    private QueryCheck(Query? query) => this.query = query;

    /// <summary>Checks the size of an expression, after which it is safe to walk by recursion.</summary>
    public static Expr Bounded(Expr expr, Place place)
    {
        new QueryCheck(null).Height(expr, [], 1, place);
        return expr;
    }

    public static Query Checked(Query query)
    {
        var check = new QueryCheck(query);
        foreach (var routine in query.Routines.OrderBy(named => named.Key, StringComparer.Ordinal).Select(named => named.Value))
        {
            ImmutableHashSet<string> scope = [];
            foreach (var (name, fallback) in routine.Parameters)
            {
                check.Height(fallback, scope, 1, query.Place);
                scope = scope.Add(name);
            }

            check.Height(routine.Body, scope, 1, query.Place);
        }

        foreach (var name in query.Globals.Keys.Order(StringComparer.Ordinal))
        {
            check.GlobalHeight(name, 1, query.Place);
        }

        check.Height(query.Body, [], 1, query.Place);
        return query;
    }

    public static RewriterException TooLarge(Place place) =>
        Limits.Exceeded(place, Limits.QueryParts, "parts in one query", "Split it into several.");

    private int Height(Expr expr, ImmutableHashSet<string> scope, int depth, Place place)
    {
        place = expr.Place ?? place;
        if (depth > Limits.ExpressionDepth)
        {
            throw TooDeep(place);
        }

        if (++parts > Limits.QueryParts)
        {
            throw TooLarge(place);
        }

        return 1
            + expr switch
            {
                _ when query is null => Highest(),
                VariableReference { Name: var name } => scope.Contains(name) ? 0 : GlobalHeight(name, depth + 1, place),
                Let let => Math.Max(Below(let.Value, scope), Below(let.Body, scope.Add(let.Variable))),
                ForEach { Variable: { } item } loop => Math.Max(
                    Below(loop.Source, scope),
                    Below(loop.Body, scope.Add(item).Add(loop.PositionVariable ?? item))
                ),
                _ => Highest(),
            };

        int Below(Expr child, ImmutableHashSet<string> inner) => Height(child, inner, depth + 1, place);

        int Highest()
        {
            var highest = 0;
            foreach (var child in expr.Children())
            {
                highest = Math.Max(highest, Below(child, scope));
            }

            return highest;
        }
    }

    private int GlobalHeight(string name, int depth, Place place)
    {
        if (!query!.Globals.TryGetValue(name, out var value))
        {
            throw new RewriterException(
                "unknown-variable",
                place,
                $"The variable {Text.Characters.Quote("$" + name)} is not declared here.",
                "Check its spelling, or declare it: as a parameter or an external variable if the client gives its value."
            );
        }

        if (globalHeights.TryAdd(name, InProgress))
        {
            globalHeights[name] = Height(value, [], depth, place);
        }

        return globalHeights[name] switch
        {
            InProgress => throw new RewriterException(
                "circular-variable",
                place,
                $"The variable ${name} is defined by itself.",
                "Break the circle."
            ),
            var height => depth + height - 1 > Limits.ExpressionDepth ? throw TooDeep(place) : height,
        };
    }

    private static RewriterException TooDeep(Place place) =>
        Limits.Exceeded(
            place,
            Limits.ExpressionDepth,
            "steps, operators and variables that build on one another",
            "Split the query, or shorten the chain."
        );
}
