using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Safety;

namespace BioZ.Web.Status;

/// <summary>The status bar's states in words, so that none is told by colour alone.</summary>
internal static class StatusWords
{
    /// <summary>"Off" only when every known module has just said so.</summary>
    public static (string Text, string Style) Of(CurrentStatus current) => current switch
    {
        { OnElsewhere.Count: > 0 } => ("Current ON, from another program", "danger"),
        { On.Count: > 0 } => ("Current ON", "danger"),
        { Unknown.Count: > 0 } => ("Current unknown", "warning"),
        _ => ("Current off", ""),
    };

    public static (string Text, string Style) Clock(IEnumerable<ModuleStatus> modules) =>
        modules.Where(module => module.IsReachable).Select(module => module.Clock!).ToList() switch
        {
            [] => ("No clock", "muted"),
            var clocks when clocks.TrueForAll(clock => clock.IsLocked && clock.Grandmaster == clocks[0].Grandmaster) => ("PTP locked", ""),
            [_] => ("Own clock", "muted"),
            _ => ("Clocks differ", "warning"),
        };

    public static string Duration(TimeSpan time) => $"{(int)time.TotalHours}:{time.Minutes:00}:{time.Seconds:00}";
}
