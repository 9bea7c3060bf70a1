namespace BioZ.Impedance.Planning;

/// <summary>Electrode patterns that one input measures in turn, over and over.</summary>
public sealed record ElectrodeScan(IReadOnlyList<ElectrodePattern> Patterns)
{
    public const int MaxPatterns = 1024;

    // The most whose adjacent scan has no more than MaxPatterns.
    private const int MaxRingElectrodes = 32;

    public StepTiming Timing { get; init; } = new();

    /// <summary>Drives each pair of neighbours around a ring, and senses on every such pair that is not driven.</summary>
    /// <remarks>16 electrodes give 208 patterns.</remarks>
    public static ElectrodeScan Adjacent(int electrodes) => Around(electrodes, drives: electrodes, apart: 1);

    /// <summary>Drives each pair that face each other across a ring, and senses on all neighbours that are not driven.</summary>
    /// <remarks>16 electrodes give 96 patterns: the other half would only reverse the current.</remarks>
    public static ElectrodeScan Opposite(int electrodes) => electrodes is >= 6 && electrodes % 2 == 0
        ? Around(electrodes, drives: electrodes / 2, apart: electrodes / 2)
        : throw new InvalidRequestException("Opposite drive needs an even number of electrodes, 6 or more.");

    /// <summary>The time of a calibrated pass: a step for each pattern, and one for each driven pair's load.</summary>
    internal int CalibratedPassFrames() => Timing.AllowedFrames()
        * (Patterns.Count + Patterns.DistinctBy(pattern => (pattern.SourcePlus, pattern.SourceMinus)).Count());

    /// <exception cref="InvalidRequestException">A pattern is a short or beyond the matrix, or a count is wrong.</exception>
    public void RequireWellFormed(int electrodes = ElectrodePattern.MaxElectrodes)
    {
        if (Patterns is not { Count: >= 1 and <= MaxPatterns } || Patterns.Any(pattern => pattern is null) || Timing is null
            || Patterns.Distinct().Count() < Patterns.Count)
        {
            throw new InvalidRequestException($"A scan has 1 to {MaxPatterns} electrode patterns, each listed once.");
        }

        Timing.RequireWellFormed();
        if (Patterns.Select(pattern => pattern.Objection(electrodes)).FirstOrDefault(text => text is not null) is { } objection)
        {
            throw new InvalidRequestException(objection);
        }
    }

    private static ElectrodeScan Around(int electrodes, int drives, int apart)
    {
        if (electrodes is < 4 or > MaxRingElectrodes)
        {
            throw new InvalidRequestException($"A ring has 4 to {MaxRingElectrodes} electrodes. List other patterns one by one.");
        }

        int After(int electrode, int steps) => ((electrode - 1 + steps) % electrodes) + 1;
        return new([..
            from source in Enumerable.Range(1, drives)
            from sense in Enumerable.Range(1, electrodes)
            let pattern = new ElectrodePattern(source, After(source, apart), sense, After(sense, 1))
            where pattern.Electrodes().Distinct().Count() == 4
            select pattern]);
    }
}
