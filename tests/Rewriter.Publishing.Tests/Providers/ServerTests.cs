using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Output;
using Rewriter.Publishing.Providers;
using Rewriter.Testing;

namespace Rewriter.Publishing.Tests.Providers;

/// <summary>PostgreSQL as people run it, and as it fails.</summary>
public class ServerTests(PrivateServer server) : IClassFixture<PrivateServer>
{
    private const string Both = "<r><v>1</v><v>2</v></r>";

    private static readonly string Rows = Publish.Values("SELECT v FROM t");
    private static readonly string Slow = Publish.Values("SELECT v, CAST(pg_sleep(3600) AS text) FROM t");

    [Fact]
    public void A_role_that_may_only_read_sees_the_rows_that_its_policy_allows()
    {
        Assert.Equal("<r><v>1</v></r>", Publish.Text(server.ReaderUrl, Rows));
        Assert.Equal("<r><v>1</v></r>", Publish.Text(server.ReaderUrl, Rows, "//v[. > 0]"));
    }

    [Fact]
    public void A_missing_privilege_is_found_when_the_mapping_is_bound()
    {
        using var databases = Databases.Of(server.ReaderUrl);

        var error = Assert.Throws<RewriterException>(() => Bind(Publish.Values("SELECT v FROM secret"), databases));

        Assert.Equal(("permission-denied", 2), (error.Diagnostic.Code, error.Diagnostic.Place?.Line));
    }

