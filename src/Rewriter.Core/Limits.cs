using System.Globalization;
using Rewriter.Diagnostics;

namespace Rewriter;

/// <summary>Every limit on input. docs/limits.md has the same table.</summary>
internal static class Limits
{
    /// <summary>A rewritten mapping repeats a workload's literals on many nodes, so this is well above <see cref="WorkloadCharacters"/>.</summary>
    public const int FileBytes = 128 << 20;

    public const int MappingNodes = 100_000;

    public const int MappingDepth = 256;

    /// <summary>The greatest <c>maxDepth</c>.</summary>
    public const int RecursionDepth = 200;

    /// <summary>Two levels for each node, and room below the deepest for a filter.</summary>
    public const int JsonDepth = 1_000;

    public const int WorkloadFiles = 10_000;

    public const int WorkloadCharacters = 16 << 20;

    public const int WorkloadQueries = 100_000;

    /// <summary>Steps, operators, literals and instructions in one line of XPath, one stylesheet or one module.</summary>
    public const int QueryParts = 1_000_000;

    /// <summary>A workload may have <see cref="QueryParts"/>, and this many more for each of its characters.</summary>
    public const int PartsForCharacter = 2;

    /// <summary>What the entities of one stylesheet may expand to, beyond <see cref="EntityGrowth"/> times its length.</summary>
    public const int EntityCharacters = 100_000;

    public const int EntityGrowth = 10;

    /// <summary>The analysis of one query, and what each of its parts adds, up to <see cref="WorkloadSteps"/>.</summary>
    public const int QuerySteps = 1_000_000;

    public const int QueryStepsForPart = 1_000;

    /// <summary>The analysis of a workload, what each of its parts adds, and what a part adds for each element of the mapping.</summary>
    public const int WorkloadSteps = 4_000_000;

    public const int WorkloadStepsForPart = 100;

    public const int WorkloadStepsForPartAndElement = 16;

    /// <summary>The strings that one function of constants takes. Past this its result counts as unknown.</summary>
    public const int FoldedCharacters = 10_000;

    /// <summary>Files that one stylesheet or module includes or imports, each counted as often as it is.</summary>
    public const int Modules = 1_000;

    /// <summary>The text of those files, counted in the same way, for a whole workload.</summary>
    public const int IncludedCharacters = 64 << 20;

    /// <summary>Brackets, calls, clauses and instructions inside one another.</summary>
    public const int Nesting = 100;

    /// <summary>The same, with each step of a path, each operator in a chain and each variable counted as a level too.</summary>
    public const int ExpressionDepth = 400;

    /// <summary>The files of a split document: as many as a sitemap index may list.</summary>
    public const int Parts = 50_000;

    public const int ViewWords = 2_000;

    public const int ViewAlternatives = 64;

    /// <summary>Each has a bit in a <see cref="ulong"/>.</summary>
    public const int PathLabels = 64;

    /// <summary>The alternatives of one query on a source. One that has more is given the whole source.</summary>
    public const int SourcePaths = 256;

    /// <summary>The bindings, and the values, on the left of a view's join. Past this the values are not passed on.</summary>
    public const int JoinValues = 200;

    public const int JoinValueLength = 200;

    /// <summary>Elements inside one another, in an XML file or in a site's reply.</summary>
    public const int SourceDepth = 500;

    /// <summary>A larger XML file is streamed for each mount whose <c>select</c> allows that.</summary>
    public const int HeldFileBytes = 16 << 20;

    /// <summary>Sites that one request passes through.</summary>
    public const int SiteHops = 16;

    public const int ReplyBytes = 1 << 30;

    /// <summary>What a Word or Excel file, or one stream of a PDF, unpacks to.</summary>
    public const int UnpackedBytes = 256 << 20;

    /// <summary>The default for the memory that open base documents hold together.</summary>
    public const int OpenBaseDocumentBytes = 512 << 20;

    /// <summary>Elements inside one another, in a Sixml file or a base document.</summary>
    public const int MarkupDepth = 500;

    public const int MarkFieldLength = 2_000;

    public const int MarkedCells = 1_000_000;

    public const int BrokenMarkWarnings = 100;

    /// <summary>This and the six after it are the service's defaults, which <c>serve --set</c> changes.</summary>
    public const int RequestBodyBytes = 4 << 20;

    public const int ServedAnswerBytes = 16 << 20;

    public const int GatheredBytes = 1 << 30;

    public const int QuerySeconds = 30;

    public const int GatherSeconds = 300;

    public const int RunSeconds = 3_600;

    public const int RequestsPerSecond = 200;

    /// <summary>One caller's queries that may wait for a slot.</summary>
    public const int WaitingQueries = 16;

    /// <summary>One client's requests that are under way, beside its running queries: those with a body, and the others.</summary>
    public const int UploadsAtOnce = 24;

    public const int RequestsAtOnce = 200;

    /// <summary>A hole's id stands in the URL, and carries its ancestors' values.</summary>
    public const int RequestLineBytes = 256 << 10;

    /// <summary>More that are due together take further passes.</summary>
    public const int ClientsInServicePass = 2_000;

    /// <summary>The partial documents in one fragment. Saving another drops the oldest gathered one.</summary>
    public const int FragmentParts = 32;

    /// <summary>The refusal of input that has more than <paramref name="limit"/> of <paramref name="what"/>.</summary>
    public static RewriterException Exceeded(Place? place, int limit, string what, string remedy) =>
        new("limit", place, string.Create(CultureInfo.InvariantCulture, $"The limit of {limit:N0} {what} is passed."), remedy);
}
