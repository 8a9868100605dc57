using Rewriter.Formulas;

namespace Rewriter.Publishing.Statements;

/// <summary>
/// Prints a test of two values. The SQL computes what XPath would, and beside it where that is in doubt; the test's bound decides
/// there. A column against constants, the usual test, takes a plainer form wherever that is just as exact.
/// </summary>
internal sealed class TestPrinter(Dialect dialect, Func<ColumnText, string> column)
{
    private readonly ValueSql values = dialect.Values;
    private readonly TermPrinter terms = new(dialect.Values, column);

    public bool CanCompute(Test test) =>
        Print(test with { Bound = Bound.Sure }) != Sql.False || Print(test with { Bound = Bound.May }) != Present(test.Left, test.Right);

    public string Print(Test test) =>
        test is { Left: TextConstant or NumberConstant, Right: not (TextConstant or NumberConstant), Relation.IsComparison: true }
            ? Print(new Test(test.Relation.Mirrored(), test.Right, test.Left, test.Bound))
        : test.Left.IsNumber ? Numbers(test)
        : Texts(test);

    public string Print(OneOf oneOf)
    {
        var (term, bound) = (oneOf.Term, oneOf.Bound);
        var isListed = oneOf.Constants.ToLookup(constant =>
            constant is NumberConstant number ? Arithmetic.IsReadable(number.Value) : IsKept(constant)
        );
        var listed = isListed[true].ToList();
        var all =
            listed.Count == 0 ? Sql.False
            : term.IsNumber ? NumberAmong(term, [.. listed.Select(constant => ((NumberConstant)constant).Value)], bound)
            : TextAmong(term, [.. listed.Select(constant => ((TextConstant)constant).Value)], bound);
        var single = all is null ? oneOf.Constants : isListed[false];
        return Sql.Any(single.Select(constant => Print(new Test(Relation.Equal, term, constant, bound))).Prepend(all ?? Sql.False));
    }

    // Whether replacing the characters that XML forbids can neither make nor break a match with this constant.
    private static bool IsKept(Term term) =>
        term is TextConstant(var text) && TermPrinter.IsXml(text) && !text.Contains('\uFFFD', StringComparison.Ordinal);

    private static Bound Other(Bound bound) => bound == Bound.May ? Bound.Sure : Bound.May;

    private string Texts(Test test)
    {
        if (test is { Relation: Relation.Equal or Relation.NotEqual, Left: ColumnText left })
        {
            var equal = test.Right switch
            {
                TextConstant constant when IsKept(constant) => values.IsOneOf(column(left), left.Column, [constant.Value]),
                ColumnText right => values.AreEqual(column(left), left.Column, column(right), right.Column),
                _ => null,
            };
            if (equal is not null)
            {
                return test.Relation == Relation.Equal ? equal : Sql.All(Present(test.Left, test.Right), Sql.Not(equal));
            }
        }

        var asStored =
            test.Relation is Relation.Equal or Relation.NotEqual or Relation.Contains or Relation.StartsWith && IsKept(test.Right);
        var (holds, doubt) = values.Compare(test.Relation, Operand(test.Left, asStored), Operand(test.Right, asStored));
        return doubt == Sql.False && test is { Left: not Call, Right: not Call }
            ? holds
            : Sql.All(Present(test.Left, test.Right), Sql.Erring(test.Bound, holds, doubt));
    }

    private TextOperand Operand(Term term, bool asStored) =>
        new(
            asStored && term is ColumnText text ? values.Text(column(text), text.Column) : terms.Text(term),
            term is TextConstant constant && TermPrinter.IsXml(constant.Value) ? constant.Value : null
        );

    private string? TextAmong(Term term, List<string> constants, Bound bound)
    {
        if (term is ColumnText read && values.IsOneOf(column(read), read.Column, constants) is { } exact)
        {
            return exact;
        }

        var (text, literals) = (Operand(term, asStored: true).Text, constants.Select(values.Text).ToList());
        return literals.Exists(literal => literal.Doubt != Sql.False)
            ? null
            : Sql.All(Present(term), Sql.Erring(bound, Sql.In(text.Value, [.. literals.Select(literal => literal.Value)]), text.Doubt));
    }

    private string Numbers(Test test)
    {
        var left = terms.Number(test.Left);
        var constant = test.Right is NumberConstant(var value) && left.Size is null && Arithmetic.IsReadable(value) ? value : (double?)null;
        if (test.Relation == Relation.NotEqual)
        {
            // It holds for NaN too.
            return left.Stored is { } stored && constant is { } other && NumberTests.IsExact(left, other)
                ? $"{stored.Column} <> {Sql.Number(other)}"
                : Sql.All(
                    Present(test.Left, test.Right),
                    Sql.Not(Numbers(test with { Relation = Relation.Equal, Bound = Other(test.Bound) }))
                );
        }

        return constant is { } known
            ? Sql.All(Guard(test.Left, left, test.Relation, known, known), NumberTests.Against(test.Relation, left, known, test.Bound))
            : Sql.All(Present(test.Left, test.Right), NumberTests.Between(test.Relation, left, terms.Number(test.Right), test.Bound));
    }

    private string? NumberAmong(Term term, List<double> constants, Bound bound) =>
        terms.Number(term) is { Size: null } number
            ? Sql.All(Guard(term, number, Relation.Equal, constants.Min(), constants.Max()), NumberTests.Among(number, constants, bound))
            : null;

    // A column's number is NULL, and in no doubt, where the column is NULL; that of a function need not be.
    private string Guard(Term term, NumberSql number, Relation relation, double least, double greatest) =>
        term is Call(TermFunction.Number, [ColumnText read]) && number.Doubt != Sql.True
            ? values.Prefilter(column(read), read.Column, value => NumberTests.Loosely(relation, value, least, greatest))
            : Present(term);

    private string Present(params Term[] sides) =>
        Sql.All(
            sides
                .SelectMany(side => side.Parts)
                .OfType<ColumnText>()
                .Distinct()
                .Select(text => dialect.IsNull(column(text), text.Column, negated: true))
        );
}
