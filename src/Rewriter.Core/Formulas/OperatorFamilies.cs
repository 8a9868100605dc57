namespace Rewriter.Formulas;

/// <summary>The families of relations and of functions.</summary>
internal static class OperatorFamilies
{
    extension(Relation relation)
    {
        public bool IsEquality => relation is Relation.Equal or Relation.NotEqual;

        public bool IsOrder => relation is Relation.Less or Relation.LessOrEqual or Relation.Greater or Relation.GreaterOrEqual;

        /// <summary>Whether it applies to numbers as well as strings, and has a mirror image. The others search a string.</summary>
        public bool IsComparison => relation.IsEquality || relation.IsOrder;
    }

    extension(TermFunction function)
    {
        /// <summary>Whether it takes numbers alone, and gives a number.</summary>
        public bool IsArithmetic =>
            function.IsUnaryArithmetic
            || function is TermFunction.Add or TermFunction.Subtract or TermFunction.Multiply or TermFunction.Divide or TermFunction.Modulo;

        public bool IsUnaryArithmetic =>
            function is TermFunction.Negate or TermFunction.Floor or TermFunction.Ceiling or TermFunction.Round;

        /// <summary>The others give a string.</summary>
        public bool GivesNumber => function.IsArithmetic || function is TermFunction.Number or TermFunction.StringLength;
    }
}
