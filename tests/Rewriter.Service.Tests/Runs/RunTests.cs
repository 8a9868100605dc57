using Rewriter.Service.Scheduling;
using Rewriter.Service.State;

namespace Rewriter.Service.Tests.Runs;

public sealed class RunTests() : ServiceTest(Engine.Postgres)
{
    [Fact]
    public async Task Clients_that_are_due_share_one_pass_and_each_gets_its_own_document()
    {
        Api[] clients =
        [
            await Operator.AddClient("all", schedule: "@yearly"),
            await Operator.AddClient("open", workload: Shop.OpenLines, schedule: "0 0 1 7 *"),
        ];
        await Service.MakeDue();

        foreach (var (client, expected) in clients.Zip([Shop.FullOfPartner1, Shop.OpenLinesOfPartner1]))
        {
            var run = Assert.Single(
                (await client.Until("runs", runs => runs.AsArray().FirstOrDefault().Text("state") == "succeeded")).AsArray()
            )!;
            var document = await client.Document();
            Assert.Equal((expected, "schedule", document.Bytes.Length), (document.Xml, run.Text("cause"), (int)run["bytes"]!));
            Assert.True((int)run["rows"]! > 0);
        }

        Assert.Single((await Service.Part<RunHistory>().Latest()).Values.DistinctBy(run => run.Pass));
        Assert.Equal("[]", (await Acme.Get("runs")).Text);
    }

    [Fact]
    public async Task A_run_asked_for_during_another_waits_for_it_and_tidying_spares_both()
    {
        string first,
            second;
        using (Shop.CloseDoor())
        {
            first = await Acme.StartRun();
            await Eventually.True(() => Shop.Waiting > 0);
            second = await Acme.StartRun();
            await Service.Part<Tidying>().Tidy();

            Assert.Equal(second, await Acme.StartRun());
            Assert.Equal(["queued", "running"], (await Acme.Get("runs")).Json.AsArray().Select(run => run.Text("state")));
        }

        var (earlier, later) = (await Acme.Ended(first), await Acme.Ended(second));
        Assert.True((DateTime)earlier["finishedAt"]! <= (DateTime)later["startedAt"]!);
        Assert.Equal(1, (int)earlier["attempts"]!);
    }

    [Fact]
    public async Task After_an_upgrade_the_stored_document_is_served_until_its_run_has_replaced_it()
    {
        await Acme.Run();
        Shop.Database.Execute("UPDATE line SET item = 'cup' WHERE item = 'mug'");

        // Version 1 has the tables of version 2.
        await Service.Part<StateDatabase>().Write(db => StoredSettings.Set(db, StoredSettings.SchemaVersion, "1"));
        using (Shop.CloseDoor())
        {
            await Restart();
            await Eventually.True(() => Shop.Waiting > 0);
            Assert.Equal(Shop.FullOfPartner1, (await Acme.Document()).Xml);
        }

        var runs = await Acme.Until("runs", runs => runs[0].Text("state") == "succeeded");
        Assert.Equal(["upgrade", "request"], runs.AsArray().Select(run => run.Text("cause")));
        Assert.Contains("<line>cup</line>", (await Acme.Document()).Xml, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_failed_run_keeps_the_last_good_document_and_is_not_retried_if_that_cannot_help()
    {
        await Acme.Run();
        var good = await Acme.Document();
        Shop.Database.Execute("DROP TABLE line");

        Assert.Equal(1, (int)(await Acme.Run("failed"))["attempts"]!);
        Assert.Equal((good.Text, good.ETag), ((await Acme.Document()).Text, (await Acme.Document()).ETag));
        Assert.Contains("rewriter_last_run_failed{client=\"acme\"} 1", (await Operator.Get("/metrics")).Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_dropped_connection_is_retried()
    {
        string run;
        using (Shop.CloseDoor())
        {
            run = await Acme.StartRun();
            await Eventually.True(() => Shop.Waiting > 0);
            Shop.Database.Execute(
                $"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{Shop.Database.Name}' AND wait_event = 'advisory'"
            );
            await Acme.Until(run, json => (int)json["attempts"]! > 1);
        }

        Assert.Null((await Acme.Ended(run))["error"]);
        Assert.Equal(Shop.FullOfPartner1, (await Acme.Document()).Xml);
    }

    [Fact]
    public async Task A_column_that_changes_its_type_is_seen_by_the_next_run()
    {
        await Acme.Run();
        Shop.Database.Execute("ALTER TABLE line ALTER item TYPE boolean USING item = 'tea'");
        await Acme.Run();

        Assert.Contains("<line>true</line><line>false</line>", (await Acme.Document()).Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_pass_that_runs_out_of_time_fails_only_the_client_that_held_it_up()
    {
        var (slow, quick) = (
            await Operator.AddClient("slow", schedule: "@yearly"),
            await Operator.AddClient("quick", workload: "name(/*)", schedule: "@yearly")
        );
        await Restart(TestService.Quick with { RunSeconds = 3 });
        using var door = Shop.CloseDoor();
        await Service.MakeDue();

        await Service.As(quick).Until("runs", runs => runs.AsArray().FirstOrDefault().Text("state") == "succeeded");
        var failed = await Service.As(slow).Until("runs", runs => runs[0].Text("state") == "failed");
        Assert.Equal("limit", failed[0]!["error"].Text("code"));
    }

    [Fact]
    public async Task A_stop_hands_back_the_run_and_the_next_start_finishes_it()
    {
        string run;
        using (Shop.CloseDoor())
        {
            run = await Acme.StartRun();
            await Eventually.True(() => Shop.Waiting > 0);
            await Restart();
        }

        Assert.Equal(1, (int)(await Acme.Ended(run))["attempts"]!);
    }
}

public sealed class OutageTests
{
    [Fact]
    public async Task The_service_reads_a_replica_and_outlasts_a_crash_of_it_and_of_the_state()
    {
        using var primary = PostgresCluster.Start();
        using var shop = new Shop(Engine.Postgres, primary.Url);
        using var replica = primary.StartStandby();
        var source = new UriBuilder(shop.Database.Location) { Port = replica.Port }
            .Uri
            .AbsoluteUri;
        await using var service = await TestService.Start(
            TestService.OptionsFor(shop) with
            {
                Mappings = [new() { MappingFile = shop.MappingFile, Database = source }],
                State = primary.Url,
                Settings = TestService.Quick with { RetrySeconds = 1 },
            }
        );
        var client = await service.Operator.AddClient("acme", schedule: "@yearly");
        await client.Run();

        replica.Stop();
        Assert.DoesNotContain(
            $"{replica.Port}",
            (await client.Post("query", "//line")).IsProblem(ServiceUnavailable, "unavailable").Text,
            StringComparison.Ordinal
        );
        Assert.Equal(Shop.FullOfPartner1, (await client.Document()).Xml);
        primary.Stop();
        (await client.Get("runs")).IsProblem(ServiceUnavailable, "unavailable");

        primary.Resume();
        replica.Resume();
        await Eventually.Value(() => Record.ExceptionAsync(service.MakeDue), failure => failure is null);
        await Eventually.Value(
            () => client.Get("runs"),
            runs => runs.Status == OK && (runs.Json[0].Text("cause"), runs.Json[0].Text("state")) == ("schedule", "succeeded")
        );
        await Eventually.Value(() => client.Get("/healthz"), health => health.Status == OK);
    }
}
