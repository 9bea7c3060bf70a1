using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;

namespace BioZ.Web.Status;

/// <summary>The status bar's states in words, so that none is told by colour alone.</summary>
internal static class StatusWords
{
    /// <summary>"Off" only when every known module has just said so.</summary>
    public static (string Text, string Style) Of(CurrentStatus current) => current switch
    {
        { Meter.State: OutputState.On } => ("Bench meter ON: not for people", "danger"),
        { Meter.State: OutputState.OnElsewhere } => ("Bench meter ON, from another program", "danger"),
        { OnElsewhere.Count: > 0 } => ("Current ON, from another program", "danger"),
        { On.Count: > 0 } => ("Current ON", "danger"),
        { Meter: not null } => ("Bench meter may be ON: press STOP", "danger"),
        { Unknown.Count: > 0 } => ("Current unknown", "warning"),
        _ => ("Current off", ""),
    };

    /// <summary>Those whose clocks must agree: the modules of the run that is going on, or else all.</summary>
    public static List<ModuleStatus> OfRun(IEnumerable<ModuleStatus> modules, RunPlan? running) =>
        [.. modules.Where(module => running?.Modules.Any(each => each.Id == module.Facts?.Id) != false)];

    public static (string Text, string Style) Clock(IEnumerable<ModuleStatus> modules)
    {
        var clocks = modules.Where(module => module.IsReachable).Select(module => module.Clock!).ToList();
        if (clocks.Count == 0)
        {
            return ("No clock", "muted");
        }

        if (clocks.TrueForAll(clock => clock.IsLocked && clock.Grandmaster == clocks[0].Grandmaster))
        {
            return ("PTP locked", "");
        }

        return clocks.Count == 1 ? ("Own clock", "muted") : ("Clocks differ", "warning");
    }

    /// <summary>Rounded down, so that it never promises more than the disk has.</summary>
    public static string TimeLeft(double hours) => hours switch
    {
        < 2 => $"{Math.Floor(60 * hours)} min left",
        < 72 => $"{Math.Floor(hours)} h left",
        _ => $"{Math.Floor(hours / 24)} days left",
    };

    public static string Duration(TimeSpan time) => $"{(int)time.TotalHours}:{time.Minutes:00}:{time.Seconds:00}";
}
