using System.Xml;
using Rewriter.Publishing.Providers.Postgres;
using Rewriter.Testing;

namespace Rewriter.Cli.Tests.Commands;

public sealed class InitCommandTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("rewriter-").FullName;
    private readonly TestDatabase database = TestDatabase.Create(Engine.Postgres, Sample.Sql);

    [Fact]
    public void From_the_PG_variables_alone_come_a_mapping_its_document_and_a_schema_that_fits()
    {
        var server = PostgresLocation.Parse(database.Location);
        var environment = new Dictionary<string, string>
        {
            ["REWRITER_DB"] = "postgresql://",
            ["PGHOST"] = server.Host!,
            ["PGPORT"] = $"{server.Port}",
            ["PGUSER"] = server.Username!,
            ["PGPASSWORD"] = server.Password ?? "",
            ["PGDATABASE"] = database.Name,
        };
        const string Script = """
            rewriter init --root orders --tables order_line,product --out m.json &&
            rewriter schema -m m.json --out m.xsd && rewriter generate -m m.json --out m.xml
            """;

        RewriterProcess.Shell(Script, folder, environment).Succeeded();

        var document = new XmlDocument();
        document.Load(Path.Combine(folder, "m.xml"));
        document.Schemas.Add(null, Path.Combine(folder, "m.xsd"));
        document.Validate(null);
        Assert.Equal(
            database.Execute("SELECT count(*) FROM order_line"),
            (long)document.SelectNodes("/*/orders/order_line/product")!.Count
        );
    }

    [Fact]
    public void A_mapping_that_is_there_already_is_not_overwritten()
    {
        var file = Path.Combine(folder, "mine.json");
        File.WriteAllText(file, "edited");

        Assert.Equal(
            (2, "edited"),
            (RewriterProcess.Run("init", "--db", database.Location, "--out", file).ExitCode, File.ReadAllText(file))
        );
    }

    public void Dispose()
    {
        database.Dispose();
        Directory.Delete(folder, recursive: true);
    }
}
