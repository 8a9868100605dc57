using Rewriter.Formulas;
using Rewriter.Formulas.Reasoning;
using Rewriter.Publishing.Binding;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Statements;
using Rewriter.Publishing.Walking;
using Rewriter.Trees;

namespace Rewriter.Publishing.Planning;

/// <summary>Gathers the columns and the flags that the nodes in and below a level ask for, and decides who evaluates each condition.</summary>
internal sealed class LevelBuilder(LevelBuilder? parent, TagNode? node, BoundMapping bound, Rule rules)
{
    /// <summary>A longer union of clients' conditions costs the database more for each row than it costs to send the row.</summary>
    public const int LargestUnion = 200;

    // A condition with more parts than this is one flag, but for the subqueries that a level above can run.
    private const int LargestToSplit = 64;

    private readonly List<Column> columns = [];
    private readonly List<Formula> flags = [];
    private readonly Dictionary<Formula, Predicate> compiled = [];
    private readonly List<(Decider, Formula)> decisions = [];
    private Formula filter = Formula.True;
    private bool isFinished;

    public TagNode? Node => node;

    public int Depth { get; } = parent is null ? 0 : parent.Depth + 1;

    public int BranchCount { get; set; }

    public Slot SlotOf(BoundColumn column)
    {
        if (column.Owner != Node)
        {
            return parent!.SlotOf(column);
        }

        if (!columns.Contains(column.Column))
        {
            columns.Add(isFinished ? throw new InvalidOperationException($"{Node} was planned without {column.Column.Name}.") : column.Column);
        }

        return new(Depth, columns.IndexOf(column.Column));
    }

    /// <summary>The outermost level that knows the formula's rows, where it is therefore evaluated least often.</summary>
    public LevelBuilder HomeOf(Formula formula) =>
        parent is { isFinished: false } && !formula.Free.Contains(Node!.Row!) ? parent.HomeOf(formula) : this;

    /// <summary>Null if it is always true.</summary>
    public Predicate? Compile(Formula formula) => formula == Formula.True ? null : HomeOf(formula).CompileHere(formula);

    /// <summary>What the mapping asks of a node without a query. Its <c>where</c> may divide by what one on another database rules out.</summary>
    public Predicate? GuardOf(TagNode guarded)
    {
        var wheres = new Stack<Formula>();
        for (var outer = guarded; guarded.Where is { Facts.MayFail: true } && outer is { Rows: null }; outer = outer.Parent)
        {
            wheres.Push(outer.Where is null ? Formula.True : new WhereHolds(outer, guarded.Row));
        }

        var where = guarded.Where is null ? Formula.True : new WhereHolds(guarded, guarded.Row);
        return new And([.. wheres, guarded.Filter ?? Formula.True]) is var inTurn && wheres.Count > 1 && !CanEvaluate(inTurn)
            ? Apart(inTurn)
            : Compile(Logic.And(where, guarded.Filter ?? Formula.True));
    }

    /// <summary>Divides the clients' conditions on this level's own rows between the statement and the walker.</summary>
    /// <param name="conditions">The distinct ones.</param>
    /// <param name="hint">Holds for every row that will be written, and need not be asked, but spares reading.</param>
    /// <returns>For each condition what the walker has still to ask.</returns>
    public Dictionary<Formula, Predicate?> Divide(IReadOnlyList<Formula> conditions, Formula hint)
    {
        // What all clients want, the statement decides; unless that would run a subquery again that it has for a flag.
        var common = conditions
            .Skip(1)
            .Aggregate(Logic.Conjuncts(conditions[0]).AsEnumerable(), (both, next) => [.. both.Intersect(Logic.Conjuncts(next))])
            .Where(conjunct => Conditions.Atoms(conjunct).All(MayFilter))
            .ToHashSet();
        var rests = conditions
            .Select(condition => Logic.And(Logic.Conjuncts(condition).Where(conjunct => !common.Contains(conjunct))))
            .ToList();
        var predicates = conditions.Zip(rests).ToDictionary(pair => pair.First, pair => Compile(pair.Second));
        var union = Disjunction.Of(rests.Select(rest => Conditions.Relax(rest, MayFilter)));
        filter = Logic.And(
            common.Append(rests.Count == 1 || union.Size <= LargestUnion ? union : Formula.True).Append(Conditions.Relax(hint, MayFilter))
        );
        return predicates;
    }

    public Level Finish(PlanNode top, Predicate?[]? gates)
    {
        isFinished = true;
        var request = Node is null ? null : new RowRequest(Node) { Condition = filter, Flags = [.. flags], Columns = [.. columns] };
        var selection = request is null ? null : new Selection(request, bound, rules);
        var filters = Logic.Conjuncts(selection?.Where ?? Formula.True).Concat(Logic.Conjuncts(filter));
        return new(top, selection)
        {
            Columns = [.. columns],
            Inputs = [.. selection?.Inputs.Select(SlotOf) ?? []],
            Gates = gates,
            Decisions = [.. filters.Select(condition => (Decider.Database, condition)), .. decisions],
        };
    }

    private bool MayFilter(Formula atom) =>
        HomeOf(atom) == this && CanEvaluate(atom) && !(compiled.GetValueOrDefault(atom) is FlagPredicate && FormulaPrinter.HasUserSql(atom));

    private bool CanEvaluate(Formula formula) => Node is not null && Dependencies.IsLocal(formula, Node);

    private Predicate CompileHere(Formula formula) =>
        compiled.TryGetValue(formula, out var known) ? known : compiled[formula] = Build(formula);

    // Null where the statement had better evaluate it whole.
    private IEnumerable<Formula>? PartsOf(Formula junction)
    {
        if (junction.Size <= LargestToSplit || !CanEvaluate(junction))
        {
            return junction.Operands();
        }

        var asksAbove = junction
            .Operands()
            .ToLookup(operand => Conditions.Atoms(operand).Any(atom => HomeOf(atom) != this && FormulaPrinter.HasUserSql(atom)));
        return asksAbove.Contains(true)
            ? asksAbove[true].Append(junction is Or ? Logic.Or(asksAbove[false]) : Logic.And(asksAbove[false]))
            : null;
    }

    private Predicate Build(Formula formula)
    {
        if (formula is Constant constant)
        {
            return new ConstantPredicate(constant.Value);
        }

        if (formula is And or Or && PartsOf(formula) is { } parts)
        {
            return new Junction(parts.Select(part => HomeOf(part).CompileHere(part)), decisive: formula is Or);
        }

        if (PlainTest.Fits(formula))
        {
            decisions.Add((Decider.Walker, formula));
            return PlainTest.Of(formula, this);
        }

        if (CanEvaluate(formula))
        {
            flags.Add(formula);
            decisions.Add((Decider.Flag, formula));
            return new FlagPredicate(Depth, flags.Count - 1);
        }

        return Apart(formula);
    }

    private OutsidePredicate Apart(Formula formula)
    {
        decisions.Add((Decider.Apart, formula));
        foreach (var column in Dependencies.Columns(formula))
        {
            SlotOf(column);
        }

        return new(Depth, formula);
    }
}
