using System.Text;
using Rewriter.Formulas;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Reading.Rows;
using Rewriter.Trees;

namespace Rewriter.Publishing.Routing;

/// <summary>
/// A column against constants, tested without the database, so that a hundred clients' thresholds are not a hundred flags on each row.
/// It must answer exactly as the SQL does, so it takes only constants and values on which there is no doubt: short numbers and plain
/// text. For any other value it asks the database after all.
/// </summary>
internal abstract class PlainTest(Slot slot, Predicate database) : Predicate
{
    public const int MostDigits = SafeNumber.ShortDigits;

    protected Slot Slot { get; } = slot;

    public static bool Fits(Formula atom) => Parse(atom is Not not ? not.Operand : atom) is not null;

    /// <summary>The test for an atom that <see cref="Fits"/>.</summary>
    public static Predicate Of(Formula atom, Level level)
    {
        var tested = atom is Not not ? not.Operand : atom;
        var (column, relation, constants) = Parse(tested)!;
        var slot = level.SlotOf(new BoundColumn(column.Row!.Node, column.Column));
        var database = new OutsidePredicate(level.HomeOf(tested), tested);
        Predicate test = constants switch
        {
            [] => new HasValue(slot, database),
            [NumberConstant only] => new NumberTest(slot, database, relation, only.Value),
            [NumberConstant, ..] => new NumberAmong(
                slot,
                database,
                [.. constants.Select(constant => ((NumberConstant)constant).Value).Order()]
            ),
            _ => new TextAmong(
                slot,
                database,
                [.. constants.Select(constant => ((TextConstant)constant).Value)],
                relation == Relation.Equal
            ),
        };
        return atom is Not ? new Negation(test) : test;
    }

    protected bool AskDatabase(RowScope scope) => !scope[Slot].IsNull && database.Holds(scope);

    private static Comparison? Parse(Formula atom) =>
        atom switch
        {
            // A row of NULLs is NULL to SQL, and has a text all the same.
            NotNull { Column: { Row: not null, Column.Kind: not ValueKind.Other } column } => new(column, Relation.Equal, []),
            Test { Relation.IsComparison: true, Left: NumberConstant or TextConstant } test => Parse(
                test.Right,
                test.Relation.Mirrored(),
                [test.Left]
            ),
            Test { Relation.IsComparison: true } test => Parse(test.Left, test.Relation, [test.Right]),
            OneOf { Constants.Count: > 0 } oneOf => Parse(oneOf.Term, Relation.Equal, oneOf.Constants),
            _ => null,
        };

    private static Comparison? Parse(Term term, Relation relation, IReadOnlyList<Term> constants) =>
        term switch
        {
            Call { Function: TermFunction.Number, Arguments: [ColumnText { Row: not null } column] }
                when HoldsNumbers(column.Column) && constants.All(IsShortNumber) => new(column, relation, constants),
            ColumnText { Row: not null } column
                when HoldsText(column.Column) && relation.IsEquality && constants.All(IsPlainText) => new(
                column,
                relation,
                constants
            ),
            _ => null,
        };

    private static bool HoldsNumbers(Column column) => column.TypeName is "smallint" or "integer" or "bigint" or "numeric";

    private static bool HoldsText(Column column) => column.TypeName is "text" or "character varying";

    private static bool IsShortNumber(Term term) => term is NumberConstant(var value) && SafeNumber.IsShort(value);

    private static bool IsPlainText(Term term) => term is TextConstant(var text) && !text.AsSpan().ContainsAnyExceptInRange(' ', '~');

    private sealed record Comparison(ColumnText Column, Relation Relation, IReadOnlyList<Term> Constants);

    private sealed class Negation(Predicate operand) : Predicate
    {
        public override bool Holds(RowScope scope) => !operand.Holds(scope);
    }

    private sealed class HasValue(Slot slot, Predicate database) : PlainTest(slot, database)
    {
        public override bool Holds(RowScope scope) => !scope[Slot].IsNull;
    }

    private sealed class NumberTest(Slot slot, Predicate database, Relation relation, double constant) : PlainTest(slot, database)
    {
        // A bit each for less, equal and greater.
        private readonly int outcomes = Enumerable.Range(0, 3).Sum(sign => XPathValues.Holds(relation, sign - 1.0, 0.0) ? 1 << sign : 0);

        public override bool Holds(RowScope scope) =>
            scope.ShortNumber(Slot) is var value && double.IsNaN(value)
                ? AskDatabase(scope)
                : (outcomes >> ((value >= constant ? 1 : 0) + (value > constant ? 1 : 0)) & 1) != 0;
    }

    private sealed class NumberAmong(Slot slot, Predicate database, double[] constants) : PlainTest(slot, database)
    {
        public override bool Holds(RowScope scope) =>
            scope.ShortNumber(Slot) is var value && double.IsNaN(value) ? AskDatabase(scope) : Array.BinarySearch(constants, value) >= 0;
    }

    private sealed class TextAmong : PlainTest
    {
        private readonly KeyTable constants = new();
        private readonly bool isWanted;

        public TextAmong(Slot slot, Predicate database, string[] texts, bool isWanted)
            : base(slot, database)
        {
            this.isWanted = isWanted;
            Array.ForEach(texts, text => constants.Add(Encoding.ASCII.GetBytes(text)));
        }

        public override bool Holds(RowScope scope) =>
            scope[Slot] is { Class: ValueClass.Text } cell && !cell.Bytes.Contains((byte)0)
                ? constants.Find(cell.Bytes) >= 0 == isWanted
                : AskDatabase(scope);
    }
}
