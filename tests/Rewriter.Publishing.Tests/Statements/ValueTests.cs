using System.Globalization;
using Rewriter.Formulas;
using Rewriter.Testing;
using static Rewriter.Formulas.Relation;
using static Rewriter.Formulas.TermFunction;
using static Rewriter.Publishing.Tests.Statements.XPathOracle;

namespace Rewriter.Publishing.Tests.Statements;

/// <summary>"Sure" implies that XPath finds a test true, which implies "may"; and on plain values the two agree.</summary>
public sealed class ValueTests(ValueTests.Engines engines) : IClassFixture<ValueTests.Engines>
{
    private static readonly string[] Strings =
    [
        "",
        "abc",
        "ABC",
        "abc ",
        "b",
        "a_",
        "%",
        "*",
        "it's",
        "a\\b",
        "$x.id",
        "--",
        "á",
        "\uE000",
        "😀",
        "0",
        "-0",
        "5",
        "5.00",
        "12",
        "012",
        "12.34",
        "0.1",
        "true",
        "t",
        "NaN",
        "INF",
        "AP8Q",
        "1234",
        "2027-01-31",
        "2027-1-31",
        "2027-01-31T07:30:00Z",
        "19:15:00.5Z",
        "192.0.2.1",
        "(,)",
        "0.00000015",
        "9007199254740993",
        "1000000000000000000000",
        "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11",
        "A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11",
        "bell\uFFFD",
        "\u0007",
    ];

    private static readonly double[] Numbers =
    [
        0,
        5,
        12,
        -12,
        0.1,
        0.5,
        12.34,
        1000,
        1234,
        0.1 + 0.2,
        9007199254740992,
        1e21,
        1e60,
        1.5e-7,
        double.NaN,
        double.PositiveInfinity,
    ];

    public static IEnumerable<object[]> Columns =>
        Enum.GetValues<Engine>().SelectMany(engine => AwkwardValues.Of(engine).Keys.Select(type => new object[] { engine, type }));

    // Other types reach the functions through the same text and the same number as one of these.
    public static IEnumerable<object[]> MainColumns =>
        Columns.Where(column =>
            column
                is [
                        Engine.Postgres,
                        "text COLLATE anycase"
                        or "integer"
                        or "bigint"
                        or "numeric(8, 2)"
                        or "numeric"
                        or "double precision"
                        or "date",
                    ]
                    or [Engine.Sqlite, "text COLLATE RTRIM" or ""]
        );

    [Theory]
    [MemberData(nameof(Columns))]
    public void Strings_compare_as_the_published_code_points(Engine engine, string type)
    {
        var bench = engines.Bench(engine, type);
        Formula[] atoms =
        [
            .. Strings.SelectMany(text =>
                new[] { Equal, NotEqual, Less, Contains, StartsWith, EndsWith }.Select(relation => Is(bench.A, relation, text))
            ),
            .. Enum.GetValues<Relation>().SelectMany(relation => new[] { Is(bench.A, relation, bench.B), Is("abc 12", relation, bench.A) }),
            .. Strings.Chunk(4).Append(Strings).Select(texts => new OneOf(bench.A, [.. texts.Select(TermOf)], Bound.May)),
        ];

        AssertNone(bench.Faults(atoms, (atom, sample) => sample.IsPlain && !$"{atom}".Contains('\u0007', StringComparison.Ordinal)));
    }

    [Theory]
    [MemberData(nameof(Columns))]
    public void Numbers_compare_as_the_published_text_read_as_a_double(Engine engine, string type)
    {
        var bench = engines.Bench(engine, type);
        var (a, b) = (F(Number, bench.A), F(Number, bench.B));
        Formula[] atoms =
        [
            .. Orders.SelectMany(relation =>
                Numbers.Select(number => Is(a, relation, number)).Append(Is(a, relation, b)).Append(Is(12, relation, a))
            ),
            .. new[] { Numbers[..2], Numbers[..9], Numbers[1..4].Append(1000), Numbers[..12], Numbers }.Select(numbers => new OneOf(
                a,
                [.. numbers.Select(number => TermOf(number))],
                Bound.May
            )),
        ];

        AssertNone(
            bench.Faults(atoms, (atom, sample) => (sample.IsPlain || sample.Text is "0.1" or "0.10" or "12.34") && !HasHugeConstant(atom))
        );
    }

