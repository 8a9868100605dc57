using Rewriter.Formulas;

namespace Rewriter.Analysis.Scalars;

/// <summary>A function, an operator or a conversion, applied to scalars.</summary>
internal sealed class Applied : Scalar
{
    private readonly Func<IReadOnlyList<Term?>, Term?> function;
    private readonly IReadOnlyList<Scalar> arguments;

    private Applied(ScalarType type, Func<IReadOnlyList<Term?>, Term?> function, IReadOnlyList<Scalar> arguments)
        : base(type, Case.Combine([.. arguments.Select(argument => argument.Cases)], function)) =>
        (this.function, this.arguments) = (function, arguments);

    public static Scalar Of(TermFunction function, params IReadOnlyList<Scalar> arguments) =>
        Of(function.GivesNumber ? ScalarType.Number : ScalarType.Text, terms => Terms.Apply(function, terms), arguments);

    public static Scalar Of(ScalarType type, Func<IReadOnlyList<Term?>, Term?> function, params IReadOnlyList<Scalar> arguments)
    {
        var applied = new Applied(type, function, arguments);
        return arguments.All(argument => argument is Literal) && applied.Cases is [{ Term: { } term }] ? new Literal(term) : applied;
    }

    public override void Read(Guard guard, Func<Term?, bool> canDoWith)
    {
        foreach (var (index, argument) in guard.Applies() ? arguments.Index() : [])
        {
            // The other arguments may lack their nodes too, so only constants among them count as known.
            argument.Read(guard, missing =>
                canDoWith(function([.. arguments.Select((other, i) => i == index ? missing : (other as Literal)?.Term)]))
            );
        }
    }
}
