using System.Numerics;
using BioZ.Acquisition.Runs;
using BioZ.Emulator;
using BioZ.Emulator.Loads;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Tests.Rigs;

/// <summary>From a request to what is stored, and how far that is from the truth.</summary>
internal static class Readout
{
    /// <summary>Each site has a tissue of its own, which does not breathe.</summary>
    public static Task<Rig> RigOf(params VirtualModel[] models) => Rig.StartAsync(models.Length, options: new VirtualRackOptions
    {
        FreeRunningClocks = true,
        Models = models,
        Load = site => VirtualLoad.Tissue(site) with { Modulation = null },
    });

    public static RunRequest Uncalibrated(params SiteRequest[] sites) =>
        new(sites, []) { Uncalibrated = true, AcceptUnsynchronised = true };

    public static async Task<ILookup<Track, Rig.StoredRow>> StoreAsync(this Rig rig, RunRequest request, double seconds)
    {
        await rig.Lab.Experiment.StartAsync(Rig.Operator, request);
        var result = await (await rig.RecordAsync(seconds)).Completion;
        await rig.Lab.Experiment.FinishAsync(Rig.Operator);
        Assert.Equal((0, null), (result.LostFrames, result.Failure));
        return rig.Read(result).Rows;
    }

    /// <summary>The worst distance of any tone's mean from the truth, in percent of that: magnitude and phase together.</summary>
    public static double ErrorPercent(this IGrouping<Track, Rig.StoredRow> track, Func<double, Complex> trueOhms)
    {
        var rows = track.Where(row => (row.Quality & FrameQuality.Unusable) == 0).ToList();
        Complex Mean(int tone) => rows.Aggregate(Complex.Zero, (sum, row) => sum + row.Ohms[tone]) / rows.Count;
        var errors = track.Key.Tones.Select((tone, index) =>
            100 * ((Mean(index) / trueOhms(tone.FrequencyHz)) - 1).Magnitude).ToList();
        var percent = errors.TrueForAll(double.IsFinite) ? errors.Max() : double.PositiveInfinity;
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{track.Key.Module}/{track.Key.Channel} {track.Key.Excitation}: {errors.Count} tones, {percent:0.000} %");
        return percent;
    }
}
