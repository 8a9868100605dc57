using System.Reflection;
using System.Security.Cryptography;
using System.Text;
using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Navigation;
using Rewriter.Navigation.Fragments;
using Rewriter.Navigation.Querying;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Lazy;
using Rewriter.Publishing.Lazy.Gathering;
using Rewriter.Publishing.Output;
using Rewriter.Publishing.Sinks;
using Rewriter.Transformation;
using Rewriter.Trees;
using Rewriter.Workloads;

namespace Rewriter;

public sealed partial class Publication
{
    /// <summary>Writes a workload's partial document, followed by a record of what it holds and when that was read.</summary>
    /// <exception cref="RewriterException">The mapping or the workload is wrong, or the database or the stream failed.</exception>
    public GenerationResult GenerateFragment(
        Stream stream,
        Workload workload,
        FragmentOptions? options = null,
        CancellationToken cancellation = default
    ) => GenerateFragment(stream, null, workload ?? throw new ArgumentNullException(nameof(workload)), options, cancellation);

    /// <summary>Writes a fragment to a file, which appears whole or not at all. A name that ends in <c>.gz</c> compresses it.</summary>
    /// <exception cref="RewriterException">The mapping or the workload is wrong, or the database or the disk failed.</exception>
    public GenerationResult GenerateFragmentFile(
        string file,
        Workload workload,
        FragmentOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(file);
        GenerationResult? result = null;
        AtomicFile.Write(file, stream => result = GenerateFragment(stream, workload, options, cancellation));
        return result!;
    }

    /// <summary>With a <paramref name="document"/> stream, that gets the document alone, from the same reading.</summary>
    internal GenerationResult GenerateFragment(
        Stream stream,
        Stream? document,
        Workload workload,
        FragmentOptions? options,
        CancellationToken cancellation
    )
    {
        var (forClient, part) = (options?.ForClient ?? false, new FragmentPart(Purpose.Of(workload, Mapping), DateTimeOffset.UtcNow, []));
        using var pass = new Pass(this, cancellation);
        using var stamps = new RowStamps(showsOrder: !forClient);
        using var summed = new SummingStream(stream) { Copy = document };
        var result = Succeeded(Publish([new("", workload, summed) { Outline = stamps }], pass, GenerationOptions.Default, cancellation)[0]);
        summed.Copy = null;
        FragmentFile.Finish(new(OriginOf(forClient ? null : pass.Bound.Tree), [part]), summed, stamps.CopyTo, cancellation);
        return result with { Bytes = summed.Length };
    }

    private static QueryAnswer AnswerFrom(FragmentPart part, XPathQuery query, QueryOptions options, CancellationToken cancellation)
    {
        using var buffer = new DocumentBuffer(part, new() { MaxBytes = long.MaxValue, Prefetch = false }, cancellation);
        return new(query.Answer(buffer.CreateNavigator(), options.MaxAnswerLength, cancellation)) { AsOf = part.Read };
    }

    // Under a new origin, a part that another analysis chose still answers its own queries, but nothing may be inferred from it.
    private static FragmentPart Inherited(FragmentPart part) => part with { Purpose = part.Purpose with { IsPartial = true } };

    private static string Digest(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, 16);

    private FragmentOrigin OriginOf(TaggingTree? tree) =>
        new(
            Digest(MappingWriter.Write(Mapping) + Sources.Definitions),
            Digest(
                string.Join(
                    '\0',
                    ParameterValue.Of(Mapping, Options.Parameters).Values.OrderBy(value => value.Column.Ordinal).Select(value => value.Text)
                )
            ),
            typeof(Rewriting).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion,
            tree?.Descriptions.ToJson()
        );

    private QueryAnswer QueryFragment(XPathQuery query, string file, QueryOptions options, CancellationToken cancellation)
    {
        var (fragment, now, wanted) = (FragmentFile.Read(file), DateTimeOffset.UtcNow, OriginOf(null));
        fragment.Origin.Require(wanted, file);
        var usable = fragment.Parts.Where(part => !(now - part.Read >= options.MaxAge)).OrderByDescending(part => part.Read).ToList();

        // What a part holds is worked out from its workload, which another release may analyse otherwise.
        var isUnderstood = fragment.Origin.Release == wanted.Release;
        var offline =
            isUnderstood && fragment.Origin.Columns is { } columns
                ? new Gatherer(TreeBinder.Bind(Mapping, Descriptions.FromJson(columns)), query, cancellation)
                : null;
        if (usable.Find(part => part.Purpose.Parse(Mapping).Any(query.Is) || offline?.IsAnsweredBy(part) == true) is { } enough)
        {
            return AnswerFrom(enough, query, options, cancellation) with { Warnings = offline?.Asked.Warnings ?? [] };
        }

        using var pass = new Pass(this, cancellation);
        var origin = OriginOf(fragment.Origin.Columns is null ? null : pass.Bound.Tree);
        using var stamps = new RowStamps(showsOrder: origin.Columns is not null);
        var gatherer = new Gatherer(pass.Bound.Tree, query, cancellation);
        var (isCurrent, sources) = (origin == fragment.Origin, new List<DatabaseSource>());
        var gathered = gatherer.Gather(isCurrent ? usable : [], now, Open);
        sources.ForEach(source => source.Dispose());
        pass.Snapshots.Confirm();
        if (options.Save)
        {
            var saved = new Fragment(origin, gatherer.Add(isCurrent ? fragment.Parts : [.. fragment.Parts.Select(Inherited)], gathered));
            AtomicFile.Write(file, stream => FragmentFile.Write(saved, stream, cancellation));
        }

        return AnswerFrom(gathered, query, options, cancellation) with
        {
            Statistics = sources.Aggregate(pass.Sources.Statistics, (sum, source) => sum + source.Statistics),
            Warnings = [.. gatherer.Asked.Warnings, .. sources[^1].Warnings, .. pass.Warnings],
        };

        DatabaseSource Open(KeptNode root)
        {
            pass.Expect(root);
            sources.Add(new(pass.Bound, pass.Snapshots, root, new() { Hooks = pass.Hooks, Stamps = stamps }, cancellation));
            return sources[^1];
        }
    }
}