    [Theory]
    [InlineData("reader:hunter2", "", "password authentication failed")]
    [InlineData("postgres:hunter2", "_absent", "Check the database's name")]
    [InlineData("reader", "", "Give the password")]
    public void A_refused_connection_says_why_and_shows_no_password(string user, string suffix, string text)
    {
        var error = Assert.Throws<RewriterException>(() => Publish.Text(server.UrlOf(user) + suffix, Rows));

        Assert.Equal(("cannot-connect", Fault.Environment), (error.Diagnostic.Code, error.Fault));
        Assert.Contains(text, error.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", error.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void The_password_may_come_from_a_password_file()
    {
        var file = server.Write(
            "passwords",
            $"127.0.0.1:*:*:reader:{PrivateServer.Password.Replace(":", "\\:", StringComparison.Ordinal)}\n"
        );

        Assert.Equal("<r><v>1</v></r>", Publish.Text($"{server.UrlOf("reader")}?passfile={file}", Rows));
    }

    [Fact]
    public void Sslmode_decides_on_encryption_and_on_checking_the_certificate()
    {
        string IsEncrypted(string query) =>
            Publish.Text($"{server.ReaderUrl}?{query}", Publish.Values("SELECT ssl AS v FROM pg_stat_ssl WHERE pid = pg_backend_pid()"));

        Assert.Equal("<r><v>false</v></r>", IsEncrypted("sslmode=disable"));
        Assert.All(["", "sslmode=require", $"sslmode=verify-full&sslrootcert={server.Authority}"], query =>
            Assert.Equal("<r><v>true</v></r>", IsEncrypted(query))
        );
        Assert.All(["sslmode=verify-full", $"sslmode=require&sslrootcert={server.Stranger}"], query =>
            Assert.Contains(
                "sslrootcert",
                Assert.Throws<RewriterException>(() => IsEncrypted(query)).Diagnostic.Remedy,
                StringComparison.Ordinal
            )
        );
    }

    [Theory]
    [InlineData("single")]
    [InlineData("unshared")]
    public void A_role_that_can_have_no_second_connection_makes_do_with_one(string role)
    {
        using var database = Provider.Open(server.UrlOf(role));
        using var snapshot = database.BeginSnapshot();

        Assert.Null(snapshot.Join());
        using var command = snapshot.Command("SELECT count(*) FROM secret");
        Assert.Equal(0L, command.ExecuteScalar());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Behind_a_transaction_pooler_it_publishes_and_leaves_no_setting_behind(int connections) =>
        server.BehindPooler(connections, url =>
        {
            const string Settings =
                "SELECT concat(current_setting('jit'), current_setting('work_mem'), current_setting('transaction_read_only'))";
            var before = TestDatabase.Execute(url, Settings);
            using var databases = Databases.Of(url);
            using (var snapshot = databases[""].BeginSnapshot())
            using (var joined = snapshot.Join())
            {
                Assert.Equal(connections > 1, joined is not null);
            }

            Assert.Equal(Both, Publish.Text(Bind(Rows, databases)));
            Assert.Equal(before, TestDatabase.Execute(url, Settings));
        });

    [Fact]
    public async Task A_standby_publishes_and_its_cancelling_a_query_is_a_passing_fault()
    {
        using var standby = server.Cluster.StartStandby("max_standby_streaming_delay=0");
        Assert.Equal(Both, Publish.Text(standby.Url, Rows));
        Assert.Equal(
            "<r><v>true</v></r>",
            Publish.Text(
                $"postgresql://postgres@127.0.0.1:{server.Cluster.Port},127.0.0.1:{standby.Port}/postgres?target_session_attrs=standby",
                Publish.Values("SELECT pg_is_in_recovery() AS v")
            )
        );

        var error = await Interrupted(standby.Url, () =>
            TestDatabase.Execute(server.Cluster.Url, "BEGIN; LOCK TABLE t; SELECT txid_current(); COMMIT")
        );

        Assert.Contains("hot_standby_feedback", error.Diagnostic.Remedy, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_dropped_connection_is_a_passing_fault() =>
        Assert.Equal(
            "connection-lost",
            (
                await Interrupted(server.Cluster.Url, () =>
                    TestDatabase.Execute(
                        server.Cluster.Url,
                        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'rewriter'"
                    )
                )
            )
                .Diagnostic
                .Code
        );

    [Fact]
    public async Task A_crash_is_a_passing_fault_and_pooled_connections_do_not_outlive_it()
    {
        using var databases = Databases.Of(server.Cluster.Url);
        var bound = Bind(Rows, databases);
        using var other = Databases.Of(server.Cluster.Url);
        var otherBound = Bind(Rows, other);
        try
        {
            Assert.Equal("connection-lost", (await Interrupted(server.Cluster.Url, server.Cluster.Stop)).Diagnostic.Code);
            Assert.Equal("cannot-connect", Assert.Throws<RewriterException>(() => Publish.Text(otherBound)).Diagnostic.Code);
        }
        finally
        {
            server.Cluster.Resume();
        }

        Assert.Equal((Both, Both), (Publish.Text(bound), Publish.Text(otherBound)));
    }

    [Fact]
    public void A_statement_timeout_of_the_operators_holds()
    {
        var error = Assert.Throws<RewriterException>(() =>
            Publish.Text($"{server.Cluster.Url}?options=-c%20statement_timeout%3D500", Slow)
        );

        Assert.Equal(("query-cancelled", Fault.Environment), (error.Diagnostic.Code, error.Fault));
    }

    private static BoundMapping Bind(string mapping, Databases databases) =>
        BoundMapping.Bind(MappingReader.Read(mapping, "mapping.json"), databases);

    // The fault strikes a run in mid-statement. It must be the environment's, and leave the earlier file alone in its folder.
    private async Task<RewriterException> Interrupted(string url, Action fault)
    {
        var folder = Directory.CreateDirectory(Path.Combine(server.Cluster.Folder, $"{Guid.NewGuid():N}")).FullName;
        var file = Path.Combine(folder, "feed.xml");
        await File.WriteAllTextAsync(file, "earlier");
        using var databases = Databases.Of(url);
        var bound = Bind(Slow, databases);
        var running = Publish.UntilBlocked(url, () => Record.Exception(() => Publish.To(Destination.File(file), bound, [])));

        fault();

        var error = Assert.IsType<RewriterException>(await running.WaitAsync(TimeSpan.FromMinutes(3)));
        Assert.Equal((Fault.Environment, "earlier"), (error.Fault, await File.ReadAllTextAsync(file)));
        Assert.Equal([file], Directory.GetFileSystemEntries(folder));
        return error;
    }
}
