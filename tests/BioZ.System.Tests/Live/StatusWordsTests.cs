using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Lxi;
using BioZ.Lxi.Modules;
using BioZ.Web.Status;

namespace BioZ.SystemTests.Live;

[Quick]
public class StatusWordsTests
{
    [Theory]
    [InlineData(0.01, "0 min left")]
    [InlineData(1.999, "119 min left")]
    [InlineData(71.9, "71 h left")]
    [InlineData(95.9, "3 days left")]
    public void The_disks_time_left_is_rounded_down(double hours, string words) =>
        Assert.Equal(words, StatusWords.TimeLeft(hours));

    [Theory]
    [InlineData("A1 A2 A3", "PTP locked")]
    [InlineData("A1 B1", "Clocks differ")]
    [InlineData(null, "Clocks differ")]
    public void During_a_run_only_its_own_modules_clocks_are_judged(string? running, string words)
    {
        var modules = "A1 A2 A3 B1".Split(' ').Select(id => new ModuleStatus
        {
            Address = DeviceAddress.Parse("127.0.0.1"),
            Facts = new ModuleFacts(id, new DeviceIdentity("Test", "T", id, "1"), new() { Channels = [], StreamPort = 1 }),
            IsReachable = true,
            Clock = new ClockReading(ClockState.Slave, Grandmaster: id[..1], 0, 37),
        }).ToList();
        var inRun = modules.Select(module => module.Facts!).Where(facts => running?.Split(' ').Contains(facts.Id) == true);
        var plan = running is null ? null : new RunPlan(new RunRequest([], []), [.. inRun], [], 0, IsSynchronised: true);

        Assert.Equal(words, StatusWords.Clock(StatusWords.OfRun(modules, plan)).Text);
    }
}
