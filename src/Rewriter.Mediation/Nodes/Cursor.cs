namespace Rewriter.Mediation.Nodes;

/// <summary>
/// A place in a list that is computed as it is walked: the MIX paper's node id. It carries all that is needed to go on, and never
/// changes, so a client may come back to any id that it was given, and nobody keeps a table of them. An empty list is null.
/// </summary>
internal abstract class Cursor<T>(T current)
{
    public T Current { get; } = current;

    public abstract Cursor<T>? Right();
}

/// <summary>None of these looks beyond the item that it returns.</summary>
internal static class Cursor
{
    /// <summary>This allocates three objects, so a cursor that is made for every node has a class of its own instead.</summary>
    public static Cursor<T> Of<T>(T item, Func<Cursor<T>?> right) => new Delegated<T>(item, right);

    public static Cursor<T> Only<T>(T item) => Of(item, () => null);

    public static Cursor<T>? Over<T>(IReadOnlyList<T> items, int from = 0) =>
        from < items.Count ? Of(items[from], () => Over(items, from + 1)) : null;

    /// <summary>For items that can only be enumerated. None is kept, so coming back to an earlier one enumerates them again.</summary>
    public static Cursor<T>? Along<T>(IEnumerable<T> items)
    {
        var (reader, read) = (items.GetEnumerator(), 0);
        return At(0);

        Cursor<T>? At(int index)
        {
            if (index < read)
            {
                (reader, read) = (items.GetEnumerator(), 0);
            }

            for (; read <= index; read++)
            {
                if (!reader.MoveNext())
                {
                    read = int.MaxValue;
                    return null;
                }
            }

            return Of(reader.Current, () => At(index + 1));
        }
    }

    public static Cursor<TResult>? Select<T, TResult>(this Cursor<T>? at, Func<T, TResult> map) =>
        at is null ? null : new Mapped<T, TResult>(at, map);

    public static Cursor<T>? Where<T>(this Cursor<T>? at, Func<T, bool> passes)
    {
        while (at is not null && !passes(at.Current))
        {
            at = at.Right();
        }

        return at is null ? null : new Filtered<T>(at, passes);
    }

    public static Cursor<T>? Then<T>(this Cursor<T>? at, Func<Cursor<T>?> rest) =>
        at is null ? rest() : Of(at.Current, () => at.Right().Then(rest));

    public static Cursor<TResult>? SelectMany<T, TResult>(this Cursor<T>? at, Func<T, Cursor<TResult>?> expand) =>
        at.SelectMany(expand, static (_, inner) => inner);

    public static Cursor<TResult>? SelectMany<T, TInner, TResult>(
        this Cursor<T>? at,
        Func<T, Cursor<TInner>?> expand,
        Func<T, TInner, TResult> combine
    )
    {
        for (; at is not null; at = at.Right())
        {
            if (expand(at.Current) is { } inner)
            {
                return new Nested<T, TInner, TResult>(at, inner, expand, combine);
            }
        }

        return null;
    }

    public static IEnumerable<T> Items<T>(this Cursor<T>? at)
    {
        for (; at is not null; at = at.Right())
        {
            yield return at.Current;
        }
    }

    private sealed class Delegated<T>(T item, Func<Cursor<T>?> right) : Cursor<T>(item)
    {
        public override Cursor<T>? Right() => right();
    }

    private sealed class Mapped<T, TResult>(Cursor<T> at, Func<T, TResult> map) : Cursor<TResult>(map(at.Current))
    {
        public override Cursor<TResult>? Right() => at.Right().Select(map);
    }

    private sealed class Filtered<T>(Cursor<T> at, Func<T, bool> passes) : Cursor<T>(at.Current)
    {
        public override Cursor<T>? Right() => at.Right().Where(passes);
    }

    private sealed class Nested<T, TInner, TResult>(
        Cursor<T> outer,
        Cursor<TInner> inner,
        Func<T, Cursor<TInner>?> expand,
        Func<T, TInner, TResult> combine
    ) : Cursor<TResult>(combine(outer.Current, inner.Current))
    {
        public override Cursor<TResult>? Right() =>
            inner.Right() is { } next
                ? new Nested<T, TInner, TResult>(outer, next, expand, combine)
                : outer.Right().SelectMany(expand, combine);
    }
}
