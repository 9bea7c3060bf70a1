using BioZ.Storage.Sessions;

namespace BioZ.Analysis.Measures;

/// <summary>A measure at work on one run or range. One thread at a time uses it.</summary>
/// <remarks>A run can last for days, so what it keeps must not grow with the rows that it is given.</remarks>
public abstract class MeasureState
{
    /// <summary>A stored range is given in one step, because the order of time between its tracks does not matter.</summary>
    internal virtual bool TakesRangeAtOnce => false;

    /// <summary>What the last summary was made from, for the released types that give it out.</summary>
    internal virtual object? Findings => null;

    /// <summary>Whether it wants that track's rows.</summary>
    public abstract bool Reads(Track track);

    /// <summary>Takes the next step of time. Steps follow each other without a break, and end at whole seconds.</summary>
    /// <param name="stretch">At most one second. Only the first and the last of a range may be shorter.</param>
    /// <param name="blocks">
    /// Every row that begins in the step, track after track. A gap has no rows, and rows that are flagged as
    /// <see cref="FrameQuality.Unusable"/> do not describe the load. Each block is valid until the next is asked for.
    /// </param>
    public abstract void Add(Stretch stretch, IEnumerable<Block> blocks);

    /// <summary>Announces the end of a stored range, so that whatever was held back can be worked through.</summary>
    public virtual void Finish()
    {
    }

    /// <summary>One result for each thing that it describes. During a run this is called about once a second.</summary>
    public abstract IReadOnlyList<MeasureResult> Summarize();

    /// <summary>Takes other settings without starting again, if it can.</summary>
    internal virtual bool TryChange(object settings) => false;

    /// <summary>
    /// Takes a long range from the sums that a session stores, in place of its rows. False if it needs the rows.
    /// </summary>
    internal virtual bool TryReadSums(SessionReader session, CancellationToken cancel) => false;
}
