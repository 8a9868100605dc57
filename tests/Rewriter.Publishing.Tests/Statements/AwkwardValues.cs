using Rewriter.Testing;

namespace Rewriter.Publishing.Tests.Statements;

/// <summary>A value in SQL and its text in a document. On a plain one, engines agree and no test has an excuse for doubt.</summary>
internal sealed record Sample(string Sql, string? Text, bool IsPlain);

/// <summary>For each type of column, values on which SQL and XPath may part ways.</summary>
internal static class AwkwardValues
{
    private static readonly Sample[] Texts =
    [
        .. Plain(
            "",
            " ",
            "abc",
            "ABC",
            "abc ",
            " a  b\t\r\nc ",
            "a_c",
            "a%c",
            "a*c",
            "it's",
            "a\\b",
            "$x.id",
            "--",
            "ábc",
            "z",
            "\uE000",
            "b.c,d",
            "AP8Q"
        ),
        .. Plain(
            "0",
            "5",
            "5.00",
            "12",
            " 12 ",
            "\n12\t",
            "012",
            "12.0",
            "12.",
            "-12",
            ".5",
            "-.5",
            "12 apples",
            "1 2",
            "1-2",
            "1.2.3",
            ".",
            "NaN",
            "2027-01-31",
            "0x10"
        ),
        .. Odd(
            "0.1",
            "12.34",
            "1e3",
            "1E+2",
            "1e",
            "+12",
            "-",
            "-e1",
            "INF",
            "-INF",
            "Infinity",
            "-infinity",
            "\u00a012",
            "😀",
            "a😀b",
            "\uFFFD"
        ),
        .. Odd("12.000000000000000000001", "9007199254740993", new string('9', 400), $"0.{new string('0', 400)}1", "1e999"),
        new("'bell\u0007'", "bell\uFFFD", false),
        new("'12\u000c'", "12\uFFFD", false),
        new("'a \u0001 b'", "a \uFFFD b", false),
        new("'\uFFFE'", "\uFFFD", false),
    ];

    private static readonly Sample[] Integers = Plain("0", "1", "5", "12", "-12", "-7", "1000");

    private static readonly Sample[] Longs =
    [
        .. Integers,
        .. Odd("9007199254740992", "9007199254740993", "9223372036854775807", "-9223372036854775808"),
    ];

    private static readonly Sample[] Doubles =
    [
        .. Plain("0", "5", "12", "-2.5", "0.25", "1000"),
        .. Odd("0.1", "12.34", "0.30000000000000004", "12.000000000000002", "11.999999999999998"),
        new("1e21", "1000000000000000000000", false),
        new("1.5e-7", "0.00000015", false),
        new("1e308", $"1{new string('0', 308)}", false),
        new("1e-300", $"0.{new string('0', 299)}1", false),
    ];

    private static readonly Sample[] Specials =
    [
        new("'NaN'", "NaN", true),
        new("'Infinity'", "INF", false),
        new("'-Infinity'", "-INF", false),
        new("'-0'", "-0", false),
    ];

    public static Dictionary<string, Sample[]> Postgres { get; } =
        new()
        {
            ["text"] = Texts,
            ["varchar(500) COLLATE \"und-x-icu\""] = Texts[..20],
            ["text COLLATE anycase"] = Texts,
            ["citext"] = Plain("abc", "ABC", "12", "z", "B"),
            ["char(6)"] = [new("'abc'", "abc", true), new("''", "", true), new("' a  b'", " a  b", true), new("'12'", "12", true)],
            ["integer"] = [.. Integers, .. Plain("2147483647", "-2147483648")],
            ["bigint"] = Longs,
            ["numeric(8, 2)"] = [.. Plain("0.00", "5.00", "12.00", "-0.50", "12.25", "NaN"), .. Odd("0.10", "12.34")],
            ["numeric"] =
            [
                .. Plain("0", "5", "5.00", "12", "-0.50", "NaN"),
                .. Odd(
                    "0.1",
                    "12.34",
                    "12.000000000000000000001",
                    "11.99999999999999999999",
                    "12.3400000000000000000",
                    "Infinity",
                    "-Infinity"
                ),
                .. Odd(new string('9', 400), $"0.{new string('0', 400)}1"),
            ],
            ["real"] =
            [
                .. Plain("0", "5", "12", "-2.5", "16777216"),
                .. Odd("0.1", "12.34"),
                new("1.5e-7", "0.00000015", false),
                .. Specials,
            ],
            ["double precision"] = [.. Doubles, .. Specials],
            ["boolean"] = Plain("true", "false"),
            ["date"] = [.. Plain("2027-01-31", "0099-12-31", "0044-03-15 BC"), .. Odd("infinity")],
            ["time"] = Plain("09:30:00", "09:30:00.25"),
            ["timetz"] = [new("'09:30:00+02'", "07:30:00Z", true), new("'01:00:00.5+05:45'", "19:15:00.5Z", true)],
            ["timestamp"] = [.. Plain("2027-01-31T09:30:00", "2027-01-31T09:30:00.25"), .. Odd("-infinity")],
            ["timestamptz"] = [new("'2027-01-31 09:30:00+02'", "2027-01-31T07:30:00Z", true), .. Odd("infinity")],
            ["bytea"] =
            [
                new(@"'\x00ff10'", "AP8Q", true),
                new("''", "", true),
                new(@"'\xd76df8'", "1234", true),
                new("decode(repeat('00', 60), 'hex')", new('A', 80), true),
            ],
            ["mood"] = Plain("abc", "12"),
            ["uuid"] = Plain("a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"),
            ["inet"] = Plain("192.0.2.1"),
            ["json"] = Plain("12", "{\"a\":  1}"),
            ["pair"] = Plain("(1,)", "(,)"),
            ["integer[]"] = Plain("{1,2}", "{}"),
        };

    public static Dictionary<string, Sample[]> Sqlite { get; } =
        new()
        {
            ["text"] = [.. Texts, new("'12' || char(0) || 'a'", "12\uFFFDa", false), new("CAST(x'61e962' AS text)", "a\uFFFDb", false)],
            ["text COLLATE NOCASE"] = Texts[..20],
            ["text COLLATE RTRIM"] = Texts,
            ["integer"] = [.. Bare(Longs), .. Plain("none", ""), new("12.5", "12.5", true)],
            ["numeric"] = [new("'5.00'", "5", true), new("12.25", "12.25", true), new("'12.34'", "12.34", false), .. Plain("n/a")],
            ["real"] = [.. Bare(Doubles), new("9e999", "INF", false), new("-9e999", "-INF", false), .. Plain("heavy")],
            [""] =
            [
                .. Bare(Longs),
                .. Bare(Doubles),
                .. Plain("12", "5.00", "abc"),
                new("12.0", "12", true),
                new("-0.0", "-0", false),
                new("x'00ff10'", "AP8Q", false),
                new("x'd76df8'", "1234", false),
                new("x''", "", false),
                new("x'3132'", "MTI=", false),
            ],
        };

    public static Dictionary<string, Sample[]> Of(Engine engine) => engine == Engine.Postgres ? Postgres : Sqlite;

    private static Sample[] Plain(params string[] texts) =>
        [.. texts.Select(text => new Sample($"'{text.Replace("'", "''", StringComparison.Ordinal)}'", text, true))];

    private static Sample[] Odd(params string[] texts) => [.. Plain(texts).Select(sample => sample with { IsPlain = false })];

    private static IEnumerable<Sample> Bare(Sample[] numbers) => numbers.Select(number => number with { Sql = number.Sql.Trim('\'') });
}
