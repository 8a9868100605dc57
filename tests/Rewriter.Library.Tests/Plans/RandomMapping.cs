using System.Text.Json.Nodes;
using Rewriter.Testing;

namespace Rewriter.Library.Tests.Plans;

/// <summary>
/// Mappings of three levels over a <see cref="RandomSchema"/>, and XPath for them. Every query gives the same columns, so any can stand
/// under any other, and none leaves its result open.
/// </summary>
internal sealed class RandomMapping(Engine engine, Dice dice)
{
    private bool IsPostgres => engine == Engine.Postgres;

    public string Next()
    {
        var shop = Node("a", 0, Node("b", 1, Node("c", 2)), Node("f", 1, Node("c", 2)));
        return new JsonObject
        {
            ["parameters"] = new JsonObject { ["least"] = new JsonObject { ["type"] = "integer", ["default"] = dice.Next(1, 3) } },
            ["root"] = new JsonObject { ["element"] = "r", ["children"] = new JsonArray(shop) },
        }.ToJsonString(new() { WriteIndented = true, Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
    }

    public string XPath()
    {
        var (middle, end) = (dice.Pick("b", "f"), dice.Pick("", "", "/@id", "/x"));
        var top = "/r/a" + Predicate($"*/{middle}", $"*/{middle}/*/c");
        var second = $"{top}/*/{middle}{Predicate("*/c")}";
        var path = dice.Pick(top, second, second, $"{second}/*/c{Predicate()}", $"//c[{Test("")}]") + end;
        return dice.Pick(path, path, path, path, $"count({path})", $"({path})[2]");
    }

    private string Predicate(params string[] below)
    {
        string[] own = ["", "", $"[{Test("")}]", $"[not({Test("")})]", dice.Pick("[1]", "[2]", "[last()]", $"[{Test("")}][1]")];
        return below.Length == 0 || dice.OneIn(2) || dice.Pick(below) is not { } rows
            ? dice.Pick(own)
            : dice.Pick(
                $"[{rows}]",
                $"[not({rows})]",
                $"[{Test($"{rows}/")}]",
                $"[not({Test($"{rows}/")})]",
                $"[count({rows}) > {dice.Next(1, 3)}]",
                $"[{rows}[1]/@n > 3]",
                $"[{rows}/@n = @n]",
                $"[{Test("")} or {Test($"{rows}/")}]"
            );
    }

    private string Test(string path) =>
        path
        + dice.Pick($"@id = {dice.Next(1, 12)}", "@id < 9", $"@n > {dice.Next(0, 6)}", "label = 'red'", "label", "x > 3", "x = 2", "x");

    private JsonObject Node(string name, int level, params JsonObject[] below)
    {
        var row = $"$v{level}";
        var node = new JsonObject { ["element"] = name, ["for"] = row[1..] };
        var (query, endsInOrder) = Query(level);
        node["query"] = query;
        if (!dice.OneIn(5))
        {
            node["key"] = new JsonArray("id");
        }

        if (endsInOrder || dice.OneIn(2))
        {
            node["orderBy"] = new JsonArray(dice.Pick("n desc", "label", "id desc", "x"), "id");
        }

        var own = dice.Pick("", "", "", "", $"{row}.e <> 0", $"{row}.id % 4 <> 1", level == 0 ? "" : $"{row}.id <> $v{level - 1}.id");
        var children = new JsonArray(Value("attribute", "id", row), Value("attribute", "n", row), Value("element", "label", row));
        children.Add(Value("element", "x", row));
        foreach (var child in below)
        {
            // What divides by e stands only below a condition that rules out 0.
            var mayDivide = own == $"{row}.e <> 0";
            var outer = dice.Pick("", "", $"{row}.e <> 0", mayDivide ? $"{Quotient("12", $"{row}.e")} > 6" : $"{row}.n IS NOT NULL");
            if ((mayDivide || outer == $"{row}.e <> 0") && dice.OneIn(2))
            {
                child["where"] = $"{Quotient($"$v{level + 1}.id", $"{row}.e")} > 2 AND ({(string?)child["where"] ?? "1 = 1"})";
            }

            var divisor = mayDivide || outer == $"{row}.e <> 0" ? $"{row}.e" : "2";
            child["query"] = ((string)child["query"]!).Replace("DIVISOR", divisor, StringComparison.Ordinal);
            children.Add(Where(new() { ["element"] = "w", ["children"] = new JsonArray(child) }, outer));
        }

        node["children"] = children;
        return Where(node, own);
    }

    private static JsonObject Where(JsonObject node, string condition)
    {
        if (condition != "")
        {
            node["where"] = condition;
        }

        return node;
    }

    private static JsonObject Value(string kind, string name, string row) => new() { [kind] = name, ["value"] = $"{row}.{name}" };

    // SQLite divides by zero without an error, but it has no absolute value of its least integer.
    private string Quotient(string dividend, string divisor) =>
        IsPostgres ? $"{dividend} / {divisor}" : $"{dividend} / (abs(-9223372036854775807 - 1 + {divisor}) * 0 + {divisor})";

    private string Number(string text) => IsPostgres ? $"CAST({text} AS integer)" : $"json_extract({text}, '$')";

    private (string Sql, bool EndsInOrder) Query(int level)
    {
        var (table, p) = (RandomSchema.Relations[level], $"$v{level - 1}");
        var t = dice.Pick(table, "t", "t", "rw_q", "rw_p", "rw_t", "q", "tie0");
        var from = t == table ? table : $"{table} {dice.Pick("", "AS ")}{t}";
        var tie = level == 0 ? $"{t}.id <= 12" : dice.Pick($"{t}.up = {p}.code", $"up = {p}.code", $"{p}.code = {t}.up");
        var where = tie + dice.Pick("", "", "", " AND n >= $param.least", $" AND {Quotient("12", "d")} > 3", $" AND (n > 2 OR {t}.e = 1)");
        where += level > 0 && dice.OneIn(5) ? dice.Pick($" AND {t}.id > {Quotient("12", "DIVISOR")}", $" AND {t}.e <> {p}.e") : "";
        var x = dice.Pick("n", "n + 1", "price", Number("raw"), Quotient("12", "d"), level == 0 ? "kind" : $"{p}.id + n");
        var extra = dice.Pick("", "", "", ", 1 AS rw_n", ", 2 AS rw_c0, 3 AS rw_v0", ", 4 AS t");
        string List(string value) => $"{t}.id, code, label, n, e, tags, {value} AS x{extra}";
        string Totals(string value) =>
            $"min({t}.id) AS id, min(code) AS code, 'red' AS label, count(*) AS n, max(e) AS e, min(tags) AS tags, {value} AS x";
        var simple = $"SELECT {List(x)} FROM {from} WHERE {where}";
        var joined = IsPostgres ? $"string_agg(label, '' ORDER BY {t}.id DESC)" : "group_concat(label, '')";
        string[] forms =
        [
            simple,
            simple,
            $"{simple} ORDER BY id",
            $"{simple} ORDER BY {t}.id DESC LIMIT {(level == 0 ? 11 : 2)}",
            $"SELECT {List(Number("memo"))} FROM {from} JOIN kind k ON k.id = {t}.kind WHERE {where} AND k.title = 'number'",
            $"SELECT {List("k.id")} FROM {from} LEFT JOIN kind k ON k.id = {t}.n WHERE {where}",
            $"SELECT {List($"(SELECT count(*) FROM kind k WHERE k.id < {t}.n)")} FROM {from} WHERE {where}",
            $"SELECT {List($"row_number() OVER (ORDER BY {t}.id DESC)")} FROM {from} WHERE {where}",
            $"SELECT DISTINCT {List(x)} FROM {from}, kind k WHERE {where}",
            $"{simple} {dice.Pick("UNION", "EXCEPT", "INTERSECT")} {simple} AND n > 4",
            $"{simple} AND n > 4 UNION ALL {simple} AND n < 3",
            $"WITH rw_rows AS {dice.Pick("", "MATERIALIZED ")}({simple}) SELECT * FROM rw_rows",
            $"SELECT {List(IsPostgres ? $"to_jsonb({t}) ->> 'n'" : "json_array_length(tags) + n")} FROM {from} WHERE {where}",
            $"SELECT {Totals("sum(price)")} FROM {from} WHERE {where} GROUP BY {(level == 0 ? $"{t}.id" : "kind")}",
        ];
        if (level == 0)
        {
            var top = dice.Deal("top queries", forms);
            return (top, top.Contains(" ORDER BY ", StringComparison.Ordinal));
        }

        var inTags = IsPostgres ? $"{t}.id = ANY({p}.tags)" : $"{t}.id IN (SELECT value FROM json_each({p}.tags))";
        var sql = dice.Deal(
            "queries",
            [
                .. forms,
                $"SELECT {Totals($"sum({x})")} FROM {from} WHERE {where}",
                $"SELECT {Totals(joined)} FROM {from} WHERE {where}",
                $"SELECT {Totals($"sum({p}.n)")} FROM {from} WHERE {where}",
                $"SELECT {Totals(Quotient("12", "(count(*) - 1)"))} FROM {from} WHERE {where} GROUP BY e HAVING count(*) > 1",
                $"SELECT {List(IsPostgres ? $"{p}.tags[1]" : $"{p}.tags ->> 0")} FROM {from} WHERE {inTags}",
            ]
        );
        return (sql, sql.Contains(" ORDER BY ", StringComparison.Ordinal));
    }
}
