using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;

namespace BioZ.Acquisition.Tests.Safety;

public class NeverOverTheLimitTests
{
    private const int ModuleCount = 3;

    /// <summary>Operations overlap one another and the faults, since each is given only a moment before the next begins.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task No_sequence_of_operations_and_faults_puts_the_real_sum_over_the_limit(int seed)
    {
        await using var rig = await Rig.StartAsync(ModuleCount, throughProxies: true);
        var (random, witness, pending) = (new Random(seed), new OutputWitness(rig.Modules), new List<Task>());
        for (var step = 0; step < 70 || witness.SwitchOns < 12; step++)
        {
            Assert.True(step < 1000, "Too little was switched on to prove anything.");
            pending.Add(random.Next(5) == 0 ? FaultAsync(rig, random.Next(ModuleCount), random.Next(5), random.Next(400)) : OperateAsync(rig, random));
            await Task.WhenAny(pending[^1], Task.Delay(random.Next(200)));
            await Task.Delay(random.Next(30));
        }

        rig.Lab.Interlock.Stop(Rig.Operator);
        await Task.WhenAll(pending);

        Assert.InRange(witness.HighestShare, 0.5, 1 + 1e-9);
    }

    private static async Task OperateAsync(Rig rig, Random random)
    {
        var experiment = rig.Lab.Experiment;
        string[] running = [.. experiment.Run?.Plan.Modules.Select(module => module.Id) ?? ["V0001"]];
        string[] some = [.. Enumerable.Range(1, ModuleCount).Where(_ => random.Next(3) > 0).Select(number => $"V000{number}").DefaultIfEmpty("V0002")];
        try
        {
            await (random.Next(10) switch
            {
                < 3 => experiment.StartAsync(Rig.Operator, Request(some, random)),
                < 6 => experiment.ChangeAsync(Rig.Operator, Request(running, random)),
                6 => experiment.ResumeAsync(Rig.Operator),
                7 => rig.Lab.Calibrator.CalibrateAsync(Rig.Operator, new CalibrationRequest(some) { Tones = Rig.Tones("50k:1u") }),
                _ => Task.Run(() => rig.Lab.Interlock.Stop(Rig.Reviewer)),
            });
        }
        catch (Exception refusal) when (refusal is SafetyRefusalException or InvalidRequestException or ControlConflictException
            or IOException or TimeoutException)
        {
            // Any other exception is a defect, and fails the test.
        }
    }

    /// <summary>Near the limit, from few frequencies, with one module taking most: old and new tones would then add up dangerously.</summary>
    private static RunRequest Request(string[] modules, Random random)
    {
        var main = random.Next(modules.Length);
        return new RunRequest([.. modules.Select((module, index) => new SiteRequest(module) { Tones = [Tone(index == main ? 0.7 : 0.02)] })], [])
        {
            Uncalibrated = true,
            SeparateSamples = true,
        };

        Tone Tone(double leastShare)
        {
            var kilohertz = 50 + random.Next(2);
            return new Tone(1000 * kilohertz, 10e-6 * kilohertz * (leastShare + (0.29 * random.NextDouble())));
        }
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
                lock (device)
                {
                    device.RebootAsync().GetAwaiter().GetResult();
                }

                break;
        }
    }
}
