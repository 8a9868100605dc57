using System.Globalization;
using System.Text.Json;
using Rewriter.Diagnostics;
using Rewriter.Formulas;
using Rewriter.Mappings.Json;
using Rewriter.Trees;

namespace Rewriter.Mappings.Filters;

/// <summary>Reads what <see cref="FilterWriter"/> writes. Each node that a filter carries is bound, but is nobody's child.</summary>
/// <param name="owner">The node that has the filter.</param>
/// <param name="parameters">The mapping's.</param>
/// <param name="bind">Binds a carried node below a parent, with an index that no child has.</param>
internal sealed class FilterReader(TagNode owner, ImmutableArray<Column> parameters, Func<TagNode, int, MappingNode, TagNode> bind)
{
    private ImmutableDictionary<string, TagNode> carried = ImmutableDictionary<string, TagNode>.Empty;
    private int count;

    public Formula Read(JsonElement filter)
    {
        try
        {
            return ReadFormula(PlacedJsonParser.Parse(filter.GetRawText(), "filter") with { Key = "filter" });
        }
        catch (RewriterException error) when (error.Fault == Fault.Input)
        {
            throw new RewriterException(
                error.Diagnostic with
                {
                    Place = owner.Definition.Place,
                    Message = $"In this node's filter: {error.Diagnostic.Message}",
                },
                cause: error
            );
        }
    }

    private Formula ReadFormula(PlacedJson json)
    {
        if (json.Kind is JsonTokenType.True or JsonTokenType.False)
        {
            return Logic.Of(json.AsBoolean());
        }

        return json.AsMembers() switch
        {
            [{ Key: "all" } all] => new And([.. all.AsArray().Select(ReadFormula)]),
            [{ Key: "any" } any] => new Or([.. any.AsArray().Select(ReadFormula)]),
            [{ Key: "not" } not] => new Not(ReadFormula(not)),
            [{ Key: "notNull" } column] => new NotNull(ReadColumn(column)),
            [{ Key: "holds" } holds] => ReadWhere(holds),
            _ when Members(json, "exists", "that") is [var row, var body] => Scoped(() => new Exists(Bind(row), ReadFormula(body))),
            _ when Members(json, "atLeast", "of") is [var count, var tallies] => new AtLeast(
                [.. tallies.AsArray().Select(ReadTally)],
                ReadCount(count)
            ),
            _ when Members(json, "preceded", "by", "withTies", "among", "that") is { } members => ReadPreceded(members, fromEnd: false),
            _ when Members(json, "followed", "by", "withTies", "among", "that") is { } members => ReadPreceded(members, fromEnd: true),
            _ when Members(json, "test", "left", "right", "bound") is [var relation, var left, var right, var bound] => Typed(
                json,
                new Test((Relation)relation.AsOneOf(FilterWords.Relations), ReadTerm(left), ReadTerm(right), ReadBound(bound))
            ),
            _ when Members(json, "oneOf", "left", "bound") is [var constants, var left, var bound] => Typed(
                json,
                new OneOf(ReadTerm(left), [.. constants.AsArray().Select(ReadTerm)], ReadBound(bound))
            ),
            _ => throw json.Expected("a condition with exactly the keys that docs/sources.md lists, or run 'rewrite' again"),
        };
    }

    private Tally ReadTally(PlacedJson json) =>
        Members(json, "rows", "that") is [var rows, var filter]
            ? Scoped(() => new Tally([.. rows.AsArray().Select(Bind)], ReadFormula(filter)))
            : throw json.Expected("\"rows\" and \"that\"");

    private Preceded ReadPreceded(PlacedJson[] members, bool fromEnd) =>
        Scoped(() =>
        {
            var (row, sibling) = (RowNamed(members[0].AsString()), Bind(members[3]));
            return sibling.Outer == row.Outer && sibling.Node.Rows!.Order.SequenceEqual(row.Node.Rows!.Order)
                ? new Preceded(row, sibling, ReadFormula(members[4]), ReadCount(members[1]), fromEnd, members[2].AsBoolean())
                : throw members[3].Expected("the same query as that of the row whose place is asked");
        });

