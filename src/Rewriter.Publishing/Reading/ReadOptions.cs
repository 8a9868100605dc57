using Rewriter.Formulas;
using Rewriter.Publishing.Planning;
using Rewriter.Publishing.Statements;
using Rewriter.Trees;

namespace Rewriter.Publishing.Reading;

/// <summary>Says for each scope whether a condition holds that no one database can evaluate.</summary>
internal delegate bool[] ConditionEvaluator(Formula atom, IReadOnlyList<RowValues?> scopes);

internal sealed record ReadOptions
{
    /// <summary>The most connections to one database. Those after the first are opened only when statements wait.</summary>
    public int Connections { get; init; } = Math.Clamp(Environment.ProcessorCount, 2, 4);

    /// <summary>How many bytes of rows may wait in memory. More go to a temporary file.</summary>
    public long MemoryBytes { get; init; } = 64 << 20;

    /// <summary>How many parents one statement of a generation serves.</summary>
    public int BatchRows { get; init; } = 4096;

    /// <summary>How likely a navigation is to visit a node once it has visited the node's parent.</summary>
    public Func<TagNode, double>? VisitProbability { get; init; }

    /// <summary>Overrules the planner, wherever a node can be read this way.</summary>
    public Strategy? Force { get; init; }

    /// <summary>The rules that are switched on.</summary>
    public Rule Rules { get; init; } = Rule.All;

    /// <summary>Is told of the rules that each statement rests on, from any thread.</summary>
    public Action<Rule>? Fired { get; init; }

    public ConditionEvaluator? Conditions { get; init; }
}
