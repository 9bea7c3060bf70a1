using BioZ.Acquisition.Modules;
using BioZ.Impedance;
using BioZ.Impedance.Calibration;
using BioZ.Impedance.Excitation;
using BioZ.Storage.Calibrations;

namespace BioZ.Acquisition.Calibration;

/// <summary>The tones that one input's calibration will play, at the most current that any step uses.</summary>
internal sealed class CalibrationPlan
{
    private const int MaxTonesAtOnce = 8;

    /// <param name="shareOfLimit">This module's part of the limit.</param>
    public CalibrationPlan(ModuleFacts module, int channel, CalibrationRequest request, double shareOfLimit)
    {
        (Module, Channel) = (module, channel);
        Standards = request.Standards ?? (module.Description.Has("fixture")
            ? Standards.Fixture(module.Description.CheckOhms)
            : throw new InvalidRequestException($"{module.Id} has no fixture. Calibrate it with plugged-in standards."));
        var band = module.Band(channel);
        var wantedHz = request.Tones.Select(tone => tone.FrequencyHz).Distinct().ToList();
        wantedHz.ForEach(frequencyHz => band.RequireUsable([frequencyHz], []));

        // Without a check resistor the only test is at other frequencies, and that takes the whole band.
        GridHz = wantedHz.Count == 0 || Standards.CheckOhms is null ? CalibrationGrid.WholeBand(band) : [];
        List<double> fittedHz = [.. GridHz.Union(wantedHz)];
        var maxTones = Math.Clamp(module.Description.MaxTones, 1, MaxTonesAtOnce);
        IReadOnlyList<IReadOnlyList<Tone>> Batches(IReadOnlyList<double> frequenciesHz) =>
            [.. CalibrationGrid.Batches(band, frequenciesHz, maxTones).Select(batch => Tones(batch, shareOfLimit))];
        FitBatches = Batches(fittedHz);
        var between = Batches(CalibrationGrid.Between(band, GridHz, fittedHz, 2 * MaxTonesAtOnce));
        CheckBatches = Standards.CheckOhms is null ? between : [.. FitBatches, .. between];
    }

    public ModuleFacts Module { get; }
    public int Channel { get; }
    public Standards Standards { get; }
    public IReadOnlyList<double> GridHz { get; }
    public IReadOnlyList<IReadOnlyList<Tone>> FitBatches { get; }
    public IReadOnlyList<IReadOnlyList<Tone>> CheckBatches { get; }
    public IEnumerable<IReadOnlyList<Tone>> AllBatches => FitBatches.Union(CheckBatches);

    public IReadOnlyList<int> Modulations =>
        Standards.Method == CalibrationMethod.Fixture && Module.Description.Has("modulation") ? [100, 1000] : [];

    public int StepCount =>
        (FitBatches.Count * (Standards.Ohms.Count + Module.RangesV(Channel).Length)) + CheckBatches.Count + Modulations.Count;

    // Equal shares of the limit, with Schroeder's phases so that the peaks do not coincide.
    private static List<Tone> Tones(IReadOnlyList<double> frequenciesHz, double shareOfLimit) =>
        [.. frequenciesHz.Select((frequencyHz, index) => new Tone(
            frequencyHz, shareOfLimit * PatientCurrentLimit.AmperesRmsAt(frequencyHz) / Math.Sqrt(frequenciesHz.Count),
            180.0 * index * index / frequenciesHz.Count % 360))];
}
