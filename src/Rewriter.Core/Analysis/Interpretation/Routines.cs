using Rewriter.Analysis.Normalization;
using Rewriter.Analysis.Selections;
using Rewriter.Trees;
using Rewriter.Workloads.Syntax;

namespace Rewriter.Analysis.Interpretation;

/// <summary>
/// Templates, modes and functions. A call is followed into its body with all that is known at the call. One that comes round to the
/// same node again is widened instead: its body is analysed once for all instances of its context node and of its arguments' nodes.
/// </summary>
internal sealed class Routines(Analyzer analyzer)
{
    // Without a limit, templates that each apply templates in several places would be followed exponentially often.
    private const int MostVisits = 24;

    private readonly Dictionary<Call, int> visits = [];
    private readonly Dictionary<string, Binding> globals = [];
    private readonly HashSet<string> widened = [];

    public Binding? Find(string variable, Scope scope)
    {
        if (scope.Variables.TryGetValue(variable, out var binding) || globals.TryGetValue(variable, out binding))
        {
            return binding;
        }

        return analyzer.Query.Globals.TryGetValue(variable, out var expr)
            ? globals[variable] = Binding.To(expr, Scope.AtDocument(analyzer))
            : null;
    }

    public Value Invoke(Invoke invoke, Scope scope)
    {
        analyzer.Budget.Spend(invoke.Arguments.Count);
        var arguments = (invoke.Forwards ? scope.Arguments : scope.Arguments.Clear()).SetItems(
            invoke.Arguments.Select(argument => KeyValuePair.Create(argument.Key, Binding.To(argument.Value, scope).Seen(scope)))
        );
        var call = new Call(invoke.Routine, scope.Focus.Node, scope.Focus.Part);
        return scope.Calls.Contains(call) || (visits[call] = visits.GetValueOrDefault(call) + 1) > MostVisits
            ? new Derived(
                scope.Copy,
                scope.Made(Truth.Unknown, Part.Lost),
                Evaluator.Fragile(scope, guard => Widen(invoke, arguments, scope, guard))
            )
            : Enter(call, arguments, scope);
    }

    private static string Signature(Cursor cursor) => $"{cursor.Node.Id} {cursor.Part}";

    // The same node of the tree, in any of its rows.
    private Match Anywhere(Cursor cursor, int copy)
    {
        var found =
            cursor.IsInDocument && cursor.Part != Part.Document
                ? Axes.Reach(Cursor.Document(analyzer.Horizon.Root), cursor.Node, copy)
                : new(cursor, Truth.True);
        return new(found.At with { Part = cursor.Part, Path = null, Passed = NodeTest.AnyNode }, found.When.AtMost);
    }

    private Value Enter(Call call, ImmutableDictionary<string, Binding> arguments, Scope caller)
    {
        var routine = analyzer.Query.Routines[call.Routine];
        analyzer.Budget.Spend(routine.Parameters.Length);
        var scope = caller with { Variables = caller.Variables.Clear(), Arguments = arguments, Calls = caller.Calls.Push(call) };
        foreach (var (name, otherwise) in routine.Parameters)
        {
            scope = scope.With(name, arguments.GetValueOrDefault(name) ?? Binding.To(otherwise, scope).Seen(scope));
        }

        return Evaluator.Evaluate(routine.Body, scope);
    }

    private void Widen(Invoke invoke, ImmutableDictionary<string, Binding> arguments, Scope caller, Guard guard)
    {
        caller.Positions?.Demand(guard);
        var nodes = new SortedDictionary<string, List<Cursor>>(StringComparer.Ordinal);
        foreach (var (name, binding) in arguments.OrderBy(argument => argument.Key, StringComparer.Ordinal))
        {
            var items = Conversions.ToSelection(binding.In(caller), caller);
            items.Read(guard, Extent.Bare);
            nodes[name] = [.. items.Matches.Select(item => item.At).DistinctBy(Signature).OrderBy(Signature, StringComparer.Ordinal)];
        }

        var given = nodes.Select(argument => $"{argument.Key}={string.Join(',', argument.Value.Select(Signature))}");
        if (!widened.Add($"{invoke.Routine} {Signature(caller.Focus)} {string.Join(';', given)}"))
        {
            return;
        }

        analyzer.Findings.Widened(invoke);
        analyzer.Later(() =>
        {
            var top = Scope.AtDocument(analyzer);
            var focus = Anywhere(caller.Focus, top.Copy).At;
            var scope = top.Holding(focus) with { Focus = focus };
            var anywhere = nodes.ToImmutableDictionary(
                argument => argument.Key,
                argument => new Binding(copy => new Found(copy, argument.Value.Select(at => Anywhere(at, copy)), isOrdered: false))
            );
            Enter(new(invoke.Routine, focus.Node, focus.Part), anywhere, scope).Read(scope.Standing);
        });
    }

    internal sealed record Call(string Routine, TagNode Node, Part Part);
}
