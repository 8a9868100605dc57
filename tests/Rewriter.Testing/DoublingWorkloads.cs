using System.Globalization;

namespace Rewriter.Testing;

/// <summary>Short workloads on <c>/polist/po</c> in which something doubles at each step.</summary>
internal static class DoublingWorkloads
{
    // In each, # is the expression of the step before.
    private static readonly string[] Strings = ["concat(#, #)", "translate(#, #, 'x')", "substring-before(#, #)", "concat(#, status, #)"];
    private static readonly string[] Numbers = ["# + #", "# * #", "string-length(concat(#, #))", "count(../po[status = #]) + #"];
    private static readonly string[] Tests =
    [
        "# = #",
        "# and not(#)",
        "(# or status = 'N') and (# or customer = 'N')",
        "# != (status = 'N')",
    ];

    private static readonly string[] Nodes =
    [
        "# | #",
        "#[status = 'N'] | #[customer = 'N']",
        "#[. = #]",
        "#[not(#)]",
        "(# | #/..)/*",
        "#[count(#) > N]",
        "#[N] | #[last()]",
        "#/following-sibling::* | #/preceding-sibling::*",
        "#//* | #/ancestor::*",
    ];

    private static readonly string[] Later =
    [
        "(#, #)",
        "if (#) then # else #",
        "for $i in # return #",
        "<a>{#}{#}</a>",
        "some $i in # satisfies # = $i",
        "# except #",
        "for $i in # order by # return $i",
    ];

    // These nest in one line, which has no variables.
    private static readonly string[] Wrappers =
    [
        "# = status",
        "# != (customer = 'N')",
        "# < status",
        "# < N = orderline/quantity",
        "boolean(number(#))",
        "not(#) = (status = 'N')",
        "../po[#][N]",
        "(status | customer | .)[#]",
        "descendant-or-self::*[#]",
        "self::*[#] = 'N'",
        "count(*[#]) = N",
        "string(../*[#])",
        "//*[#][last()]",
    ];

