using Rewriter.Trees;

namespace Rewriter.Formulas;

/// <summary>A string or a double, with XPath's meaning and not SQL's.</summary>
internal abstract record Term
{
    public bool IsNumber => this is NumberConstant or Call { Function.GivesNumber: true };

    /// <summary>This term and all inside it.</summary>
    public IEnumerable<Term> Parts => this is Call call ? call.Arguments.SelectMany(argument => argument.Parts).Prepend(this) : [this];
}

/// <summary>A column's value as the document shows it. Without a row the column is a parameter.</summary>
internal sealed record ColumnText(Row? Row, Column Column) : Term;

/// <summary>The text that a node's mark resolves to, with <paramref name="Scope"/> the innermost row at that node. No database knows it.</summary>
internal sealed record MarkText(TagNode Node, Row? Scope) : Term;

internal sealed record TextConstant(string Value) : Term
{
    // A literal may be long, and is hashed with every formula that holds it.
    private readonly int hash = Value.GetHashCode(StringComparison.Ordinal);

    public string Value { get; } = Value;

    public bool Equals(TextConstant? other) => hash == other?.hash && Value == other.Value;

    public override int GetHashCode() => hash;
}

internal sealed record NumberConstant(double Value) : Term;

/// <summary>An XPath function or operator. Its arguments already have the types that it takes.</summary>
internal sealed record Call(TermFunction Function, ValueList<Term> Arguments) : Term;

internal enum TermFunction
{
    // These give a string.
    Concat,
    Substring,
    SubstringBefore,
    SubstringAfter,
    Translate,
    NormalizeSpace,

    // These give a number.
    Number,
    StringLength,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Negate,
    Floor,
    Ceiling,
    Round,
}