    [Theory]
    [MemberData(nameof(MainColumns))]
    public void Functions_of_strings_give_what_XPath_gives(Engine engine, string type)
    {
        var bench = engines.Bench(engine, type);
        var (a, length) = (bench.A, F(StringLength, bench.A));
        Term[] texts =
        [
            F(Concat, a, "b", a),
            F(NormalizeSpace, a),
            F(SubstringBefore, a, "b"),
            F(SubstringAfter, a, "b"),
            F(SubstringBefore, a, ""),
            F(SubstringAfter, a, ""),
            F(Substring, a, 2),
            F(Substring, a, 1, 2),
            F(Substring, a, 0, 3),
            F(Substring, a, 1.5, 2.5),
            F(Substring, a, 2, 0),
            F(Substring, a, -3, 1e12),
            F(Substring, a, double.NaN),
            F(Substring, a, F(Subtract, length, 1)),
            F(Substring, "abcdef", F(Number, a), 2),
            F(Translate, a, "abca", "ABCx"),
            F(Translate, a, "-. ", ""),
            F(Translate, a, "abc.,'", "bca,."),
            F(NormalizeSpace, F(Translate, a, "b", " ")),
        ];
        Term[] expected =
        [
            .. new[] { "", "a", "bc", "ab", "c", "12", "ABC", "bca", "a b c", "20270131", "c,a.d", "5b5", "ef", "a \uFFFD b" }.Select(
                TermOf
            ),
        ];
        Formula[] atoms =
        [
            .. texts.SelectMany(text =>
                new Formula[] { new OneOf(text, [.. expected], Bound.May), Is(text, Less, "b"), Is(text, NotEqual, a) }
            ),
            .. texts.Take(6).Select(text => Is(F(StringLength, text), Greater, 2)),
            .. Enumerable.Range(0, 5).Select(count => Is(length, Equal, count)),
            Is(F(Number, F(Translate, a, "-", "")), Greater, 20270130),
            Is(F(Number, F(Substring, a, 1, 2)), NotEqual, 12),
            Is(F(SubstringAfter, a, bench.B), Equal, "c"),
        ];

        // Cutting a signed number or a fraction may leave a text on which engines differ.
        AssertNone(
            bench.Faults(atoms, (atom, sample) =>
                sample.IsPlain && !(atom.Terms().Any(term => term is Call { Function: Number }) && sample.Text.AsSpan().ContainsAny("-."))
            )
        );
    }