    private static readonly Dictionary<string, Func<Random, int, (string Name, string Text)>> Makers = new()
    {
        ["line"] = (random, steps) => ("w.xpath", $"/polist/po[{Nest(random, Wrappers, steps, "status")}]"),
        ["equalities"] = (random, steps) => Chain(random, steps, "=", "!="),
        ["orders"] = (random, steps) => Chain(random, steps, "<", ">=", "="),
        ["constant"] = (random, steps) => Lets(random, steps, Strings[..1], "'ab'"),
        ["strings"] = (random, steps) => Lets(random, steps, Strings, "string(customer)"),
        ["numbers"] = (random, steps) => Lets(random, steps, Numbers, "number(status)"),
        ["tests"] = (random, steps) => Lets(random, steps, Tests, "status = 'a'"),
        ["nodes"] = (random, steps) => Lets(random, steps, Nodes, "*"),
        ["sequences"] = (random, steps) => Lets(random, steps, Later, "orderline"),
        ["steps"] = (random, steps) =>
            ("q.xq", "/polist/po" + Each(steps, i => Fill(Any(random, ["/(* | ..)", "/(.[@a = N] | .[@b])"]), "", i))),
        ["positions"] = (random, steps) =>
            ("w.xpath", "//po" + Each(steps * steps, _ => Any(random, ["[position() > 1]", "[last() > 2]"]))),
        ["clauses"] = (random, steps) =>
            ("q.xq", $"for $x in //po {Each(steps, i => Any(random, [$"count $n{i} ", "group by $x "]))} return $x"),
        ["documents"] = (random, steps) =>
            ("q.xq", $"//po[{Nest(random, ["doc(#)", "doc(#) = 1", "sum(x[doc(#)]) > 1"], steps, "status")}]"),
        ["functions"] = Functions,
        ["variables"] = Variables,
        ["templates"] = (random, steps) => Sheet(steps, "<xsl:call-template name='t0'/>", i =>
            $"<xsl:template name='t{i}'>{Uses(random, i, steps, $"<xsl:call-template name='t{i + 1}'/>")}</xsl:template>"),
        ["modes"] = (random, steps) => Sheet(steps, "<xsl:apply-templates mode='m0'/>", i =>
            $"<xsl:template match='*' mode='m{i}'>"
            + $"{Uses(random, i, steps, $"<xsl:apply-templates select='. | .. | *' mode='m{i + 1}'/>")}</xsl:template>"),
        ["attribute sets"] = (_, steps) => Sheet(steps, "<a xsl:use-attribute-sets='s0'/>", i =>
            $"<xsl:attribute-set name='s{i}' use-attribute-sets='{(i < steps ? $"s{i + 1} s{i + 1}" : "")}'>"
            + "<xsl:attribute name='a'><xsl:value-of select='status'/></xsl:attribute></xsl:attribute-set>"),
        ["keys"] = (_, steps) => Sheet(steps, "<xsl:copy-of select=\"key('k0', status)\"/>", i =>
            $"<xsl:key name='k{i}' match='po' use=\"{(i < steps ? $"key('k{i + 1}', status) | key('k{i + 1}', customer)" : "status")}\"/>"),
    };

    public static IEnumerable<string> Kinds => Makers.Keys;

    public static (string Name, string Text) Of(string kind, int seed, int steps) => Makers[kind](new(seed), steps);

    private static string Any(Random random, string[] choices) => choices[random.Next(choices.Length)];

    private static string Each(int steps, Func<int, string> text) => string.Concat(Enumerable.Range(1, steps).Select(text));

    private static string Fill(string form, string before, int step) =>
        form.Replace("N", step.ToString(CultureInfo.InvariantCulture), StringComparison.Ordinal)
            .Replace("#", before, StringComparison.Ordinal);

    // One or two forms, so that over the seeds each is also tried alone.
    private static string[] Few(Random random, string[] forms) =>
        [.. Enumerable.Range(0, random.Next(1, 3)).Select(_ => Any(random, forms))];

    private static string Nest(Random random, string[] forms, int steps, string start)
    {
        var few = Few(random, forms);
        return Enumerable.Range(1, steps).Aggregate(start, (before, i) => Fill(Any(random, few), before, i));
    }

    private static (string, string) Chain(Random random, int steps, params string[] operators)
    {
        var operands = Few(random, ["status", "customer", "(status = 'N')", "orderline/item", "N"]);
        return ("w.xpath", $"/polist/po[status{Each(2 * steps, i => $" {Any(random, operators)} {Fill(Any(random, operands), "", i)}")}]");
    }

    private static (string, string) Lets(Random random, int steps, string[] forms, string start)
    {
        var few = Few(random, forms);
        var lets = Each(steps, i => $"let $v{i} := {Fill(Any(random, few), $"$v{i - 1}", i)}\n");
        return ("q.xq", $"/polist/po[let $v0 := {start}\n{lets}return {(forms == Tests ? "" : "customer = ")}$v{steps}]");
    }

    private static (string, string) Functions(Random random, int steps)
    {
        var few = Few(random, [.. Strings, .. Tests, .. Nodes, .. Later]);
        var functions = Each(steps, i =>
            $"declare function local:f{i}($x) {{ $x/({Fill(Any(random, few), $"local:f{i - 1}(.)", i)}) }};\n"
        );
        return ("q.xq", $"declare function local:f0($x) {{ $x/* }};\n{functions}local:f{steps}(/polist/po)");
    }

    private static (string, string) Variables(Random random, int steps)
    {
        var few = Few(random, Any(random, ["nodes", "values"]) == "nodes" ? Nodes : [.. Strings, .. Numbers, .. Tests]);
        var variables = Each(steps, i => $"<xsl:variable name='v{i}' select=\"{Fill(Any(random, few), $"$v{i - 1}", i)}\"/>");
        return Sheet(0, $"<xsl:variable name='v0' select='*'/>{variables}<xsl:copy-of select='*[. = $v{steps}]'/>", _ => "");
    }

    private static string Uses(Random random, int step, int steps, string call) =>
        step == steps
            ? "<xsl:value-of select='status'/>"
            : Fill(
                Any(random, ["##", "<xsl:if test='status = N'>#</xsl:if>#", "<xsl:for-each select='../*[N]'>#</xsl:for-each>#"]),
                call,
                step
            );

    private static (string, string) Sheet(int steps, string body, Func<int, string> declaration) =>
        (
            "s.xsl",
            "<xsl:stylesheet version='1.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'>"
                + $"<xsl:template match='/'><xsl:for-each select='polist/po'>{body}</xsl:for-each></xsl:template>"
                + $"{Each(steps + 1, i => declaration(i - 1))}</xsl:stylesheet>"
        );
}
