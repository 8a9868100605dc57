using Rewriter.Formulas;
using Rewriter.Publishing.Statements;
using Rewriter.Transformation;

namespace Rewriter.Publishing.Routing;

/// <summary>
/// Divides clients among passes. Those of like breadth share one, and the narrowest go first: so a client that wants one order neither
/// waits for the whole catalogue, nor has its conditions asked of every row in it.
/// </summary>
internal static class Passes
{
    private const int MostClients = 1024;

    // Each flag is computed for the rows of all the pass's clients.
    private const int MostFlags = 48;

    // Each folder with unfinished files holds a handle.
    private const int MostFolders = 64;

    // A pass's broadest client is at most this many times as broad as its narrowest; and below a few rows, all are alike.
    private const double Spread = 100;
    private const double FewRows = 10;

    // Guesses. Only their order of magnitude matters, and asking the database for each client would cost more than a pass.
    private const double FanOut = 20;
    private const double EqualityShare = 0.1;
    private const double KeyShare = 0.001;

    public static List<List<T>> Divide<T>(IReadOnlyList<T> clients, Func<T, KeptNode> rootOf, Func<T, string?> folderOf, Deferral deferral)
    {
        if (clients.Count <= 1)
        {
            return [.. clients.Select(client => new List<T> { client })];
        }

        var passes = new List<Forming<T>>();
        var needs = clients.Select(client =>
        {
            var flags = new HashSet<Formula>();
            return new Need<T>(client, Math.Max(FewRows, Rows(rootOf(client), deferral, flags)), flags, folderOf(client));
        });
        foreach (var need in needs.OrderBy(need => need.Rows))
        {
            if (passes.Find(pass => pass.Fits(need)) is not { } found)
            {
                passes.Add(found = new(need));
            }

            found.Add(need);
        }

        return passes.ConvertAll(pass => pass.Clients);
    }

    private static double Rows(KeptNode kept, Deferral deferral, HashSet<Formula> flags)
    {
        var condition = deferral.Of(kept).Condition;
        flags.UnionWith(Conditions.Atoms(condition).Where(atom => !PlainTest.Fits(atom)));
        var below =
            kept.Node.Definition.Like is not null && kept.IsWhole ? FanOut : kept.Children.Sum(child => Rows(child, deferral, flags));
        return ShareOf(condition) * (kept.Node.Rows is null ? below : FanOut * (1 + below));
    }

    private static double ShareOf(Formula formula) =>
        formula switch
        {
            And and => and.Operands.Aggregate(1.0, (share, operand) => share * ShareOf(operand)),
            Or or => Math.Min(1, or.Operands.Sum(ShareOf)),
            Test { Relation: Relation.Equal } => ShareOfOneValue(formula),
            OneOf oneOf => Math.Min(1, oneOf.Constants.Count * ShareOfOneValue(formula)),
            Exists exists => Math.Min(1, FanOut * ShareOf(exists.Body)),
            _ => 1,
        };

    private static double ShareOfOneValue(Formula test) => Conditions.PicksByKey(test) ? KeyShare : EqualityShare;

    private sealed record Need<T>(T Client, double Rows, HashSet<Formula> Flags, string? Folder)
    {
        public HashSet<Formula> Subqueries { get; } = [.. Flags.Where(FormulaPrinter.HasUserSql)];
    }

    private sealed class Forming<T>(Need<T> narrowest)
    {
        private readonly HashSet<Formula> flags = [];
        private readonly HashSet<string?> folders = [];

        public List<T> Clients { get; } = [];

        // A subquery that only some want would be run for everyone's rows, which costs more than reading those rows again.
        public bool Fits(Need<T> need) =>
            Clients.Count < MostClients
            && need.Rows <= narrowest.Rows * Spread
            && need.Subqueries.SetEquals(narrowest.Subqueries)
            && (folders.Count < MostFolders || folders.Contains(need.Folder))
            && need.Flags.Count(flag => !flags.Contains(flag)) is var more
            && (more == 0 || flags.Count + more <= MostFlags);

        public void Add(Need<T> need)
        {
            Clients.Add(need.Client);
            flags.UnionWith(need.Flags);
            folders.Add(need.Folder);
        }
    }
}
