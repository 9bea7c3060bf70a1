using System.Numerics;
using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Emulator;
using BioZ.Emulator.Loads;
using BioZ.Storage.Accounts;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Tests.Calibration;

/// <summary>The steps that calibration tests share, on one module whose true load is <see cref="Truth.Cole"/>.</summary>
internal static class CalibrationBench
{
    public const string TwoTones = "20k:100u 500k:500u";

    public static readonly Actor Admin = new("admin-1", Roles.Admin);

    public static Task<Rig> StartAsync() =>
        Rig.StartAsync(options: new VirtualRackOptions { FreeRunningClocks = true, Load = _ => new VirtualLoad(Truth.Cole) });

    /// <param name="tones">Null for the whole band.</param>
    public static CalibrationRequest CalibrationFor(this Rig rig, string? tones) =>
        new([rig.AddressOf(0).ToString()]) { Tones = tones is null ? [] : Rig.Tones(tones) };

    public static async Task<CalibrationRecord> CalibrateAsync(this Rig rig, string? tones) =>
        Assert.Single(await rig.Lab.Calibrator.CalibrateAsync(Rig.Operator, rig.CalibrationFor(tones)));

    /// <summary>Plays the operator: plugs in each load when asked, and checks that the current is off meanwhile.</summary>
    public static async Task<CalibrationRecord> CalibrateOnAsync(
        this Rig rig, CalibrationRequest request, params VirtualLoad[] loads)
    {
        var calibrating = rig.Lab.Calibrator.CalibrateAsync(Rig.Operator, request);
        string? answered = null;
        foreach (var load in loads)
        {
            await Eventually.Holds(() =>
                calibrating.IsCompleted || (rig.Lab.Calibrator.Progress?.Prompt ?? answered) != answered);
            await (calibrating.IsFaulted ? calibrating : Task.CompletedTask);
            Assert.False(rig.Modules[0].Output.IsOn);
            (answered, rig.Modules[0].Standard) = (rig.Lab.Calibrator.Progress!.Prompt, load);
            rig.Lab.Calibrator.Continue(Rig.Operator);
        }

        var record = Assert.Single(await calibrating);
        rig.Modules[0].Standard = null;
        return record;
    }

    /// <summary>Records half a second, and gives the session's id.</summary>
    public static async Task<string> MeasureAsync(this Rig rig, string tones, bool uncalibrated = false)
    {
        await rig.Lab.Experiment.StartAsync(Rig.Operator, rig.Request(tones) with { Uncalibrated = uncalibrated });
        var result = await (await rig.RecordAsync(0.5)).Completion;
        await rig.Lab.Experiment.FinishAsync(Rig.Operator);
        return result.SessionId;
    }

    /// <summary>The worst error of any tone's mean, and every flag that was set.</summary>
    public static (double Percent, double Deg, FrameQuality Flags) ErrorOf(this Rig rig, string sessionId)
    {
        var track = Assert.Single(rig.Read(new(sessionId, 0, null)).Rows);
        var rows = track.Where(row => (row.Quality & FrameQuality.Unusable) == 0).ToList();
        var ratios = track.Key.Tones.Select((tone, index) =>
            rows.Aggregate(Complex.Zero, (sum, row) => sum + row.Ohms[index]) / rows.Count / Truth.Cole(tone.FrequencyHz))
                .ToList();
        var error = (
            ratios.Max(ratio => 100 * Math.Abs(ratio.Magnitude - 1)), ratios.Max(ratio => Math.Abs(ratio.Phase) * 180 / Math.PI),
            rows.Aggregate(FrameQuality.None, (all, row) => all | row.Quality));
        TestContext.Current.TestOutputHelper!.WriteLine($"Error in percent and degrees: {error}");
        return error;
    }

    public static void AssertAccurate(this Rig rig, string sessionId)
    {
        var (percent, degrees, flags) = rig.ErrorOf(sessionId);
        Assert.InRange(percent, 0, 0.1);
        Assert.InRange(degrees, 0, 0.1);
        Assert.Equal(FrameQuality.Virtual, flags);
    }
}
