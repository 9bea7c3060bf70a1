using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;
using BioZ.Acquisition.Setup;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Emulator;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;

namespace BioZ.Acquisition.Tests.Safety;

public class NeverOverTheLimitTests
{
    private const int ModuleCount = 3;
    private const int LeastRounds = 3;
    private const int MostRounds = 20;
    private const int LeastChanges = 6;
    private const int StepsPerBurst = 16;

    private static readonly string[] AllModules = ["V0001", "V0002", "V0003"];
    private static readonly SemaphoreSlim Rebooting = new(1, 1);

    private int _changes;

    /// <summary>Each round gets a run going in peace, however slow the machine, and then throws everything at it.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task No_sequence_of_operations_and_faults_puts_the_real_sum_over_the_limit(int seed)
    {
        await using var rig = await Rig.StartAsync(
            ModuleCount, throughProxies: true,
            new VirtualRackOptions { FreeRunningClocks = true, Models = [VirtualModel.M1, VirtualModel.M1, VirtualModel.Q4] });
        var random = new Random(seed);
        var witness = new OutputWitness(rig.Modules);

        // Unequal cables, so that modules that are changed together really change one after another.
        foreach (var (module, cable) in rig.Proxies.Index())
        {
            cable.CommandDelay = TimeSpan.FromMilliseconds(4 * module);
        }

        for (var round = 0; round < LeastRounds || _changes < LeastChanges; round++)
        {
            Assert.True(round < MostRounds, "Too little was switched on to prove anything.");
            await Eventually.Holds(() => rig.Lab.Interlock.Status() is { On: [], Unknown: [] });
            await AllowingRefusal(rig.Lab.Experiment.StartAsync(Rig.Operator, Allowed(random)));
            await AllowingRefusal(ChangeAsync(rig, Request(AllModules, random)));
            await AllowingRefusal(ChangeAsync(rig, Allowed(random)));
            await AllowingRefusal(ChangeAsync(rig, Allowed(random)));
            if (round % 2 == 1)
            {
                await AllowingRefusal(rig.Lab.Experiment.FinishAsync(Rig.Operator));
                await AllowingRefusal(rig.Lab.Experiment.StartAsync(Rig.Operator, Stepping(AllModules, random)));
                await Task.Delay(400);
            }

            await BurstAsync(rig, random);
        }

        Assert.InRange(witness.HighestShare, 0.5, 1 + 1e-9);
    }

    private static async Task AllowingRefusal(Task operation)
    {
        try
        {
            await operation;
        }
        catch (Exception refusal) when (refusal is SafetyRefusalException or InvalidRequestException or ControlConflictException
            or IOException or TimeoutException)
        {
            // Any other exception is a defect, and fails the test.
            TestContext.Current.TestOutputHelper?.WriteLine(refusal.Message);
        }
    }

    /// <summary>Operations overlap one another and the faults, since each gets only a moment before the next begins.</summary>
    private async Task BurstAsync(Rig rig, Random random)
    {
        List<Task> pending = [];
        for (var step = 0; step < StepsPerBurst; step++)
        {
            pending.Add(random.Next(5) == 0
                ? FaultAsync(rig, module: random.Next(ModuleCount), kind: random.Next(5), lastsMs: random.Next(400))
                : AllowingRefusal(OperateAsync(rig, random)));
            await Task.WhenAny(pending[^1], Task.Delay(random.Next(200)));
            await Task.Delay(random.Next(30));
        }

        rig.Lab.Interlock.Stop(Rig.Operator);
        await Task.WhenAll(pending);
    }

    /// <summary>Counts the changes that went through on several modules, since only those can mix old and new tones.</summary>
    private async Task ChangeAsync(Rig rig, RunRequest request)
    {
        await rig.Lab.Experiment.ChangeAsync(Rig.Operator, request);
        Interlocked.Add(ref _changes, request.Sites.Count > 1 ? 1 : 0);
    }

