using Rewriter.Diagnostics;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Workloads;

/// <summary>Whose rules apply to comparisons and conversions.</summary>
internal enum Language
{
    /// <summary>XPath 1.0 and XSLT 1.0.</summary>
    XPath1,

    /// <summary>XQuery, and XSLT from 2.0.</summary>
    XPath2,
}

/// <summary>One line of XPath, one stylesheet or one XQuery module, evaluated at the document node.</summary>
/// <param name="Place">Where it stands.</param>
/// <param name="Text">The XPath line without its declarations, or else the file's name.</param>
/// <param name="Language">Whose rules apply.</param>
/// <param name="Body">What gives its answer.</param>
internal sealed record Query(Place Place, string Text, Language Language, Expr Body)
{
    /// <summary>The prefixes that an engine must know to run an XPath line.</summary>
    public ImmutableDictionary<string, string> Prefixes { get; init; } = ImmutableDictionary<string, string>.Empty;

    /// <summary>The file that it comes from.</summary>
    public WorkloadFile? File { get; init; }

    /// <summary>Functions, templates and modes, by name.</summary>
    public ImmutableDictionary<string, Routine> Routines { get; init; } = ImmutableDictionary<string, Routine>.Empty;

    /// <summary>Variables that every routine sees, evaluated at the document node.</summary>
    public ImmutableDictionary<string, Expr> Globals { get; init; } = ImmutableDictionary<string, Expr>.Empty;

    /// <summary>Whether its engine may drop text that is all white space.</summary>
    public bool StripsSpace { get; init; }

    /// <summary>Whether it compares strings by anything but code points.</summary>
    public bool HasCollation { get; init; }

    /// <summary>Its size in steps, operators, literals and instructions.</summary>
    public int Parts =>
        Routines
            .Values.SelectMany(routine => routine.Parameters.Select(parameter => parameter.Default).Append(routine.Body))
            .Concat(Globals.Values)
            .Append(Body)
            .Sum(expr => expr.Parts().Count());
}

/// <summary>A default may use the parameters before it.</summary>
internal sealed record Routine(ImmutableArray<(string Name, Expr Default)> Parameters, Expr Body);
