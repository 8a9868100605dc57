namespace Rewriter.Formulas;

/// <summary>Ways to look into a formula and to rebuild it.</summary>
internal static class Traversal
{
    /// <summary>The formulas directly inside this one.</summary>
    public static IEnumerable<Formula> Operands(this Formula formula) =>
        formula switch
        {
            And and => and.Operands,
            Or or => or.Operands,
            Not not => [not.Operand],
            Exists exists => [exists.Body],
            AtLeast atLeast => atLeast.Tallies.Select(tally => tally.Filter),
            Preceded preceded => [preceded.Filter],
            _ => [],
        };

    /// <summary>This formula and all inside it.</summary>
    public static IEnumerable<Formula> Parts(this Formula formula) => formula.Operands().SelectMany(Parts).Prepend(formula);

    /// <summary>The rows that a subquery ranges over; none for any other formula.</summary>
    public static IEnumerable<Row> Bound(this Formula formula) =>
        formula switch
        {
            Exists exists => [exists.Row],
            AtLeast atLeast => atLeast.Tallies.SelectMany(tally => tally.Rows),
            Preceded preceded => [preceded.Sibling],
            _ => [],
        };

    /// <summary>Every term in an atom, nested ones too.</summary>
    public static IEnumerable<Term> Terms(this Formula atom) =>
        atom switch
        {
            Test test => test.Left.Parts.Concat(test.Right.Parts),
            OneOf oneOf => oneOf.Term.Parts,
            NotNull notNull => [notNull.Column],
            _ => [],
        };

    /// <summary>
    /// A formula that this one implies, without the atoms and subqueries that <paramref name="keep"/> rejects.
    /// A subquery that it accepts is weakened inside in the same way.
    /// </summary>
    public static Formula Weaken(this Formula formula, Func<Formula, bool> keep) => formula.Weaken((part, _) => keep(part));

    /// <summary>The same, where the choice also depends on the subqueries around a part, innermost first.</summary>
    public static Formula Weaken(this Formula formula, Func<Formula, ImmutableStack<Formula>, bool> keep) =>
        Approximate(formula, keep, Formula.True, []);

    /// <summary>
    /// The formula with each free row renamed. A row that is not listed follows the rows around it. Bound rows get the lowest copy that
    /// captures nothing, so formulas that differ only in such names become equal.
    /// </summary>
    public static Formula Rename(this Formula formula, ImmutableDictionary<Row, Row> names)
    {
        Effort.Add(4);
        return formula switch
        {
            Constant => formula,
            And and => new And([.. and.Operands.Select(operand => operand.Rename(names))]),
            Or or => new Or([.. or.Operands.Select(operand => operand.Rename(names))]),
            Not not => new Not(not.Operand.Rename(names)),
            Exists exists => Bind(exists.Row, formula, ref names) is var row ? new Exists(row, exists.Body.Rename(names)) : formula,
            AtLeast atLeast => new AtLeast([.. atLeast.Tallies.Select(tally => Rename(tally, formula, names))], atLeast.Count),
            Preceded preceded => Rename(preceded, names),
            WhereHolds where => new WhereHolds(where.Node, where.Scope?.Rename(names)),
            NotNull notNull => new NotNull((ColumnText)notNull.Column.Rename(names)),
            Test test => new Test(test.Relation, test.Left.Rename(names), test.Right.Rename(names), test.Bound),
            OneOf oneOf => new OneOf(oneOf.Term.Rename(names), oneOf.Constants, oneOf.Bound),
            _ => throw new ArgumentOutOfRangeException(nameof(formula)),
        };
    }

    public static Term Rename(this Term term, ImmutableDictionary<Row, Row> names) =>
        term switch
        {
            ColumnText text => new ColumnText(text.Row?.Rename(names), text.Column),
            MarkText mark => new MarkText(mark.Node, mark.Scope?.Rename(names)),
            Call call => new Call(call.Function, [.. call.Arguments.Select(argument => argument.Rename(names))]),
            _ => term,
        };

    public static Row Rename(this Row row, ImmutableDictionary<Row, Row> names) =>
        names.TryGetValue(row, out var renamed) ? renamed
        : row.Outer?.Rename(names) is var outer && ReferenceEquals(outer, row.Outer) ? row
        : new Row(row.Node, outer, row.Copy);

    /// <summary>Renames each row on one chain to the row of the same node on another.</summary>
    public static ImmutableDictionary<Row, Row> Onto(this Row? from, Row? to) =>
        (from?.Chain ?? [])
            .Zip(to?.Chain ?? [])
            .Where(pair => pair.First != pair.Second)
            .ToImmutableDictionary(pair => pair.First, pair => pair.Second);

    private static Tally Rename(Tally tally, Formula whole, ImmutableDictionary<Row, Row> names)
    {
        var rows = new List<Row>();
        foreach (var row in tally.Rows)
        {
            rows.Add(Bind(row, whole, ref names));
        }

        return new Tally([.. rows], tally.Filter.Rename(names));
    }

    private static Preceded Rename(Preceded preceded, ImmutableDictionary<Row, Row> names)
    {
        var row = preceded.Row.Rename(names);
        var sibling = Bind(preceded.Sibling, preceded, ref names);
        return preceded with { Row = row, Sibling = sibling, Filter = preceded.Filter.Rename(names) };
    }

    private static Row Bind(Row row, Formula binder, ref ImmutableDictionary<Row, Row> names)
    {
        var outside = names;
        var taken = binder.Free.Where(free => free.Node == row.Node).Select(free => free.Rename(outside)).ToList();
        var renamed = new Row(row.Node, row.Outer?.Rename(names));
        while (taken.Contains(renamed))
        {
            renamed = new Row(row.Node, renamed.Outer, renamed.Copy + 1);
        }

        names = names.SetItem(row, renamed);
        return renamed;
    }

    private static Formula Approximate(
        Formula formula,
        Func<Formula, ImmutableStack<Formula>, bool> keep,
        Formula instead,
        ImmutableStack<Formula> around
    )
    {
        Formula Beside(Formula operand) => Approximate(operand, keep, instead, around);
        Formula Inside(Formula operand) => Approximate(operand, keep, instead, around.Push(formula));

        return formula switch
        {
            Constant => formula,
            And and => Logic.And(and.Operands.Select(Beside)),
            Or or => Logic.Or(or.Operands.Select(Beside)),
            Not not => Logic.Not(Approximate(not.Operand, keep, Logic.Not(instead), around)),
            _ when !keep(formula, around) => instead,
            Exists exists => Logic.Exists(exists.Row, Inside(exists.Body)),
            AtLeast atLeast => Logic.AtLeast(atLeast.Tallies.Select(tally => tally with { Filter = Inside(tally.Filter) }), atLeast.Count),
            Preceded preceded => Inside(preceded.Filter) is var filter && filter == Formula.False
                ? filter
                : preceded with
                {
                    Filter = filter,
                },
            _ => formula,
        };
    }
}
