namespace Rewriter.Formulas.Reasoning;

/// <summary>Compares two tests of one term against constants.</summary>
internal static class Ranges
{
    /// <summary>Whether every value that passes the first passes the second.</summary>
    public static bool Within(Test inner, Test outer) =>
        inner.Left == outer.Left
        && (
            (inner.Relation == outer.Relation && inner.Right == outer.Right)
            || (
                Comparable(inner, outer)
                && (
                    inner.Relation == Relation.Equal
                        ? XPathValues.Holds(outer.Relation, inner.Right, outer.Right)
                        : Side(inner) != 0 && Side(inner) == Side(outer) && XPathValues.Holds(outer.Relation, inner.Right, outer.Right)
                )
            )
        );

    /// <summary>Whether no value passes both.</summary>
    public static bool Disjoint(Test one, Test other) =>
        one.Left == other.Left
        && Comparable(one, other)
        && (
            one.Relation == Relation.Equal ? !XPathValues.Holds(other.Relation, one.Right, other.Right)
            : other.Relation == Relation.Equal ? !XPathValues.Holds(one.Relation, other.Right, one.Right)
            : Side(one) * Side(other) < 0
                && !(
                    one.Right == other.Right
                        ? XPathValues.Holds(one.Relation, one.Right, one.Right) && XPathValues.Holds(other.Relation, one.Right, one.Right)
                        : XPathValues.Holds(one.Relation, other.Right, one.Right)
                )
        );

    /// <summary>-1 for an upper limit, 1 for a lower one, otherwise 0.</summary>
    public static int Side(Test test) =>
        test.Relation switch
        {
            Relation.Less or Relation.LessOrEqual => -1,
            Relation.Greater or Relation.GreaterOrEqual => 1,
            _ => 0,
        };

    private static bool Comparable(Test one, Test other)
    {
        Effort.Add(4 + Effort.Of(one.Right) + Effort.Of(other.Right));
        return XPathValues.IsPlain(one.Right) && XPathValues.IsPlain(other.Right);
    }
}
