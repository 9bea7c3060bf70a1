using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;
using BioZ.Instruments.Modules.Outputs;
using BioZ.Instruments.Modules.Samples;
using BioZ.Lxi.Modules;

namespace BioZ.Acquisition.Calibration;

/// <summary>Measures known loads on one input, choosing current, range and averaging time.</summary>
internal sealed class StandardProbe(ModuleOutputs outputs, ActiveModule active, PhasorTap tap, int channel, bool onFixture)
{
    // A twentieth of the tolerance, since several readings' errors add up in each correction.
    private const double TargetRelativeError = 5e-5;
    private const double FloorOhms = 5;
    private const int MinFrames = 30;
    private const int MaxFrames = 500;
    private const int SurveyFrames = 5;
    private const int ModulatedFrames = 600;
    private const double Fill = 0.6;

    private readonly double[] _rangesV = active.Facts.RangesV(channel);

    public List<double> TemperaturesC { get; } = [];

    /// <summary>With as much of the tones' current as fits the largest range, on the range that then suits.</summary>
    public async Task<Readings> MeasureAsync(Standard load, IReadOnlyList<Tone> tones, int? modulation = null)
    {
        async Task<Readings> SurveyAsync() =>
            await ReadAsync(load, tones, await EnergiseAsync(load, tones, _rangesV[^1], modulation), Has(SurveyFrames));
        var survey = await SurveyAsync();
        for (var attempt = 0; attempt < 8 && IsOverfull(survey); attempt++)
        {
            tones = Scaled(tones, 0.3);
            survey = await SurveyAsync();
        }

        var counter = await ModuleSetup.SetRangeAsync(
            active.Link, channel, _rangesV[RangeControl.Fitting(_rangesV, survey.PeakV)], outputs.Ended);
        return Checked(load, await ReadAsync(load, tones, counter, modulation is null ? IsPrecise : Has(ModulatedFrames)));
    }

    /// <summary>The same load again on a given range, with less current if it would not fit.</summary>
    public async Task<Readings> RemeasureAsync(Standard load, Readings earlier, double rangeV)
    {
        var tones = Scaled(earlier.Tones, Math.Min(1, Fill * rangeV / earlier.PeakV));
        return Checked(load, await ReadAsync(load, tones, await EnergiseAsync(load, tones, rangeV, null), IsPrecise));
    }

    private static List<Tone> Scaled(IReadOnlyList<Tone> tones, double factor) =>
        [.. tones.Select(tone => tone with { CurrentA = factor * tone.CurrentA })];

    private static Func<Readings, bool> Has(int frames) => readings => readings.FramesOhms.Count >= frames;

    private static bool IsOverfull(Readings readings) =>
        readings.Status.HasFlag(PacketStatus.Clipped) || readings.PeakV > 0.9 * readings.RangeV;

    private static bool IsPrecise(Readings readings) => readings.FramesOhms.Count is var count && (count >= MaxFrames
        || (count >= MinFrames && Enumerable.Range(0, readings.Tones.Count).All(tone =>
            readings.NoiseOhms(tone) / Math.Sqrt(count)
                <= TargetRelativeError * Math.Max(readings.MeanOhms(tone).Magnitude, FloorOhms))));

    private Readings Checked(Standard load, Readings readings)
    {
        TemperaturesC.Add(readings.TemperatureC);
        return readings.Status.HasFlag(PacketStatus.Clipped)
            ? throw new IOException($"The input of {active.Facts.Id} clips on {load}. Look for interference or a loose contact.")
            : readings;
    }

    private async Task<uint> EnergiseAsync(Standard load, IReadOnlyList<Tone> tones, double rangeV, int? modulation)
    {
        var settings = new ModuleSettings(
            new Dictionary<int, IReadOnlyList<Tone>> { [active.Facts.SourceOf(channel)!.Value] = tones },
            new Dictionary<int, double> { [channel] = rangeV })
        {
            Electrodes = active.Facts.UsualElectrodes(channel) is { } usual
                ? new Dictionary<int, ElectrodePattern> { [channel] = usual }
                : [],
            FixtureOhms = onFixture ? load.Ohms : null,
            FixtureModulation = modulation,
        };
        uint counter = 0;
        await outputs.EnergiseAsync([(active, settings)], (_, readBackUnder) => counter = readBackUnder);
        return counter;
    }

    private async Task<Readings> ReadAsync(
        Standard load, IReadOnlyList<Tone> tones, uint fromCounter, Func<Readings, bool> isEnough)
    {
        var readings = await tap.ReadAsync(channel, active.Facts.Channel(channel), tones, fromCounter, isEnough, outputs.Ended);
        return readings.Status.HasFlag(PacketStatus.LeadOff) && load.Ohms is not null
            ? throw new IOException($"{active.Facts.Id} reports a lead off on {load}. Check that all four leads are connected.")
            : readings;
    }
}
