using Rewriter.Diagnostics;

namespace Rewriter.Mappings;

/// <summary>Finds <c>WHERE name = '$x.name'</c>, which is valid, matches nothing, and is seldom what was meant.</summary>
internal static class QuotedReferences
{
    public static IEnumerable<Diagnostic> In(Mapping mapping) => In(mapping.Root, [ColumnReference.Parameters]);

    /// <summary>The warning about the reference that a database's complaint quotes, as it does when that is no number.</summary>
    public static Diagnostic? Behind(Diagnostic complaint, Mapping mapping) =>
        In(mapping)
            .FirstOrDefault(warning =>
                complaint.Message.Split('"').Any(quoted => warning.Message.Contains($" {quoted} is", StringComparison.Ordinal))
            );

    private static IEnumerable<Diagnostic> In(MappingNode node, ImmutableHashSet<string> variables) =>
        (node.Query?.Quoted ?? [])
            .Where(reference => variables.Contains(reference.Variable))
            .Select(reference => new Diagnostic(
                "quoted-reference",
                reference.Place,
                $"Inside quotes, {reference} is plain text.",
                $"For its value, take it out of them: = {reference}, or LIKE '%' || {reference} || '%'."
            ))
            .Concat(node.Children.SelectMany(child => In(child, node.For is null ? variables : variables.Add(node.For))));
}