    private Task OperateAsync(Rig rig, Random random)
    {
        var experiment = rig.Lab.Experiment;
        string[] running = [.. experiment.Run?.Plan.Modules.Select(module => module.Id) ?? ["V0001"]];
        string[] some = [.. AllModules.Where(_ => random.Next(3) > 0).DefaultIfEmpty("V0002")];
        return random.Next(13) switch
        {
            < 3 => experiment.StartAsync(Rig.Operator, Request(some, random)),
            10 or 11 => experiment.StartAsync(Rig.Operator, Stepping(some, random)),
            12 => new LeadTest(rig.Lab).RunAsync(Rig.Operator, AllModules[^1]),
            < 6 => ChangeAsync(rig, Request(running, random)),
            6 => experiment.ResumeAsync(Rig.Operator),
            7 => rig.Lab.Calibrator.CalibrateAsync(Rig.Operator, new CalibrationRequest(some) { Tones = Rig.Tones("51k:1u") }),
            _ => Task.Run(() => rig.Lab.Interlock.Stop(Rig.Reviewer)),
        };
    }

    private static RunRequest Allowed(Random random) => Enumerable.Range(0, 1000).Select(_ => Request(AllModules, random))
        .First(request => request.Sites.Sum(site => site.Waveform?.CurrentA ?? site.Tones![0].CurrentA) < 510e-6);

    /// <summary>Near the limit, on few frequencies, with one module taking most: old and new tones would add up.</summary>
    private static RunRequest Request(string[] modules, Random random)
    {
        var main = random.Next(modules.Length);
        var sites = modules.Select((module, index) => Site(module, Tone(index == main ? 0.7 : 0.02)));
        return new RunRequest([.. sites], [])
        {
            Uncalibrated = true,
            SeparateSamples = true,
            CompensateCarrier = random.Next(4) == 0,
        };

        SiteRequest Site(string module, Tone tone) => module == AllModules[0] && random.Next(2) == 0
            ? new(module) { Waveform = new WaveformSpec(WaveformKind.Square, tone.CurrentA) { FrequencyHz = tone.FrequencyHz } }
            : new(module) { Tones = [tone] };

        Tone Tone(double leastShare)
        {
            var kilohertz = 51 + (2 * random.Next(2));
            return new Tone(1000 * kilohertz, 10e-6 * kilohertz * (leastShare + (0.29 * random.NextDouble())));
        }
    }

    /// <summary>Each step takes most of the limit, on the same frequencies: any two at once would be over it.</summary>
    private static RunRequest Stepping(string[] modules, Random random)
    {
        var (share, timing) = (0.7 + (0.29 * random.NextDouble()), new StepTiming(Frames: 1));
        var scan = ElectrodeScan.Adjacent(4) with { Timing = timing };
        var sites = modules.Select(module => module == AllModules[^1]
            ? new SiteRequest(module) { Tones = [new Tone(51e3, share * 510e-6)], Scan = scan }
            : new SiteRequest(module) { Sweep = new SteppedSweep(51e3, 53e3, 2) { ShareOfLimit = share, Timing = timing } });
        return Readout.Uncalibrated([.. sites]) with { SeparateSamples = random.Next(5) == 0 && modules.Length < 3 };
    }

    private static async Task FaultAsync(Rig rig, int module, int kind, int lastsMs)
    {
        var (device, cable) = (rig.Modules[module], rig.Proxies[module]);
        switch (kind)
        {
            case 0:
                cable.IsCut = true;
                await Task.Delay(4 * lastsMs);
                cable.IsCut = false;
                break;
            case 1:
                // Commands are lost while their connection stays up, the worst case for a host that trusts its own OFF.
                cable.EditCommand = line => line.Contains("OUTP OFF", StringComparison.Ordinal) ? "*CLS" : line;
                await Task.Delay(2 * lastsMs);
                cable.EditCommand = line => line;
                break;
            case 2:
                device.DropStreams();
                break;
            case 3:
                device.IsResponsive = false;
                await Task.Delay(lastsMs);
                device.IsResponsive = true;
                break;
            default:
                await Rebooting.WaitAsync();
                try
                {
                    await device.RebootAsync();
                }
                finally
                {
                    Rebooting.Release();
                }

                break;
        }
    }
}
