using System.Text;
using Rewriter.Mappings;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Output;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Tagging;
using Rewriter.Transformation;
using Rewriter.Workloads;

namespace Rewriter.Publishing.Tests.Providers;

/// <summary>The way from a location and a mapping to a document, for tests of what lies at its beginning.</summary>
internal static class Publish
{
    /// <summary>A mapping that gives <c>&lt;v&gt;</c> for the column <c>v</c> of each row.</summary>
    public static string Values(string query) =>
        $$"""
            { "version": 1, "root": { "element": "r", "children": [
              { "element": "v", "for": "x", "query": {{System.Text.Json.JsonSerializer.Serialize(query)}}, "value": "$x.v" } ] } }
            """;

    public static string Text(string location, string mapping, params string[] workload)
    {
        using var databases = Databases.Of(location);
        return Text(BoundMapping.Bind(MappingReader.Read(mapping, "mapping.json"), databases), workload);
    }

    /// <summary>The document without its XML declaration.</summary>
    public static string Text(BoundMapping bound, params string[] workload)
    {
        using var stream = new MemoryStream();
        To(Destination.Stream(stream), bound, workload);
        var text = Encoding.UTF8.GetString(stream.GetBuffer(), 0, (int)stream.Length);
        return text[(text.StartsWith("<?xml", StringComparison.Ordinal) ? text.IndexOf('>', StringComparison.Ordinal) + 1 : 0)..].Trim();
    }

    public static void To(Destination destination, BoundMapping bound, string[] workload, CancellationToken cancellation = default)
    {
        var root =
            workload.Length == 0
                ? KeptNode.Whole(bound.Tree.Root)
                : Rewriting.Of(bound.Tree, Workload.FromXPath(workload), null, cancellation).Root;
        using var snapshots = new Snapshots(bound.Databases, cancellation);
        if (Generator.Run(bound, snapshots, [new(root, destination)], new(), null, cancellation)[0].Failure is { } failure)
        {
            throw failure;
        }
    }

    /// <summary>Starts work that will block, and returns when a statement of Rewriter's waits for a lock or sleeps.</summary>
    public static Task<T> UntilBlocked<T>(string location, Func<T> work)
    {
        var running = Task.Factory.StartNew(work, TaskCreationOptions.LongRunning);
        WaitFor(location, "wait_event_type IN ('Lock', 'Timeout')", () => running.IsCompleted);
        return running;
    }

    public static void WaitFor(string location, string activity, Func<bool> givesUp) =>
        Until(() =>
            givesUp()
            || Testing.TestDatabase.Execute(
                location,
                $"SELECT EXISTS (SELECT FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'rewriter' AND {activity})"
            )
                is true
        );

    public static void Until(Func<bool> condition)
    {
        for (var deadline = DateTime.UtcNow.AddMinutes(3); !condition(); Thread.Sleep(20))
        {
            Assert.True(DateTime.UtcNow < deadline, "What the test waited for did not happen.");
        }
    }
}
