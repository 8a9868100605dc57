using Rewriter.Mediation.Nodes;
using Rewriter.Mediation.Views.Syntax;

namespace Rewriter.Mediation.Views.Algebra;

/// <summary>Sorts bindings into groups, in the order of their first bindings, reading no further than it is asked to.</summary>
/// <param name="Keys">What the bindings of a group agree on.</param>
/// <param name="Runs">
/// Variables that the keys decide, and whose equal bindings come in one run. A group ends where its run does, and is then forgotten.
/// </param>
internal sealed record Grouping(ImmutableArray<Variable> Keys, ImmutableArray<Variable> Runs)
{
    private readonly Agreement sameGroup = new(Keys);
    private readonly Agreement sameRun = new(Runs);

    /// <summary>The members of each group.</summary>
    public Cursor<Cursor<Binding>>? Groups(Cursor<Binding>? input, bool keepsMembers) =>
        input is null ? null : new Run(this, input, keepsMembers).First;

    public override string ToString() => $"{{{string.Join(' ', Keys)}}}";

    private sealed class Run
    {
        private readonly Grouping grouping;
        private readonly bool keepsMembers;
        private Group last;

        // Most runs have one group, and need no table.
        private Dictionary<Binding, Group>? later;

        // The last binding read; once the run has ended, the first of the next run.
        private Cursor<Binding>? at;
        private bool hasEnded;

        public Run(Grouping grouping, Cursor<Binding> first, bool keepsMembers)
        {
            (this.grouping, at, this.keepsMembers) = (grouping, first, keepsMembers);
            First = last = new(this, new(this, first.Current));
        }

        public Group First { get; }

        public Cursor<Cursor<Binding>>? Following => grouping.Groups(at, keepsMembers);

        /// <summary>Files one more binding; false if the run has ended.</summary>
        public bool ReadOn()
        {
            if (!hasEnded)
            {
                at = at!.Right();
                hasEnded = at is null || !grouping.sameRun.Equals(at.Current, First.Current.Current);
            }

            if (!hasEnded)
            {
                File(at!.Current);
            }

            return !hasEnded;
        }

        private void File(Binding binding)
        {
            var group = grouping.sameGroup.Equals(binding, First.Current.Current) ? First : later?.GetValueOrDefault(binding);
            if (group is null)
            {
                later ??= new(grouping.sameGroup);
                last = later[binding] = last.Next = new(this, new(this, binding));
            }
            else if (keepsMembers)
            {
                group.Last = group.Last.Next = new(this, binding);
            }
        }
    }

    private sealed class Group(Run run, Member first) : Cursor<Cursor<Binding>>(first)
    {
        public Group? Next { get; set; }

        public Member Last { get; set; } = first;

        public override Cursor<Cursor<Binding>>? Right()
        {
            while (Next is null && run.ReadOn()) { }

            return Next ?? run.Following;
        }
    }

    private sealed class Member(Run run, Binding binding) : Cursor<Binding>(binding)
    {
        public Member? Next { get; set; }

        public override Cursor<Binding>? Right()
        {
            while (Next is null && run.ReadOn()) { }

            return Next;
        }
    }
}
