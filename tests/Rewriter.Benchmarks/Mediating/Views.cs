using Rewriter.Benchmarks.Harness;
using Rewriter.Testing;

namespace Rewriter.Benchmarks.Mediating;

/// <summary>The sample view over homes in PostgreSQL and schools in a file: one school for each zip code, and ten homes.</summary>
internal static class Views
{
    // The view's document from the homes alone, with no join.
    private const string Plain = """
        { "root": { "element": "answer", "children": [
          { "element": "med_home", "for": "h", "key": ["id"], "query": "SELECT *, 'School ' || zip AS school FROM home", "children": [
            { "element": "home", "children": [
              { "attribute": "id", "value": "$h.id" }, { "element": "addr", "value": "$h.addr" },
              { "element": "zip", "value": "$h.zip" }, { "element": "price", "value": "$h.price" } ] },
            { "element": "school", "children": [
              { "element": "name", "value": "$h.school" }, { "element": "zip", "value": "$h.zip" } ] } ] } ] } }
        """;

    public static void Run(Bench bench)
    {
        var homes = bench.Scaled(1_000_000);
        var (few, many) = (Options(bench, homes / 10), Options(bench, homes));
        var plain = new PublicationOptions { MappingFile = bench.Save("plain.json", Plain), Database = many.Database };
        long small = 0,
            large = 0,
            direct = 0;
        var seconds = bench.Time(() => small = Whole(few), () => large = Whole(many), () => First(many), () => direct = Whole(plain));
        Bench.Require(direct == large, "the plain mapping gives a document of the view's size");
        Bench.Require(large > 9 * small, "ten times the homes give about ten times the bytes");

        Bench.Report($"whole view, {homes / 10:N0} homes", $"{seconds[0]:0.00} s");
        Bench.Report(
            $"whole view, {homes:N0} homes",
            $"{seconds[1]:0.00} s, {large >> 20} MB, {seconds[1] / seconds[0]:0.0} times as long"
        );
        Bench.Report(
            "the same document from one database",
            $"{seconds[3]:0.00} s; the view takes {seconds[1] / seconds[3]:0.0} times as long"
        );
        Bench.Report($"first med_home of {homes:N0}", $"{seconds[2]:0.00} s, {seconds[1] / seconds[2]:0} times sooner");
    }

    // Each run opens the publication anew, so it also pays for reading the file.
    private static long Whole(PublicationOptions options)
    {
        using var view = Publication.Open(options);
        return view.Generate(Stream.Null).Bytes;
    }

    private static void First(PublicationOptions options)
    {
        using var view = Publication.Open(options);
        Bench.Require(
            view.Query("(/answer/med_home)[1]").Items is [{ Value: var first }] && first.Contains("<school>", StringComparison.Ordinal),
            "a home has a school"
        );
    }

    private static PublicationOptions Options(Bench bench, int homes)
    {
        var zips = Math.Max(1, homes / 10);
        var schools = Enumerable.Range(0, zips).Select(zip => $"<school><name>School {zip}</name><zip>{zip}</zip></school>");
        return new()
        {
            MappingFile = Repository.PathOf("mappings/homes/homes.xmas"),
            Database = bench
                .Database(
                    Engine.Postgres,
                    $"""
                    CREATE TABLE home (id integer PRIMARY KEY, addr text, zip text, price integer);
                    INSERT INTO home SELECT i, i || ' Main Street', i::bigint * 7919 % {zips}, 100000 + i % 900000 FROM generate_series(1, {homes}) i
                    """
                )
                .Location,
            Sources = new Dictionary<string, string>
            {
                ["homesSrc"] = Repository.PathOf("mappings/homes/homes.json"),
                ["schoolsSrc"] = bench.Save($"schools-{zips}.xml", $"<schools>{string.Concat(schools)}</schools>"),
            },
        };
    }
}
