namespace Rewriter.Splitting;

/// <summary>How to cut a document into parts.</summary>
/// <param name="Element">The repeated element between whose instances it may be cut: its name, or its path from the root.</param>
/// <param name="MaxItems">The most such elements in a part.</param>
/// <param name="MaxBytes">The most bytes in a part, before compression.</param>
/// <param name="BaseUrl">The address of the folder from which the parts will be served.</param>
public sealed record SplitOptions(string Element, int? MaxItems = null, long? MaxBytes = null, Uri? BaseUrl = null);

/// <summary>One numbered file.</summary>
/// <param name="Name">Its name, in the folder of the list.</param>
/// <param name="Items">How many of the repeated elements it has.</param>
/// <param name="Bytes">Its size, before any compression.</param>
public sealed record Part(string Name, int Items, long Bytes);

/// <summary>What became of a document that was split.</summary>
/// <param name="Whole">The document, as if it were one.</param>
/// <param name="Parts">Its parts, in order.</param>
public sealed record SplitResult(GenerationResult Whole, IReadOnlyList<Part> Parts);
