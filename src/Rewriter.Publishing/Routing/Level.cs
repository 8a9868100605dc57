using Rewriter.Formulas;
using Rewriter.Formulas.Reasoning;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Reading;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Routing;

/// <summary>
/// A node with a query, as one pass reads it; or the document, which has one empty row. It gathers the columns and flags that the nodes
/// below ask for, and is then sealed into a request.
/// </summary>
internal sealed class Level
{
    /// <summary>A longer union of clients' conditions costs the database more for each row than it costs to send the row.</summary>
    public const int LargestUnion = 200;

    // A condition with more parts than this is one flag, but for the subqueries that a level above can run.
    private const int LargestToSplit = 64;

    private readonly List<Column> columns = [];
    private readonly List<Formula> flags = [];
    private readonly Dictionary<Formula, Predicate> compiled = [];

    public Level(ReadSession session) => (Session, Reader) = (session, new NodeReader(session));

    public Level(Level parent, TagNode node) =>
        (Session, Reader, Parent, Node, Depth) = (parent.Session, parent.Reader, parent, node, parent.Depth + 1);

    public ReadSession Session { get; }

    public NodeReader Reader { get; }

    public Level? Parent { get; }

    public TagNode? Node { get; }

    public int Depth { get; }

    public List<Column> Columns => columns;

    /// <summary>The nodes with queries that are read under its rows.</summary>
    public List<SharedNode> Branches { get; } = [];

    /// <summary>Once sealed, what reads its rows.</summary>
    public NodeScan? Scan { get; private set; }

    /// <summary>Once sealed, where the scan's inputs are.</summary>
    public Slot[] Inputs { get; private set; } = [];

    /// <summary>Whether a statement at or below this level reads a whole table for each batch.</summary>
    public bool WantsLargeBatches { get; set; }

    public Slot SlotOf(BoundColumn column)
    {
        if (column.Owner != Node)
        {
            return Parent!.SlotOf(column);
        }

        if (!columns.Contains(column.Column))
        {
            columns.Add(
                Scan is null
                    ? column.Column
                    : throw new InvalidOperationException($"{Node} is already being read without {column.Column.Name}.")
            );
        }

        return new(Depth, columns.IndexOf(column.Column));
    }

    /// <summary>The outermost level that knows the formula's rows, where it is therefore evaluated least often.</summary>
    public Level HomeOf(Formula formula) => Parent is { Scan: null } && !formula.Free.Contains(Node!.Row!) ? Parent.HomeOf(formula) : this;

    /// <summary>Null if it is always true.</summary>
    public Predicate? Compile(Formula formula) => formula == Formula.True ? null : HomeOf(formula).CompileHere(formula);

    /// <summary>Divides the clients' conditions on this level's own rows between the statement and routing.</summary>
    /// <param name="conditions">The distinct ones.</param>
    /// <param name="hint">Holds for every row that will be written, and need not be asked, but spares reading.</param>
    /// <returns>For each condition what routing has still to ask.</returns>
    public Dictionary<Formula, Predicate?> Seal(IReadOnlyList<Formula> conditions, Formula hint)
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
        var filter = Logic.And(
            common.Append(rests.Count == 1 || union.Size <= LargestUnion ? union : Formula.True).Append(Conditions.Relax(hint, MayFilter))
        );

        var scan = new NodeScan(
            Session,
            new RowRequest(Node!)
            {
                Condition = filter,
                Flags = flags,
                Columns = columns,
            }
        );
        (Inputs, Scan) = ([.. scan.Selection.Inputs.Select(SlotOf)], scan);
        return predicates;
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
            return PlainTest.Of(formula, this);
        }

        if (CanEvaluate(formula))
        {
            flags.Add(formula);
            return new FlagPredicate(this, flags.Count - 1);
        }

        foreach (var column in Dependencies.Columns(formula))
        {
            SlotOf(column);
        }

        return new OutsidePredicate(this, formula);
    }
}
