using Rewriter.Testing;

namespace Rewriter.Library.Tests.Plans;

/// <summary>
/// Three relations with the same columns, each row naming its parent's <c>code</c> in <c>up</c>. Most rows have no published parent:
/// they make a table large enough for the rules, and their <c>d</c> is 0 and their <c>raw</c> no number. Some published rows have
/// an <c>e</c> of 0, and those of <c>kind</c> 2 a <c>memo</c> that is no number.
/// </summary>
internal sealed class RandomSchema(Engine engine, Dice dice)
{
    public const string NoCase = "CREATE COLLATION nocase (provider = icu, locale = 'und-u-ks-level2', deterministic = false)";

    public static readonly string[] Relations = ["shop", "item", "sale"];

    private static readonly int[] Reached = [12, 40, 90];

    private bool IsPostgres => engine == Engine.Postgres;

    /// <param name="hasBareViews">Whether the lower relations are views that hide rows, over tables with no index on the tie.</param>
    public string Next(bool hasBareViews)
    {
        var keys = IsPostgres
            ? dice.Deal<string[]>(
                "keys",
                ["integer"],
                ["integer", "bigint", "smallint", "numeric(8, 1)"],
                ["text", "varchar(8)", "char(6)"],
                ["text", "text COLLATE nocase", "text COLLATE \"C\""]
            )
            : dice.Deal<string[]>(
                "keys",
                ["integer"],
                ["integer", "real", "numeric", "text"],
                ["text", "text COLLATE NOCASE"],
                ["", "int"]
            );
        string[] common =
        [
            IsPostgres ? $"CREATE SCHEMA stored; {NoCase}" : "",
            "CREATE TABLE kind (id integer PRIMARY KEY, title text); INSERT INTO kind VALUES (0, 'number'), (1, 'number'), (2, 'word')",
        ];
        var relations = Enumerable.Range(0, Relations.Length).SelectMany(level => Relation(level, keys, hasBareViews && level > 0));
        return string.Join(";\n", common.Concat(relations).Append(dice.OneIn(4) && !hasBareViews ? "" : "ANALYZE").Where(sql => sql != ""));
    }

    private IEnumerable<string> Relation(int level, string[] keys, bool isBareView)
    {
        var name = Relations[level];
        var form = isBareView ? "view" : dice.Deal("forms", "table", "table", "view", "special");
        var table = form != "view" ? name : IsPostgres ? $"stored.{name}" : $"{name}_rows";
        var collation = IsPostgres
            ? dice.Pick("", "COLLATE nocase", "COLLATE \"und-x-icu\"")
            : dice.Pick("", "COLLATE NOCASE", "COLLATE RTRIM");
        var (code, up) = (dice.Pick(keys), dice.Pick(keys));
        yield return $"CREATE TABLE {table} (id integer PRIMARY KEY, code {code}, up {up}, label text {collation}, n integer, d integer, "
            + $"e integer, raw text, kind integer, memo text, price numeric(6, 2), hidden integer, "
            + $"tags {(IsPostgres ? "integer[]" : "text")})"
            + (form != "special" ? "" : IsPostgres ? " PARTITION BY HASH (id)" : " WITHOUT ROWID");
        foreach (var part in Enumerable.Range(0, form == "special" && IsPostgres ? 2 : 0))
        {
            yield return $"CREATE TABLE {name}_{part} PARTITION OF {name} FOR VALUES WITH (MODULUS 2, REMAINDER {part})";
        }

        yield return Rows(level, table, hasLetters: keys[0] == "text");
        if (form == "view")
        {
            yield return $"CREATE VIEW {name} AS SELECT * FROM {table} WHERE hidden = 0";
        }

        var index = isBareView ? "label, up, id" : dice.Deal("indexes", "up", "up, n", "label, up, id", "n DESC, up, label", "(n + 1)", "");
        yield return index == "" || (isBareView && IsPostgres) ? "" : $"CREATE INDEX {name}_index ON {table} ({index})";
    }

    private string Rows(int level, string table, bool hasLetters)
    {
        var (reached, parents, mix) = (Reached[level], Reached[Math.Max(0, level - 1)], dice.Pick(7, 11, 13, 17));
        var (count, tags) = (level == 0 ? 20 : IsPostgres ? 2000 : 400, "1 + i % 9, 3 + i % 20");
        string Key(string number, string letter) => hasLetters ? $"{letter} || ({number})" : number;
        string IfReached(string value, string otherwise) => $"CASE WHEN i <= {reached} THEN {value} ELSE {otherwise} END";
        var parent = IfReached($"CASE WHEN i % 19 > 0 THEN 1 + i * {mix} % {parents - 2} END", "5000 + i % 500");
        return $"""
            WITH RECURSIVE s(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM s WHERE i < {count}) INSERT INTO {table} SELECT
              i, {Key("CASE WHEN i <> 5 THEN i END", "'k'")},
              {Key(parent, "CASE WHEN i % 8 = 0 THEN 'K' ELSE 'k' END")},
              CASE i * {mix} % 6 WHEN 0 THEN 'red' WHEN 1 THEN 'Red' WHEN 2 THEN 'blue' WHEN 3 THEN '' WHEN 4 THEN 'red ' END,
              CASE WHEN i % 10 > 0 THEN i * {mix} % 9 END, {IfReached("1 + i % 4", "0")}, i % 3, {IfReached("CAST(i % 7 AS text)", "'x'")},
              i % 3, CASE WHEN i % 3 = 2 THEN 'blue' ELSE CAST(i % 8 AS text) END, i % 23 * 0.25, CASE WHEN i % 7 = 3 THEN 1 ELSE 0 END,
              {(IsPostgres ? $"ARRAY[{tags}]" : $"json_array({tags})")}
            FROM s ORDER BY i * 31 % 17, i
            """;
    }
}
