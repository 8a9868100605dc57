using Rewriter.Diagnostics;

namespace Rewriter.Splitting;

/// <summary>The bytes of one part: a run of units, and the frame of each holder around them.</summary>
internal sealed class Cut
{
    private readonly HashSet<Holder> holders = [];
    private readonly List<Stretch> stretches = [];

    public int Items { get; private set; }

    public IEnumerable<Stretch> Stretches => stretches.Where(stretch => stretch.Length > 0).OrderBy(stretch => stretch.Start);

    public long Bytes { get; private set; }

    /// <summary>Fills each part as far as the limits allow.</summary>
    public static IEnumerable<Cut> All(Outline outline, int maxItems, long maxBytes)
    {
        var cut = new Cut();
        foreach (var unit in outline.Units)
        {
            if (cut.Bytes > 0 && ((unit.Bytes.Length > 0 && cut.Items == maxItems) || cut.BytesWith(unit) > maxBytes))
            {
                yield return cut;
                cut = new Cut();
            }

            cut.Add(unit);
            if (cut.Bytes > maxBytes)
            {
                throw new RewriterException(
                    "split",
                    null,
                    FormattableString.Invariant(
                        $"One item, with what encloses it, takes {cut.Bytes:N0} bytes, and a part may have {maxBytes:N0}."
                    ),
                    "Raise --max-bytes, or split at an element further down."
                );
            }
        }

        yield return cut;
    }

    private long BytesWith(Unit unit) => Bytes + unit.Bytes.Length + Unentered(unit).Sum(holder => holder.FrameLength);

    private IEnumerable<Holder> Unentered(Unit unit) =>
        holders.Contains(unit.Holder) ? [] : unit.Holder.AndAncestors.Where(holder => !holders.Contains(holder));

    private void Add(Unit unit)
    {
        Bytes = BytesWith(unit);
        Items += unit.Bytes.Length > 0 ? 1 : 0;
        foreach (var holder in Unentered(unit))
        {
            holders.Add(holder);
            stretches.AddRange(holder.Frame);
        }

        if (stretches[^1].End == unit.Bytes.Start)
        {
            stretches[^1] = stretches[^1] with { End = unit.Bytes.End };
        }
        else
        {
            stretches.Add(unit.Bytes);
        }
    }
}
