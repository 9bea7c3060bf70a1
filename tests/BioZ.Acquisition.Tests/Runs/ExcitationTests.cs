using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Setup;
using BioZ.Acquisition.Tests.Calibration;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Emulator;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Tests.Runs;

public class ExcitationTests
{
    /// <summary>One test for all, since they share a calibration of the whole band.</summary>
    [Fact]
    public async Task Every_excitation_stores_the_spectrum_of_a_Cole_load()
    {
        await using var rig = await CalibrationBench.StartAsync();
        await rig.CalibrateAsync(null);
        var site = new SiteRequest($"{rig.AddressOf(0)}");
        foreach (var kind in Enum.GetValues<WaveformKind>())
        {
            var spec = WaveformSpec.Usual(kind);
            var track = Assert.Single(await rig.StoreAsync(new RunRequest([site with { Waveform = spec }], []), 0.2));

            var isBroadband = kind is WaveformKind.SineChirp or WaveformKind.SquareChirp or WaveformKind.MaximumLength;
            Assert.InRange(track.Key.Tones.Count, isBroadband ? 100 : 1, UsableLines.Max);
            Assert.Equal(200, track.Count());
            Assert.InRange(track.ErrorPercent(Truth.Cole), 0, 0.5);
            Assert.Contains(WaveformSpec.Name(kind), track.Key.Excitation);
        }

        // Shorter than one pass, which the session must wait for.
        var sweep = new SteppedSweep(1e3, 1e6, 12);
        var swept = Assert.Single(await rig.StoreAsync(new RunRequest([site with { Sweep = sweep }], []), 0.1));

        Assert.Equal((12, 1e3, 999e3), (swept.Key.Tones.Count, swept.Key.Tones[0].FrequencyHz, swept.Key.Tones[^1].FrequencyHz));
        Assert.Equal((0, FrameQuality.Virtual), (Assert.Single(swept).Frame, swept.Single().Quality));
        Assert.InRange(swept.ErrorPercent(Truth.Cole), 0, 0.2);
    }

    [Fact]
    public async Task A_waveform_counts_whole_towards_the_limit_and_spoils_no_neighbour_silently()
    {
        await using var rig = await Readout.RigOf(VirtualModel.M1, VirtualModel.M1, VirtualModel.Q4);
        SiteRequest Playing(WaveformSpec spec, int module = 0) => new($"{rig.AddressOf(module)}") { Waveform = spec };
        SiteRequest Beside(string tones) => new($"{rig.AddressOf(1)}") { Tones = Rig.Tones(tones) };
        RunPlan Plan(params SiteRequest[] sites) => rig.Lab.Experiment.Preview(Rig.Operator, Readout.Uncalibrated(sites));

        // The fundamental is 90.03 % of the rms, and the rest meets a flat 1 mA: together exactly the rms over 1 mA.
        var square = new WaveformSpec(WaveformKind.Square, 700e-6) { FrequencyHz = 101e3 };
        Assert.Equal(0.7, Plan(Playing(square)).ShareOfLimit, 1e-6);
        Assert.Throws<SafetyRefusalException>(() => Plan(Playing(square with { CurrentA = 1.05e-3 })));
        Assert.Throws<SafetyRefusalException>(() => Plan(Playing(square with { FrequencyHz = 0 })));

        // 700 µA at 303 kHz would pass beside the fundamental, but adds to the third harmonic.
        Assert.Throws<SafetyRefusalException>(() => Plan(Playing(square), Beside("303k:700u")));
        Assert.Contains(
            "would spoil", Assert.Throws<InvalidRequestException>(() => Plan(Playing(square), Beside("303k:50u"))).Message);
        Assert.Contains("cannot play", Assert.Throws<InvalidRequestException>(() => Plan(Playing(square, module: 2))).Message);

        var sweep = new SiteRequest($"{rig.AddressOf(1)}") { Sweep = new SteppedSweep(101e3, 303e3, 2) { ShareOfLimit = 0.2 } };
        Assert.Empty(Plan(Playing(square), sweep).Sites[1].Tones.Select(tone => tone.FrequencyHz).Intersect([101e3, 303e3]));
    }

    [Fact]
    public async Task A_waveform_that_reads_back_wrong_is_never_switched_on()
    {
        await using var rig = await Rig.StartAsync(throughProxies: true);
        var witness = new OutputWitness(rig.Modules);
        var site = new SiteRequest($"{rig.AddressOf(0)}") { Waveform = new WaveformSpec(WaveformKind.Square, 100e-6) };
        rig.Proxies[0].EditCommand = line => line.Contains(":WAV #", StringComparison.Ordinal) ? "*CLS" : line;

        var refusal = await Assert.ThrowsAsync<SafetyRefusalException>(
            () => rig.Lab.Experiment.StartAsync(Rig.Operator, Readout.Uncalibrated(site)));

        Assert.Contains("another waveform", refusal.Message);
        Assert.Equal(0, witness.SwitchOns);
        rig.Proxies[0].EditCommand = line => line;
        Assert.Empty(Assert.Single(await new ContactCheck(rig.Lab).RunAsync(Rig.Operator, Readout.Uncalibrated(site))).Advice);
    }
}
