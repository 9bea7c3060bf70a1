using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Emulator;
using BioZ.Impedance;
using BioZ.Impedance.Planning;
using BioZ.Instruments.Modules.Samples;
using BioZ.Lxi.Modules;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Tests.Runs;

public class DemodulationTests
{
    [Fact]
    public async Task Every_method_stores_the_load_and_none_may_take_one_tone_for_another()
    {
        await using var rig = await Readout.RigOf(VirtualModel.M1);
        var (module, tones) = ($"{rig.AddressOf(0)}", Rig.Tones("50k:200u 100k:400u"));
        await rig.Lab.Calibrator.CalibrateAsync(Rig.Operator, new CalibrationRequest([module]) { Tones = tones });
        RunRequest Request(Demodulation method, string text) =>
            new([new SiteRequest(module)], Rig.Tones(text)) { Demodulation = method };

        foreach (var method in Enum.GetValues<Demodulation>())
        {
            var hasOffset = method == Demodulation.QuarterPeriod;
            var tracks = await rig.StoreAsync(Request(method, hasOffset ? "50k:200u" : "50k:200u 100k:400u"), 0.1);
            var stored = Assert.Single(tracks, track => track.Key.Kind == TrackKind.Impedance);
            Assert.Equal(method, stored.Key.Demodulation);
            Assert.InRange(stored.ErrorPercent(hertz => rig.Rack.Modules[0].TrueImpedanceOhms(hertz)), 0, 0.1);
            Assert.Equal(hasOffset ? 100 : 0, tracks.Where(each => each != stored).Sum(each => each.Count()));
        }

        // A square wave has a third harmonic, and one shortened by 30° none. The weak tone is not heard through far aliases.
        RunPlan Plan(Demodulation method, string text) =>
            rig.Lab.Experiment.Preview(Rig.Operator, Request(method, text) with { Uncalibrated = true });
        Assert.Contains(
            "33 kHz would be taken for 11 kHz",
            Assert.Throws<InvalidRequestException>(() => Plan(Demodulation.Square, "11k:10u 33k:100u")).Message);
        Assert.Single(Plan(Demodulation.Shortened, "11k:10u 33k:100u").Sites);
        Assert.Contains(
            "cannot read 8 kHz",
            Assert.Throws<InvalidRequestException>(() => Plan(Demodulation.QuarterPeriod, "8k:10u")).Message);
    }

    [Fact]
    public void Quarter_period_sampling_gives_the_offset_in_volts()
    {
        var track = new Track
        {
            Id = 1,
            Kind = TrackKind.Impedance,
            Module = "V0001",
            Signal = "impedance",
            Unit = "Ω",
            Tones = [new TrackTone(1e3, 1e-5, 0, "V0001")],
            Demodulation = Demodulation.QuarterPeriod,
        };
        var demodulator = new Demodulator(track, samplesPerFrame: 4, calibration: null);
        var header = default(PacketHeader) with { FrameCount = 2, SamplesPerFrame = 4, VoltsPerCode = 0.5f };

        demodulator.Demodulate(header, [110, 10, -90, 10, 80, -20, -120, -20], rangeV: 1, temperatureC: 25);

        Assert.Equal([5f, -10f], demodulator.OffsetsV[..2].ToArray());
    }
}
