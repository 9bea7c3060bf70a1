using BioZ.Analysis.Figures;
using BioZ.Cardio;
using BioZ.Storage.Sessions;

namespace BioZ.Analysis.Measures;

/// <summary>What a measure says about one thing, such as a site or the heart. All its text is plain text.</summary>
/// <param name="Title">Names that thing, and differs from those of the measure's other results.</param>
/// <param name="Method">How the values were worked out, in whole sentences.</param>
/// <param name="UsableShare">
/// Of the rows that the values should rest on, the share that was there and usable, from 0 to 1.
/// </param>
/// <param name="Values">The first is its headline.</param>
public sealed record MeasureResult(string Title, string Method, double UsableShare, IReadOnlyList<MeasuredValue> Values)
{
    /// <summary>Which signals it comes from, and what they were taken for.</summary>
    public string Sources { get; init; } = "";

    /// <summary>Its plots, in order.</summary>
    public IReadOnlyList<Figure> Figures { get; init; } = [];

    /// <summary>Why its values may be wrong although they look good.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>
    /// Every flag of the rows that it rests on. Left empty, it is filled in from the rows that the state was given.
    /// </summary>
    public FrameQuality Flags { get; init; }
}

/// <summary>One number of a result, or the reason why there is none.</summary>
/// <param name="Name">Such as "Heart rate".</param>
/// <param name="Value">Null if there is no answer. <see cref="Note"/> then says why.</param>
/// <param name="Unit">Empty for a pure number.</param>
public sealed record MeasuredValue(string Name, double? Value, string Unit = "")
{
    /// <summary>In the value's unit. Null if none is stated.</summary>
    public double? Uncertainty { get; init; }

    /// <summary>How far the method trusts it, from 0 to 1. Null if the method has no such score.</summary>
    public double? Quality { get; init; }

    /// <summary>What it rests on, or why there is no answer.</summary>
    public string Note { get; init; } = "";

    /// <summary>It rests on a model or an assumption, and is not measured directly.</summary>
    public bool IsEstimate { get; init; }

    /// <summary>
    /// The <see cref="Track.InputKey"/>s that it is stale without. Left empty, they are all that its state reads.
    /// </summary>
    public IReadOnlyList<string> Inputs { get; init; } = [];

    /// <summary>
    /// How pages and reports write it: unless set, to four digits with its uncertainty. Null if there is no answer.
    /// </summary>
    public string? Text
    {
        get => Value is { } value && double.IsFinite(value) ? field ?? Show.Value(new(value, Uncertainty ?? 0), Unit) : null;
        init;
    }

    /// <summary>No answer, and why.</summary>
    public static MeasuredValue None(string name, string reason) => new(name, null) { Note = reason };

    internal static MeasuredValue Of(string name, Estimate found, string unit, double scale = 1) =>
        new(name, found.Value * scale, unit) { Uncertainty = found.Uncertainty > 0 ? found.Uncertainty * scale : null };
}

/// <summary>All results of one measure, and the stretch of the run or session that was read for them.</summary>
internal sealed record MeasureSummary(Stretch Range, IReadOnlyList<MeasureResult> Results)
{
    /// <inheritdoc cref="MeasureState.Findings"/>
    public object? Findings { get; init; }
}
