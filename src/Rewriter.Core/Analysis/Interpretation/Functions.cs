using Rewriter.Analysis.Conditions;
using Rewriter.Analysis.Normalization;
using Rewriter.Analysis.Scalars;
using Rewriter.Analysis.Selections;
using Rewriter.Formulas;
using Rewriter.Trees;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Analysis.Interpretation;

/// <summary>The built-in functions and the arithmetic operators.</summary>
internal static class Functions
{
    public static Value Apply(FunctionCall call, Scope scope)
    {
        var arguments = call.Arguments.Select(argument => Evaluator.Evaluate(argument, scope)).ToList();
        Selection Items() => Conversions.ToSelection(arguments[0], scope);
        Scalar Text(int i) => Conversions.ToText(arguments[i], scope);
        Scalar OnTexts(TermFunction function) => Applied.Of(function, [.. arguments.Select((_, i) => Text(i))]);
        Scalar Rounded(TermFunction function) => Applied.Of(function, Operand(arguments[0], scope));
        Condition Between(Relation relation) => Comparisons.OfTexts(relation, Text(0), Text(1), scope);

        return call.Name switch
        {
            "true" or "false" => Fixed.Of(call.Name == "true"),
            "boolean" => Conversions.ToCondition(arguments[0], scope),
            "not" => Connectives.Not(Conversions.ToCondition(arguments[0], scope)),
            "exists" => Counting.AtLeast(Items(), 1),
            "empty" => Connectives.Not(Counting.AtLeast(Items(), 1)),
            "position" or "last" when scope.Positions is null => new Opaque(ScalarType.Number, _ => { }),
            "position" => Position(scope.Positions!, scope.Focus),
            "last" => new Last(scope.Positions!, 0),
            "count" => Count(Items()),
            "sum" => Sum(Conversions.Cast(Items(), scope), arguments.Skip(1)),
            "name" => Name(Items(), name => name.ToString(), scope),
            "local-name" => Name(Items(), name => name.Local, scope),
            "namespace-uri" => Name(Items(), name => name.Namespace, scope),
            "generate-id" => Name(Items(), _ => null, scope),
            "string" => Text(0),
            "number" => Conversions.ToNumber(arguments[0], scope),
            "contains" => Between(Relation.Contains),
            "starts-with" => Between(Relation.StartsWith),
            "ends-with" => Between(Relation.EndsWith),
            "concat" => OnTexts(TermFunction.Concat),
            "substring-before" when !scope.Analyzer.Query.HasCollation => OnTexts(TermFunction.SubstringBefore),
            "substring-after" when !scope.Analyzer.Query.HasCollation => OnTexts(TermFunction.SubstringAfter),
            "translate" => OnTexts(TermFunction.Translate),
            "normalize-space" => OnTexts(TermFunction.NormalizeSpace),
            "string-length" => OnTexts(TermFunction.StringLength),
            "substring" => Substring(Text(0), [.. arguments.Skip(1).Select(argument => Conversions.ToNumber(argument, scope))], scope),
            "floor" => Rounded(TermFunction.Floor),
            "ceiling" => Rounded(TermFunction.Ceiling),
            "round" => Rounded(TermFunction.Round),
            _ => new Opaque(ScalarType.Text, guard => Value.ReadAll(arguments, guard)),
        };
    }

    public static Scalar Calculate(Arithmetic arithmetic, Scope scope)
    {
        var values = arithmetic.Operands.Select(operand => Evaluator.Evaluate(operand, scope)).ToList();
        if (
            values is [Last last, Literal { Term: NumberConstant { Value: var less and < 1e9 and > -1e9 } }]
            && arithmetic.Operator == TermFunction.Subtract
            && double.IsInteger(less)
        )
        {
            return new Last(last.In, last.Less + less);
        }

        var result = Applied.Of(arithmetic.Operator, [.. values.Select(value => Operand(value, scope))]);
        if (scope.Analyzer.IsXPath1 || arithmetic.Operator == TermFunction.Negate || IsInDoubles(arithmetic, values))
        {
            return result;
        }

        // XPath 2.0 also calculates with decimals and dates, and raises an error on dividing an integer by zero.
        Action<Guard> read = guard => Value.ReadAll(values, guard);
        var isNumber = values.TrueForAll(value => value is Scalar { Type: ScalarType.Number } or Selection { MayHoldValues: false });
        var mayRaise = !isNumber || (arithmetic.Operator is TermFunction.Divide or TermFunction.Modulo && values[1] is not Literal);
        return new Opaque(isNumber ? ScalarType.Number : ScalarType.Unknown, mayRaise ? Evaluator.Fragile(scope, read) : read);
    }

    public static Counter Position(Positions positions, Cursor item) =>
        new(least => Counting.HasBefore(positions, item, least - 1, fromEnd: false), guard => positions.Demand(guard))
        {
            In = positions,
            AtLeastFromEnd = least => Counting.HasBefore(positions, item, least - 1, fromEnd: true),
        };

    // A node's text is cast to a double, and makes the other operand one; small integers behave alike in both.
    private static bool IsInDoubles(Arithmetic arithmetic, List<Value> values) =>
        values.TrueForAll(value => value is Scalar { Type: ScalarType.Number } or Selection { MayHoldValues: false })
        && (
            values.Exists(value => value is Selection)
            || (
                arithmetic.Operator is TermFunction.Add or TermFunction.Subtract or TermFunction.Multiply
                && values.TrueForAll(value =>
                    value is Literal { Term: NumberConstant { Value: < 1e7 and > -1e7 } number } && double.IsInteger(number.Value)
                )
            )
        );

    private static Scalar Operand(Value value, Scope scope) =>
        Conversions.ToNumber(value is Selection items ? Conversions.Cast(items, scope) : value, scope, emptyIsNaN: scope.Analyzer.IsXPath1);

    private static Scalar Substring(Scalar text, List<Scalar> limits, Scope scope)
    {
        Evaluator.Fragile(scope, guard => Value.ReadAll(limits, guard));
        return Applied.Of(TermFunction.Substring, [text, .. limits]);
    }

    private static Counter Count(Selection items) => new(least => Counting.AtLeast(items, least), guard => items.Read(guard, Extent.Bare));

    // Doubles add up differently in another order, so no formula states a sum.
    private static Opaque Sum(Selection items, IEnumerable<Value> zero) => new(ScalarType.Number, guard =>
        {
            items.Read(guard, Extent.Value);
            Value.ReadAll(zero, guard);
        });

    private static Scalar Name(Selection items, Func<XmlName, string?> part, Scope scope) =>
        Conversions.First(
            items,
            at => NodeValues.NameOf(at) is { } name && part(name) is { } text ? [new(Truth.True, new TextConstant(text))] : Case.Unknown,
            Extent.Bare,
            new TextConstant(""),
            scope
        );
}
