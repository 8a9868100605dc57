using Npgsql;
using Rewriter.Diagnostics;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Providers.Postgres;

namespace Rewriter.Publishing.Tests.Providers;

/// <summary>These only read locations; none is contacted.</summary>
public class LocationTests
{
    private static readonly Dictionary<string, string> Variables = new()
    {
        ["PGHOST"] = "env.example",
        ["PGPORT"] = "6000",
        ["PGDATABASE"] = "envdb",
        ["PGUSER"] = "envuser",
        ["PGPASSWORD"] = "envpass",
        ["PGSSLMODE"] = "verify-full",
    };

    [Theory]
    [InlineData("postgresql://", "envuser envpass env.example 6000 envdb VerifyFull")]
    [InlineData("postgres://ann@db.example/shop?sslmode=require", "ann envpass db.example 6000 shop Require")]
    [InlineData("postgresql://a%40b:p%40s%2Fs%3B+w%25@db.example:5433/my%20shop", "a@b p@s/s;+w% db.example 5433 my shop VerifyFull")]
    [InlineData("postgresql://ann:p@ss?:x@db.example/shop", "ann p@ss?:x db.example 6000 shop VerifyFull")]
    [InlineData("postgresql://[2001:db8::1]:5433/shop?sslmode=disable", "envuser envpass 2001:db8::1 5433 shop Disable")]
    [InlineData("postgresql://%2Frun%2Fsockets/shop", "envuser envpass /run/sockets 6000 shop VerifyFull")]
    [InlineData("postgresql:///shop?host=/run/sockets&port=1&user=a@b", "a@b envpass /run/sockets 1 shop VerifyFull")]
    [InlineData("postgresql://a.example:1,b.example/shop", "envuser envpass a.example:1,b.example:5432 1 shop VerifyFull")]
    [InlineData("host=db.example dbname=shop password='it\\'s; me' sslmode=verify-ca", "envuser it's; me db.example 6000 shop VerifyCA")]
    [InlineData("Server=db.example;Database=shop;User Id=ann;Password='a;b';SSL Mode=Disable", "ann a;b db.example 6000 shop Disable")]
    [InlineData("Database=shop;Port=5432", "envuser envpass env.example 5432 shop VerifyFull")]
    public void A_location_is_read_as_libpq_or_Npgsql_would_and_the_environment_fills_the_rest(string location, string expected)
    {
        var settings = PostgresLocation.Parse(location, Variables.GetValueOrDefault);

        Assert.True(PostgresLocation.IsOne(location));
        Assert.Equal(
            expected,
            $"{settings.Username} {settings.Password} {settings.Host} {settings.Port} {settings.Database} {settings.SslMode}"
        );
    }

    [Fact]
    public void A_service_file_comes_between_the_location_and_the_environment()
    {
        var file = Path.GetTempFileName();
        File.WriteAllText(file, "[other]\nhost=other.example\n\n[shop]\n# ours\nhost=db.example\ndbname=shop\nuser=ann\n[last]\nport=1");
        var variables = new Dictionary<string, string>(Variables) { ["PGSERVICEFILE"] = file };

        var settings = PostgresLocation.Parse("postgresql://bo@/?service=shop", variables.GetValueOrDefault);
        var unknown = Record.Exception(() => PostgresLocation.Parse("service=shoe", variables.GetValueOrDefault));
        File.Delete(file);

        Assert.Equal("bo db.example 6000 shop", $"{settings.Username} {settings.Host} {settings.Port} {settings.Database}");
        Assert.IsType<RewriterException>(unknown);
    }

    [Theory]
    [InlineData("sslmode=require&sslrootcert=ca.pem", SslMode.VerifyCA)]
    [InlineData("sslrootcert=system", SslMode.VerifyFull)]
    [InlineData("ssl=true", SslMode.Require)]
    public void A_certificate_is_checked_where_libpq_checks_it(string query, SslMode mode) =>
        Assert.Equal(mode, PostgresLocation.Parse($"postgresql://db.example/shop?{query}", _ => null).SslMode);

    [Theory]
    [InlineData("postgresql://ann:hunter2@db.example:port/shop")]
    [InlineData("postgresql://ann:hunter2/x@db.example/shop")]
    [InlineData("postgresql://ann:12/hunter2?x@db.example/shop")]
    [InlineData("postgresql://ann:hunter2@db.example/shop?sslmode=sometimes")]
    [InlineData("postgresql://db.example/shop?password=a&hunter2")]
    [InlineData("postgresq://ann:hunter2@db.example/shop")]
    [InlineData("mysql://ann:hunter2@db.example/shop")]
    [InlineData("Host=db.example;Password=a;hunter2=b")]
    [InlineData("Host=db.example;Password='hunter2")]
    [InlineData("Hots=db.example;Pasword=hunter2")]
    public void A_bad_location_is_refused_without_its_password(string location)
    {
        var error = Assert.Throws<RewriterException>(() => Provider.Open(location));

        Assert.Equal(("bad-database", Fault.Input), (error.Diagnostic.Code, error.Fault));
        Assert.DoesNotContain("hunter2", error.ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("shop.db", "", "shop.db")]
    [InlineData("north=data/north.db", "north", "data/north.db")]
    [InlineData("postgresql://db.example/shop?sslmode=require", "", "postgresql://db.example/shop?sslmode=require")]
    [InlineData("server=postgresql://db.example/shop?sslmode=require", "server", "postgresql://db.example/shop?sslmode=require")]
    [InlineData("Host=db.example;Database=shop", "", "Host=db.example;Database=shop")]
    [InlineData("Timeout=5;Host=db.example", "", "Timeout=5;Host=db.example")]
    [InlineData("Password=a=b;Host=db.example", "", "Password=a=b;Host=db.example")]
    [InlineData("host=db.example dbname=shop", "", "host=db.example dbname=shop")]
    [InlineData("sslmode=require host=db.example", "", "sslmode=require host=db.example")]
    [InlineData("crm=Host=db.example;Database=shop", "crm", "Host=db.example;Database=shop")]
    [InlineData("crm=host=db.example dbname=shop", "crm", "host=db.example dbname=shop")]
    [InlineData("db=shop.db", "db", "shop.db")]
    [InlineData("user=people.db", "user", "people.db")]
    public void An_argument_names_its_database_or_gives_the_default(string argument, string name, string location) =>
        Assert.Equal(location, Databases.Locations([argument])[name]);

    [Fact]
    public void A_missing_file_is_an_error_and_is_not_created()
    {
        var path = Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid():N}.db");
        using var database = Provider.Open(path);

        Assert.Equal("no-such-database", Assert.Throws<RewriterException>(() => database.BeginSnapshot()).Diagnostic.Code);
        Assert.False(File.Exists(path));
    }
}
