using BioZ.Lxi.Modules;

namespace BioZ.Acquisition.Runs;

/// <summary>Tells when a module has locked to another grandmaster than before.</summary>
internal sealed class GrandmasterWatch
{
    private readonly Dictionary<string, string> _byModule = [];

    /// <summary>The event's text, once for each change; otherwise null.</summary>
    public string? Observe(string module, ClockReading? clock)
    {
        if (clock is not { IsLocked: true })
        {
            return null;
        }

        var before = _byModule.GetValueOrDefault(module, clock.Grandmaster);
        _byModule[module] = clock.Grandmaster;
        return before == clock.Grandmaster ? null : $"The grandmaster changed from {before} to {clock.Grandmaster}.";
    }
}