    [Theory]
    [MemberData(nameof(MainColumns))]
    public void Arithmetic_gives_what_XPath_gives_and_never_fails(Engine engine, string type)
    {
        var bench = engines.Bench(engine, type);
        var (a, b) = (F(Number, bench.A), F(Number, bench.B));
        Term[] results =
        [
            F(Add, a, 7),
            F(Subtract, 17, a),
            F(Multiply, a, 2),
            F(Divide, a, 2),
            F(Divide, 60, a),
            F(Modulo, a, 7),
            F(Modulo, a, -2),
            F(Modulo, 17, a),
            F(Negate, a),
            F(Floor, a),
            F(Ceiling, a),
            F(Round, a),
            F(Round, F(Divide, a, 2)),
            F(Multiply, F(Multiply, a, a), a),
            F(Divide, 1, F(Subtract, a, 4)),
        ];
        Formula[] atoms =
        [
            .. results.SelectMany(result =>
                new[] { Is(result, Equal, 12), Is(result, Greater, 5), Is(result, NotEqual, 0), Is(result, LessOrEqual, -2) }
            ),
            Is(F(Multiply, a, b), Greater, 60),
            Is(F(Divide, a, b), Equal, 1),
            Is(F(Add, a, 7), Equal, b),
            Is(F(Modulo, a, b), Equal, 2),
            Is(Enumerable.Range(0, 30).Aggregate(a, (product, _) => F(Multiply, product, a)), Greater, 1e39),
        ];

        // Dividing by zero is left in doubt, and so is what might overflow.
        AssertNone(
            bench.Faults(atoms, (atom, sample) =>
                sample.IsPlain
                && atom != atoms[^1]
                && !(XPathValues.Number(sample.Text ?? "") == 0 && atom.Terms().Any(term => term is Call(Divide or Modulo, [_, Call])))
            )
        );
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void What_only_another_engine_finds_true_may_be_true_but_not_surely(Engine engine)
    {
        var bench = engines.Bench(engine, "text");
        var number = F(Number, bench.A);
        (string Text, Formula Atom)[] cases =
        [
            ("1e3", Is(number, Equal, 1000)),
            ("1E+2", Is(number, Equal, 100)),
            ("1e", Is(number, Equal, 1)),
            ("+12", Is(number, Equal, 12)),
            ("-", Is(number, Equal, 0)),
            ("-e1", Is(number, Equal, 0)),
            ("INF", Is(number, Greater, 5)),
            ("-infinity", Is(number, Less, 5)),
            ("1e3", Is(number, NotEqual, 1000)),
            ("😀", Is(F(StringLength, bench.A), Equal, 1)),
            ("a😀b", Is(F(Substring, bench.A, 3), Equal, "b")),
            ("9007199254740993", Is(number, Equal, 9007199254740994)),
            ("12.34", Is(F(Multiply, number, 100), Equal, 1234)),
        ];

        Assert.All(cases, one => Assert.Equal((true, false), bench.Verdict(one.Atom, one.Text)));
    }

    [Theory]
    [InlineData(Engine.Sqlite, "real")]
    [InlineData(Engine.Sqlite, "text")]
    [InlineData(Engine.Postgres, "double precision")]
    public void Numbers_of_up_to_fifteen_digits_are_in_no_doubt(Engine engine, string type)
    {
        var random = new Random(7);
        var numbers = Enumerable
            .Range(0, 40)
            .Select(i => random.NextInt64(1, (long)Math.Pow(10, 1 + (i % 14))) / (decimal)Math.Pow(10, random.Next(7)))
            .Select(number => number.ToString("0.#######", CultureInfo.InvariantCulture))
            .ToList();
        var bench = new ValueBench(engines.On(engine), type, numbers.Select(number => new Sample($"'{number}'", number, true)));
        var atoms = numbers.SelectMany(number => Orders.Select(relation => Is(F(Number, bench.A), relation, XPathValues.Number(number))));

        AssertNone(bench.Faults(atoms, (_, _) => true));
    }

    [Theory]
    [InlineData("integer", Less, 80, "r0.v < 80")]
    [InlineData("bigint", NotEqual, 80, "r0.v <> 80")]
    [InlineData("numeric(8, 2)", Less, 79.5, "r0.v < 79.5")]
    [InlineData("numeric(8, 2)", GreaterOrEqual, 80, "r0.v >= 80 AND r0.v <> 'NaN'")]
    [InlineData("text", Equal, "it's", "r0.v = 'it''s'")]
    [InlineData("integer", Equal, "5", "r0.v = 5")]
    [InlineData("integer", Equal, "05", "FALSE")]
    [InlineData("date", Equal, "2027-01-31", "r0.v = '2027-01-31'")]
    public void Where_the_type_leaves_no_doubt_both_bounds_are_the_plain_comparison(
        string type,
        object relation,
        object constant,
        string sql
    )
    {
        var bench = engines.Bench(Engine.Postgres, type);
        var atom = Is(constant is string ? bench.A : F(Number, bench.A), (Relation)relation, constant);

        Assert.Equal((sql, sql), (bench.Print(atom, Bound.May), bench.Print(atom, Bound.Sure)));
    }

    [Theory]
    [InlineData(5)]
    [InlineData("5")]
    [InlineData("abc")]
    public void An_index_of_sqlites_serves_an_equality(object constant)
    {
        using var database = TestDatabase.Create(Engine.Sqlite, "CREATE TABLE indexed_values (v integer UNIQUE, w)");
        var bench = new ValueBench(database, "integer", []);
        var condition = bench.Print(Is(constant is string ? bench.A : F(Number, bench.A), Equal, constant), Bound.May);
        using var snapshot = database.Databases[""].BeginSnapshot();
        using var command = snapshot.Command($"EXPLAIN QUERY PLAN SELECT * FROM indexed_values AS r0 WHERE {condition}");

        var plan = string.Concat(command.ExecuteReader().Cast<System.Data.IDataRecord>().Select(step => step["detail"]));

        Assert.Contains("SEARCH r0 USING INDEX", plan, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Engine.Postgres, "ENCODING 'WIN1252' LOCALE 'C' TEMPLATE template0")]
    [InlineData(Engine.Postgres, "ENCODING 'SQL_ASCII' LOCALE 'C' TEMPLATE template0")]
    [InlineData(Engine.Sqlite, "PRAGMA encoding = 'UTF-16le'")]
    public void Another_encoding_changes_no_answer(Engine engine, string setting)
    {
        using var database =
            engine == Engine.Sqlite ? TestDatabase.Create(engine, setting) : TestDatabase.CreateOn(TestDatabase.Server, "SELECT", setting);
        string[] texts = ["Müller", "Muller", "€", "ÿ", "Š", "z", "12", "a\u0007"];
        var bench = new ValueBench(
            database,
            "text",
            texts.Select(text => new Sample($"'{text}'", text.Replace('\u0007', '\uFFFD'), text.All(char.IsAsciiLetter)))
        );
        string[] constants = ["Müller", "ü", "€", "日本", "z", "a\uFFFD"];
        Formula[] exact =
        [
            .. constants[..^1]
                .SelectMany(text => new[] { Equal, NotEqual, Contains, StartsWith }.Select(relation => Is(bench.A, relation, text))),
            new OneOf(bench.A, [.. constants[..^1].Select(TermOf)], Bound.May),
        ];
        Formula[] others =
        [
            .. Enum.GetValues<Relation>()
                .SelectMany(relation => constants.Select(text => Is(bench.A, relation, text)).Append(Is(bench.A, relation, bench.B))),
            Is(F(StringLength, bench.A), Equal, 6),
            Is(F(Translate, bench.A, "ü日", "u"), Equal, "Muller"),
            Is(F(Substring, bench.A, 2, 1), Equal, "ü"),
            Is(F(Number, bench.A), Equal, 12),
            Is(F(NormalizeSpace, bench.A), Equal, "€"),
            new OneOf(F(Substring, bench.A, 2, 1), [.. constants.Select(TermOf)], Bound.May),
        ];

        AssertNone([.. bench.Faults(exact, (_, _) => true), .. bench.Faults(others, (_, _) => false)]);
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void A_test_that_cannot_be_computed_is_known_as_such(Engine engine)
    {
        var (bench, dialect) = (engines.Bench(engine, "text"), engines.On(engine).Databases[""].Dialect);
        var beyond = Is(F(Translate, "abc", bench.A, "x"), Equal, "xbc");

        Assert.Equal(("r0.v IS NOT NULL", "FALSE"), (bench.Print(beyond, Bound.May), bench.Print(beyond, Bound.Sure)));
        Assert.False(dialect.CanCompute(beyond));
        Assert.True(dialect.CanCompute(Is(F(Translate, bench.A, "a", "x"), Equal, "xbc")));
    }

    private static bool HasHugeConstant(Formula atom) =>
        atom.Terms().Concat((atom as OneOf)?.Constants ?? []).Any(term => term is NumberConstant { Value: > 1e40 });

    private static void AssertNone(List<string> faults) =>
        Assert.True(faults.Count == 0, $"{faults.Count} faults:\n{string.Join('\n', faults.Take(5))}");

    public sealed class Engines : IDisposable
    {
        private readonly TestDatabase sqlite = TestDatabase.Create(Engine.Sqlite, "PRAGMA journal_mode = WAL");
        private readonly Dictionary<(Engine, string), ValueBench> benches = [];

        private readonly TestDatabase postgres = TestDatabase.Create(
            Engine.Postgres,
            """
            CREATE COLLATION anycase (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
            CREATE EXTENSION citext; CREATE TYPE mood AS ENUM ('abc', '12'); CREATE TYPE pair AS (a integer, b integer)
            """
        );

        public void Dispose()
        {
            sqlite.Dispose();
            postgres.Dispose();
        }

        internal TestDatabase On(Engine engine) => engine == Engine.Postgres ? postgres : sqlite;

        internal ValueBench Bench(Engine engine, string type) =>
            benches.GetValueOrDefault((engine, type)) ?? (benches[(engine, type)] = new(On(engine), type, AwkwardValues.Of(engine)[type]));
    }
}
