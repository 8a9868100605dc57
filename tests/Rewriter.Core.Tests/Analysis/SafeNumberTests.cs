using Rewriter.Formulas;

namespace Rewriter.Core.Tests.Analysis;

public sealed class SafeNumberTests
{
    [Theory]
    [InlineData(0, true, true, true)]
    [InlineData(9999999.9999, true, true, true)]
    [InlineData(99999999999, true, true, true)]
    [InlineData(10000000.5, true, true, false)]
    [InlineData(0.00001, true, true, false)]
    [InlineData(1e11, true, true, false)]
    [InlineData(999999999999999, true, true, false)]
    [InlineData(1e-7, true, true, false)]
    [InlineData(1e-8, true, false, false)]
    [InlineData(1e15, false, false, false)]
    [InlineData(0.1234567890123456, false, false, false)]
    [InlineData(double.PositiveInfinity, false, false, false)]
    [InlineData(double.NaN, false, false, false)]
    public void Each_test_is_narrower_than_the_one_before_whatever_the_sign(double value, bool isSafe, bool isSafeInSql, bool isShort) =>
        Assert.All(
            [value, -value],
            number =>
                Assert.Equal(
                    (isSafe, isSafeInSql, isShort),
                    (SafeNumber.IsSafe(number), SafeNumber.IsSafeInSql(number), SafeNumber.IsShort(number))
                )
        );
}
