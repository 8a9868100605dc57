using Rewriter.Diagnostics;
using Rewriter.Publishing.Providers;
using Rewriter.Publishing.Scaffolding;

namespace Rewriter;

public sealed partial class Publication
{
    /// <summary>A first mapping, as JSON, from a database's tables, views and foreign keys.</summary>
    /// <param name="database">A <c>postgresql://</c> URL, an Npgsql connection string or a SQLite file.</param>
    /// <param name="root">The table whose rows stand at the top, with all that refers to them below; null for every table.</param>
    /// <param name="tables">The tables to use, each as <c>name</c>, <c>schema.name</c> or <c>schema.*</c>; null for all.</param>
    /// <param name="onWarning">Is told what was left out.</param>
    /// <param name="cancellation">Stops it.</param>
    /// <exception cref="RewriterException">The database cannot be read, or has no such table.</exception>
    public static string Scaffold(
        string database,
        string? root = null,
        IEnumerable<string>? tables = null,
        Action<Diagnostic>? onWarning = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(database);
        using var opened = Provider.Open(database);
        var warnings = new List<Diagnostic>();
        var mapping = Scaffolder.Write(opened, root, [.. tables ?? []], warnings, cancellation);
        warnings.ForEach(warning => onWarning?.Invoke(warning));
        return mapping;
    }

    /// <summary>The XML Schema that the full document and every partial one satisfy.</summary>
    /// <exception cref="RewriterException">The mapping does not suit its databases, or they cannot be read.</exception>
    public string Schema(CancellationToken cancellation = default) => XsdWriter.Write(Bind(cancellation).Tree);
}
