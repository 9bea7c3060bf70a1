using BioZ.Acquisition;
using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Vitals;
using BioZ.Cardio;
using BioZ.Emulator.Subjects;
using BioZ.Impedance.Excitation;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Demo;

/// <summary>What an operator would do with the demo's modules: calibrate, start, and record a first session.</summary>
internal static class DemoExperiment
{
    private const int MaxOnOneBody = 4;
    private const double ShareOfLimit = 0.6;

    private static readonly double[] FrequenciesHz = [5e3, 11e3, 23e3, 47e3, 97e3, 199e3, 401e3, 797e3];
    private static readonly string[] SiteNames = ["Chest", "Upper arm", "Wrist"];
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan FirstSession = TimeSpan.FromSeconds(30);

    public static Actor Presenter { get; } = new("demo", Roles.Any);

    /// <summary>More modules than fit on one body get a sample of tissue each.</summary>
    public static VirtualSubject? SubjectFor(int count) => count <= MaxOnOneBody ? new VirtualSubject() : null;

    /// <summary>What each of so many modules plays.</summary>
    public static Tone[] TonesFor(int count)
    {
        // On one body the modules' tones are moved apart and add as powers. On separate samples they coincide and add in full.
        var sharePerTone = ShareOfLimit / Math.Sqrt(FrequenciesHz.Length) / (count > MaxOnOneBody ? count : Math.Sqrt(count));
        return [.. FrequenciesHz.Select((hertz, index) => new Tone(
            hertz, Math.Round(sharePerTone * PatientCurrentLimit.AmperesRmsAt(hertz), 8),
            180 * index * index / FrequenciesHz.Length % 360))];
    }

    public static async Task StartAsync(Laboratory lab, int count, CancellationToken stop)
    {
        Terminal.Progress("Finding the modules…");
        await WaitAsync(
            () => lab.Modules.List(Presenter).Count(module => module.IsReachable) == count,
            "The virtual modules were not found", stop);
        if (SubjectFor(count) is not null)
        {
            NameSites(lab);
        }

        var modules = lab.Modules.List(Presenter).Select(module => module.Facts!).ToList();
        var request = new RunRequest([.. modules.Select(module => new SiteRequest(module.Id))], TonesFor(count))
        {
            SeparateSamples = count > MaxOnOneBody,
            Transfer = count <= MaxOnOneBody,
        };

        // Every time, since the modules have just been switched on and are at another temperature.
        var calibration = new CalibrationRequest([.. modules.Select(module => module.Id)])
        {
            Tones = request.SeparateSamples ? request.Tones : [],
        };
        await lab.Calibrator.CalibrateAsync(Presenter, calibration)
            .WithProgressAsync(() => $"Calibrating: {100 * lab.Calibrator.Progress?.Fraction:0} %");
        Terminal.Progress("Waiting for the clocks to lock…");
        await WaitAsync(() => ShareOneGrandmaster(lab), "The virtual modules' clocks did not lock", stop);
        var run = await lab.Experiment.StartAsync(Presenter, request);
        if (SubjectFor(count) is { Sites: [_, var near, var far] } && count >= 3)
        {
            var distanceM = new Estimate(far.DistanceM - near.DistanceM, 0.01);
            var setup = (VitalsSetup)lab.Measures.Of(Presenter, run, VitalsMeasure.Instance).Settings;
            lab.Measures.Configure(
                Presenter, VitalsMeasure.Instance, setup.With(VitalDistance.NearToFar, distanceM), startedFrom: null);
        }

        if (lab.Sessions.List(Presenter).Count == 0)
        {
            var notes = new SessionNotes("DEMO-1", "", "The demo's first half minute, as a session to review.");
            await lab.Experiment.StartRecordingAsync(Presenter, notes, FirstSession);
        }

        // So that whichever operator comes first can act.
        lab.Control.Release(Presenter);
        Terminal.Progress("");
    }

    private static void NameSites(Laboratory lab)
    {
        foreach (var (module, site) in lab.Modules.List(Presenter).OrderBy(module => module.Facts!.Id).Zip(SiteNames))
        {
            if (module.Site == "")
            {
                lab.Modules.Rename(Presenter, module.Address.ToString(), module.Name, site);
            }
        }
    }

    private static bool ShareOneGrandmaster(Laboratory lab) => lab.Modules.List(Presenter)
        .Select(module => module.Clock is { IsLocked: true } clock ? clock.Grandmaster : null).Distinct().ToList() is [not null];

    private static async Task WaitAsync(Func<bool> isDone, string otherwise, CancellationToken stop)
    {
        for (var deadline = DateTime.UtcNow + Patience; !isDone();)
        {
            if (DateTime.UtcNow > deadline)
            {
                throw new TimeoutException($"{otherwise}. Check that loopback allows multicast.");
            }

            await Task.Delay(50, stop);
        }
    }
}
