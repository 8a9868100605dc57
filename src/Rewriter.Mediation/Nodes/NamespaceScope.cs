namespace Rewriter.Mediation.Nodes;

/// <summary>A scope lists the namespaces in force at an element as a navigator does: from the last declaration to the first.</summary>
internal static class NamespaceScope
{
    /// <summary>What an element must declare to have its scope inside the outer one, from the first to the last.</summary>
    public static ImmutableArray<(string Prefix, string Uri)> Declarations(
        ImmutableArray<(string Prefix, string Uri)> scope,
        ImmutableArray<(string Prefix, string Uri)> outer
    ) => scope.IsEmpty && outer.IsEmpty ? [] : Differences(scope, outer);

    private static ImmutableArray<(string, string)> Differences(
        ImmutableArray<(string Prefix, string Uri)> scope,
        ImmutableArray<(string Prefix, string Uri)> outer
    )
    {
        var declared = scope.Reverse().Where(space => !outer.Contains(space)).ToImmutableArray();
        return outer.Any(space => space.Prefix.Length == 0) && !scope.Any(space => space.Prefix.Length == 0)
            ? declared.Add(("", ""))
            : declared;
    }
}
