using Rewriter.Diagnostics;
using Rewriter.Navigation;
using Rewriter.Navigation.Querying;
using Rewriter.Navigation.Transforming;
using Rewriter.Publishing.Lazy;
using Rewriter.Transformation;
using Rewriter.Workloads;
using Rewriter.Workloads.Syntax;

namespace Rewriter;

public sealed partial class Publication
{
    // Reading this many rows in order costs about what planning one statement with subqueries does.
    private const int ProbeRows = 2000;

    /// <summary>Opens the full document for navigation. Nothing is read until a navigator moves.</summary>
    /// <exception cref="RewriterException">The mapping or the profile is wrong, or a database cannot be reached.</exception>
    public VirtualDocument OpenDocument(NavigationOptions? options = null, CancellationToken cancellation = default)
    {
        var pass = new Pass(this, cancellation);
        return new(pass, KeptNode.Whole(pass.Bound.Tree.Root), options ?? NavigationOptions.Default, cancellation, ownsPass: true);
    }

    /// <summary>Answers an XPath 1.0 query as the full document would, reading only what it demands.</summary>
    /// <param name="xpath">The query. It may use the mapping's prefixes, and may start with <c>declare namespace p = "uri";</c>.</param>
    /// <param name="options">A fragment to answer from, and limits.</param>
    /// <param name="cancellation">Stops the reading and the evaluation.</param>
    /// <exception cref="RewriterException">The mapping, the query or the fragment is wrong, or a database that is needed failed.</exception>
    public QueryAnswer Query(string xpath, QueryOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(xpath);
        var query = XPathQuery.Parse(xpath, Mapping.Namespaces);
        options ??= new();
        if (options.Fragment is { } file)
        {
            return QueryFragment(query, file, options, cancellation);
        }

        using var pass = new Pass(this, cancellation);
        var spent = default(ReadStatistics);

        // What wants only a first node usually finds it soon, so the rows are first just read in order. If it does not,
        // the database is left to search.
        var candidates = EarlyStop.Candidates(query.Query);
        return (candidates is null ? null : Attempt(candidates, new(PushUp: false), ProbeRows))
            ?? Attempt(candidates ?? query.Query, new(), long.MaxValue)!;

        QueryAnswer? Attempt(Query demand, RewriteOptions how, long maxRows)
        {
            var rewriting = Rewriting.Of(pass.Bound.Tree, [demand], how, cancellation);
            pass.Expect(rewriting.Root);
            using var document = new VirtualDocument(pass, rewriting.Root, options.Navigation, cancellation, maxRows: maxRows);
            try
            {
                var items = query.Answer(document.CreateNavigator(), options.MaxAnswerLength, cancellation);
                pass.Snapshots.Confirm();
                return new(items, spent + document.Statistics) { Warnings = [.. rewriting.Warnings, .. document.Warnings] };
            }
            catch (RowsSpentException)
            {
                (spent, document.Learner) = (document.OwnStatistics, null);
                return null;
            }
        }
    }

    /// <summary>Writes what an XSLT 1.0 stylesheet gives on the full document, reading only what it demands.</summary>
    /// <param name="stylesheet">One stylesheet, with any that it includes.</param>
    /// <param name="output">Gets the output, in the form and the encoding that <c>xsl:output</c> names.</param>
    /// <param name="options">The stylesheet's parameters.</param>
    /// <param name="cancellation">Stops the reading and the stylesheet.</param>
    /// <exception cref="RewriterException">The mapping or the stylesheet is wrong, or a database failed.</exception>
    public TransformResult Transform(
        Workload stylesheet,
        Stream output,
        TransformOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(stylesheet);
        ArgumentNullException.ThrowIfNull(output);
        return Transform(CompiledStylesheet.Compile(stylesheet, StaticContext.Of(Mapping)), output, options ?? new(), cancellation);
    }

    internal TransformResult Transform(
        CompiledStylesheet stylesheet,
        Stream output,
        TransformOptions options,
        CancellationToken cancellation
    )
    {
        using var pass = new Pass(this, cancellation);
        var rewriting = Rewriting.Of(pass.Bound.Tree, [stylesheet.QueryWith(options.Parameters)], null, cancellation);
        pass.Expect(rewriting.Root);
        using var document = new VirtualDocument(pass, rewriting.Root, options.Navigation, cancellation);
        var messages = new List<Diagnostic>();
        stylesheet.Run(document.CreateNavigator(), options.Parameters, output, messages.Add, cancellation);
        pass.Snapshots.Confirm();
        return new(document.Statistics, [.. rewriting.Warnings, .. document.Warnings, .. messages]);
    }

    /// <summary>The full document as a source, whose holes any later one of this mapping and these parameters can fill.</summary>
    internal PassSource OpenSource(CancellationToken cancellation, int chunkRows = 100) =>
        new(new Pass(this, cancellation), chunkRows, cancellation);
}
