using BioZ.Analysis.Measures;
using BioZ.Storage.Sessions;

namespace BioZ.Analysis.Cole;

/// <summary>The Cole model has nothing to set.</summary>
internal sealed record ColeSettings;

/// <summary>The Cole parameters of each input over time.</summary>
internal sealed class ColeMeasure : Measure<ColeSettings>
{
    private ColeMeasure()
    {
    }

    public static ColeMeasure Instance { get; } = new();

    public override string Name => "cole";
    public override string Title => "Cole parameters";

    internal override bool IsShownWithSpectra => true;

    protected override ColeSettings DefaultSettings(MeasureInputs inputs) => new();

    /// <remarks>
    /// The Live page shows the fit of each row as it comes, so a run has no course to sum up. A course places its rows by their
    /// number, which would misplace stamped ones.
    /// </remarks>
    protected override IEnumerable<MeasureState> Start(ColeSettings settings, MeasureContext context) =>
        context.ToS is not { } toS ? [] : context.Inputs.Tracks
            .Where(track => RowFitter.Suits(track) && track.Axis != TrackAxis.Stamped)
            .GroupBy(track => (track.InputKey, track.Signal))
            .Select(input => new ColeCourse(context.Inputs, [.. input], new(context.FromS, toS)));
}
