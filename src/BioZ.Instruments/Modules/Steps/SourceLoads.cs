using System.Numerics;
using BioZ.Acquisition.Runs;
using BioZ.Instruments.Modules.Samples;
using BioZ.Storage.Sessions;

namespace BioZ.Instruments.Modules.Steps;

/// <summary>What a scan's source delivers into each pair that it drives, from the steps that sense on that same pair.</summary>
/// <remarks>Such a step sees the tissue and both contacts, which is all that the source drives.</remarks>
internal sealed class SourceLoads(SitePlan site)
{
    private readonly Dictionary<(int, int), Complex[]?> _sharesByDrive = [];

    /// <summary>For the steps that measure a load, to which the calibration applies as it is.</summary>
    public Demodulator Demodulator { get; } = new(
        site.NewTrack(0, TrackKind.Impedance) with { CorrectsSourceLoad = false },
        site.Module.Channel(site.Channel).SamplesPerFrame, site.Calibration?.Calibration);

    /// <summary>For each tone, at the pair that was last selected.</summary>
    public DeliveredShare[] Shares { get; } = [.. site.Tones.Select(_ => new DeliveredShare())];

    /// <param name="mean">Null if the step gave too few steady frames.</param>
    public void Learn(ScanStep step, StepMean? mean) => _sharesByDrive[step.Drive] =
        mean is null || (mean.Quality & FrameQuality.Unusable) != 0
            ? null
            : [.. mean.Ohms.Chunk(2).Zip(
                mean.Corrections, (ohms, correction) => correction.DeliveredShare(new Complex(ohms[0], ohms[1])))];

    public void Select(ScanStep step)
    {
        var shares = _sharesByDrive.GetValueOrDefault(step.Drive);
        for (var tone = 0; tone < Shares.Length; tone++)
        {
            Shares[tone].Value = shares?[tone] ?? Complex.NaN;
        }
    }
}
