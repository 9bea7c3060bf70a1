using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Emulator;
using BioZ.Emulator.Loads;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Tests.Runs;

public class CarrierCompensationTests
{
    private const double Depth = 0.001;

    [Theory]
    [InlineData(VirtualModel.M1)]
    [InlineData(VirtualModel.Q4)]
    public async Task The_whole_impedance_is_stored_and_a_small_modulation_stands_further_above_the_noise(VirtualModel model)
    {
        // High for 50 ms, then low for 50 ms.
        var load = new VirtualLoad(Truth.Cole) { Modulation = (trueS, _) => trueS * 10 % 1 < 0.5 ? Depth / 2 : -Depth / 2 };
        await using var rig = await Rig.StartAsync(
            options: new VirtualRackOptions { FreeRunningClocks = true, Models = [model], Load = _ => load });
        var (module, tones) = ($"{rig.AddressOf(0)}", Rig.Tones("63k:400u"));
        await rig.Lab.Calibrator.CalibrateAsync(Rig.Operator, new CalibrationRequest([module]) { Tones = tones, Channels = [1] });
        var request = new RunRequest([new SiteRequest(module)], tones);

        var compensated = Assert.Single(await rig.StoreAsync(request with { CompensateCarrier = true }, 0.5));
        var plain = Assert.Single(await rig.StoreAsync(request, 0.5));

        var (fine, coarse) = (Levels(compensated), Levels(plain));
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"Noise {coarse.Noise:E2} -> {fine.Noise:E2}: {Math.Log2(coarse.Noise / fine.Noise):0.0} bits. "
            + $"Depth {fine.Depth:E4}.");
        Assert.InRange(compensated.ErrorPercent(Truth.Cole), 0, 0.1);
        Assert.InRange(plain.ErrorPercent(Truth.Cole), 0, 0.1);
        Assert.Equal(Depth, fine.Depth, 0.01 * Depth);
        Assert.InRange(coarse.Noise / fine.Noise, 8, 100);
    }

    [Fact]
    public async Task A_session_compensated_without_a_calibration_is_right_once_recomputed_with_one()
    {
        await using var rig = await Readout.RigOf(VirtualModel.M1);
        var (module, tones) = ($"{rig.AddressOf(0)}", Rig.Tones("63k:400u"));
        var request = Readout.Uncalibrated(new SiteRequest(module) { Tones = tones }) with { CompensateCarrier = true };
        await rig.Lab.Experiment.StartAsync(Rig.Operator, request);
        var result = await (await rig.RecordAsync(0.1)).Completion;
        await rig.Lab.Experiment.FinishAsync(Rig.Operator);
        await rig.Lab.Calibrator.CalibrateAsync(Rig.Operator, new CalibrationRequest([module]) { Tones = tones });

        var id = new SessionRecomputer(rig.Folder, rig.Lab.Sessions, rig.Lab.Audit, TimeProvider.System)
            .Recompute(Rig.Operator, result.SessionId, []);

        var track = Assert.Single(rig.Read(result with { SessionId = id }).Rows);
        Assert.InRange(track.ErrorPercent(hertz => rig.Modules[0].TrueImpedanceOhms(hertz)), 0, 0.1);
    }

    /// <summary>The step between the two levels, and the rms noise of one frame, as parts of the impedance.</summary>
    private static (double Depth, double Noise) Levels(IEnumerable<Rig.StoredRow> rows)
    {
        var ohms = rows.Where(row => (row.Quality & FrameQuality.Unusable) == 0).Select(row => row.Ohms[0].Magnitude).ToList();
        var (sorted, meanOhms) = (ohms.Order().ToList(), ohms.Average());
        var steps = ohms.Zip(ohms.Skip(1), (one, next) => next - one).Where(step => Math.Abs(step) < meanOhms * Depth / 5);

        // A steady value that rounds to the same float32 in every frame is no better known than that rounding.
        var roundingOhms = (float.BitIncrement((float)meanOhms) - (float)meanOhms) / Math.Sqrt(12);
        var noiseOhms = Math.Max(roundingOhms, Math.Sqrt(steps.Average(step => step * step) / 2));
        return ((sorted[3 * sorted.Count / 4] - sorted[sorted.Count / 4]) / meanOhms, noiseOhms / meanOhms);
    }
}
