using Rewriter.Publishing.Output;
using Rewriter.Publishing.Sinks;
using Rewriter.Workloads;

namespace Rewriter;

/// <summary>One document to write in a pass: for whom, cut to what, and where to.</summary>
public sealed partial record Client
{
    /// <summary>
    /// A client whose document goes to a file, which appears whole or not at all. A name that ends in <c>.gz</c> compresses it.
    /// </summary>
    public Client(string name, Workload? workload, string file)
        : this(name, workload, Destination.File(file)) { }

    /// <summary>A client whose document goes to a stream, which is left open.</summary>
    public Client(string name, Workload? workload, Stream stream)
        : this(name, workload, Destination.Stream(stream)) { }

    internal Client(string name, Workload? workload, Destination destination) =>
        (Name, Workload, Destination) = (name, workload, destination);

    /// <summary>The name that its result carries.</summary>
    public string Name { get; }

    /// <summary>Its queries; null for the full document.</summary>
    public Workload? Workload { get; }

    internal Destination Destination { get; }

    /// <summary>Only for a client that is served alone.</summary>
    internal IOutlineSink? Outline { get; init; }
}
