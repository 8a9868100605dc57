using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Statements;
using Rewriter.Testing;
using Snapshooter.Xunit;

namespace Rewriter.Publishing.Tests.Planning;

public sealed class ReadPlanTests(Libraries libraries) : IClassFixture<Libraries>
{
    [Fact]
    public void It_names_the_columns_that_are_read_and_who_decides_each_condition() =>
        string.Concat(
                Printed("the full document"),
                Printed("one client", "//book[pages > 400]/@id"),
                Printed("a condition from below", "//shelf[book/genre = 'g1']/@id"),
                Printed("two clients", "//shelf[@floor = 2]/@id", "//shelf[count(book) > 22]/peers")
            )
            .MatchSnapshot();

    private string Printed(string title, params string[] clients)
    {
        var bound = libraries.On(Engine.Postgres).Bind(Libraries.Mapping);
        var roots = clients.Select(query => bound.Kept(query)).DefaultIfEmpty(bound.Kept());
        return $"== {title}: {string.Join(" and ", clients)}\n{new PlanBuilder(bound, Rule.All, new()).Plan([.. roots])}\n";
    }
}