    private Term ReadTerm(PlacedJson json) =>
        json.Kind == JsonTokenType.String
            ? ReadColumn(json)
            : json.AsMembers() switch
            {
                [{ Key: "text" } text] => new TextConstant(text.AsString()),
                [{ Key: "number" } number] => double.TryParse(number.AsScalar(), CultureInfo.InvariantCulture, out var value)
                    ? new NumberConstant(value)
                    : throw number.Expected("a number"),
                [{ Key: "mark" } mark] => ReadMark(mark),
                _ when Members(json, "call", "of") is [var function, var arguments] => Typed(
                    json,
                    new Call((TermFunction)function.AsOneOf(FilterWords.Functions), [.. arguments.AsArray().Select(ReadTerm)])
                ),
                _ => throw json.Expected("a column, or \"text\", \"number\", \"mark\" or \"call\""),
            };

    private WhereHolds ReadWhere(PlacedJson json)
    {
        var node = Carried(json, node => node is { Where: not null, Rows: null });
        return new(node, node.Row);
    }

    private MarkText ReadMark(PlacedJson json)
    {
        var node = Carried(json, node => node is { Definition.Mark: not null, Rows: null });
        return new(node, node.Row);
    }

    private ColumnText ReadColumn(PlacedJson json)
    {
        var reference = ColumnReference.Parse(json.AsString()) ?? throw json.Expected("a column, as $x.col");
        var column = new Scope(carried.GetValueOrDefault(reference.Variable, owner), parameters).Resolve(reference, null);
        return new(column.Owner?.Row, column.Column);
    }

    private Row Bind(PlacedJson json)
    {
        var node = Carried(json, node => node is { Rows: not null, Where: null });
        carried = carried.SetItem(node.Rows!.Variable, node);
        return node.Row!;
    }

    private TagNode Carried(PlacedJson json, Func<TagNode, bool> fits)
    {
        var definition = NodeReader.ReadAlone(json.WithKeys(["under", "node"])["node"] ?? throw json.Expected("a \"node\""));
        var parent = json["under"] is { } under ? RowNamed(under.AsString()).Node : RootOf(owner);
        return
            definition is { Filter: null, Like: null, Children: [] }
            && bind(parent, -++count, definition with { Db = definition.Db ?? "" }) is var node
            && fits(node)
            ? node
            : throw json.Expected("a node with just a query, just a \"where\" or just a mark, as this place needs");
    }

    private Row RowNamed(string variable) =>
        (carried.GetValueOrDefault(variable) ?? new Scope(owner, parameters).BinderOf(variable, $"\"{variable}\"", null)).Row!;

    private T Scoped<T>(Func<T> read)
    {
        var outer = carried;
        var result = read();
        carried = outer;
        return result;
    }

    private static TagNode RootOf(TagNode node) => node.Parent is null ? node : RootOf(node.Parent);

    private static PlacedJson[]? Members(PlacedJson json, params string[] keys) =>
        json.AsMembers().Length == keys.Length && keys.All(key => json[key] is not null) ? [.. keys.Select(key => json[key]!)] : null;

    private static long ReadCount(PlacedJson json) =>
        long.TryParse(json.Text, CultureInfo.InvariantCulture, out var count) && count > 0
            ? count
            : throw json.Expected("a whole number from 1");

    private static Bound ReadBound(PlacedJson json) => (Bound)json.AsOneOf(FilterWords.Bounds);

    private static T Typed<T>(PlacedJson json, T value) =>
        value switch
        {
            Test test => test.Left.IsNumber == test.Right.IsNumber && (test.Relation.IsComparison || !test.Left.IsNumber),
            OneOf oneOf => oneOf.Constants.All(term => term is TextConstant or NumberConstant && term.IsNumber == oneOf.Term.IsNumber),
            Call call => Takes(call.Function, string.Concat(call.Arguments.Select(argument => argument.IsNumber ? 'n' : 't'))),
            _ => true,
        }
            ? value
            : throw json.Expected("operands of the types that it takes; \"number\" turns a text into a number");

    private static bool Takes(TermFunction function, string types) =>
        function switch
        {
            TermFunction.Concat => types.Length > 0 && !types.Contains('n', StringComparison.Ordinal),
            TermFunction.Substring => types is "tn" or "tnn",
            TermFunction.SubstringBefore or TermFunction.SubstringAfter => types is "tt",
            TermFunction.Translate => types is "ttt",
            TermFunction.NormalizeSpace or TermFunction.Number or TermFunction.StringLength => types is "t",
            { IsUnaryArithmetic: true } => types is "n",
            _ => types is "nn",
        };
}
