using System.Globalization;
using BioZ.Acquisition.Modules;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;

namespace BioZ.Instruments.Modules.Outputs;

/// <summary>Writes settings to a module whose output is off, and reads them back.</summary>
internal static class ModuleSetup
{
    public const double WatchdogS = 0.8;

    /// <summary>Gives the settings counter under which they were read back.</summary>
    /// <exception cref="SafetyRefusalException">The module holds something other than what was written.</exception>
    /// <exception cref="IOException">It refused them, or has tripped.</exception>
    public static async Task<uint> WriteAsync(ModuleLink link, ModuleSettings settings, CancellationToken cancel)
    {
        var description = link.Facts!.Description;
        var sources = Enumerable.Range(1, description.Sources).ToList();
        var all = ToReadBack(link.Facts, settings);

        // All sources are cleared first, so that the module's own limiter never sees old and new tones together.
        var commands = sources.ConvertAll(source => $":SOUR{source}:CLE");
        commands.AddRange(all.Where(setting => setting is not { IsTones: true, Values: [] })
            .Select(setting => $":{setting.Header} {setting.Text}"));
        if (description.Has("modulation"))
        {
            commands.Add($":ROUT:FIXT:MOD {settings.FixtureModulation?.ToString(CultureInfo.InvariantCulture) ?? "OFF"}");
        }

        await ExecuteAsync(link, string.Join(';', commands), "its settings", cancel);
        foreach (var (source, waveform) in settings.Waveforms)
        {
            await WaveformTransfer.WriteAsync(link, source, waveform, cancel);
        }

        // Waveforms are read after the counter, so the module refuses to go on if one changes from then on.
        var counter = await ReadBackAsync(link, all, cancel);
        var mayPlay = description.Has("waveform") && sources.Exists(settings.Drives);
        foreach (var source in sources.Where(source => mayPlay && !settings.TonesBySource.ContainsKey(source)))
        {
            await WaveformTransfer.ReadBackAsync(link, source, settings.Waveforms.GetValueOrDefault(source), cancel);
        }

        return counter;
    }

    /// <summary>A range does not alter the current, so it may change while that is on. Gives the new settings counter.</summary>
    public static async Task<uint> SetRangeAsync(ModuleLink link, int channel, double rangeV, CancellationToken cancel)
    {
        await ExecuteAsync(
            link, string.Create(CultureInfo.InvariantCulture, $":SENS{channel}:RANG {rangeV:R}"), "a range", cancel);
        return Counter(link, await link.QueryAsync(":SYST:SETT?", cancel));
    }

    /// <summary>Nor does carrier compensation. Gives what the input then subtracts, which is nothing if it refused.</summary>
    /// <param name="carrier">With volts rms in place of amperes.</param>
    public static async Task<(uint Counter, double[] Held)> CompensateAsync(
        ModuleLink link, int channel, IEnumerable<Tone> carrier, CancellationToken cancel)
    {
        var setting = ModuleSetting.OfTones($"SENS{channel}:COMP", carrier);

        // Cleared at once: an error left in the queue would be taken for that of the next command.
        var reply = await link.QueryAsync($":{setting.Header} {setting.Text};*CLS;:SYST:SETT?;:{setting.Header}?", cancel);
        return reply.Split(';', StringSplitOptions.TrimEntries) is [var counter, var held]
            ? (Counter(link, counter), ModuleSetting.Numbers(held))
            : throw new IOException($"{link.Title} did not say what it subtracts.");
    }

    public static async Task ExecuteAsync(ModuleLink link, string commands, string what, CancellationToken cancel) =>
        RequireNoError(link, await link.QueryAsync($"*CLS;{commands};:SYST:ERR?", cancel), what);

    public static void RequireNoError(ModuleLink link, string error, string what)
    {
        if (!error.TrimStart(' ', '+').StartsWith("0,", StringComparison.Ordinal))
        {
            throw new IOException($"{link.Title} refused {what}: {error[..Math.Min(error.Length, 200)]}.");
        }
    }

    /// <summary>In the order of writing: a source is routed before it gets tones, so it never joins another on the way.</summary>
    private static List<ModuleSetting> ToReadBack(ModuleFacts module, ModuleSettings settings)
    {
        var description = module.Description;
        List<ModuleSetting> all = [new("OUTP:PROT:WDOG", [WatchdogS])];
        foreach (var (channel, rangeV) in settings.RangesV)
        {
            all.Add(new($"SENS{channel}:RANG", [rangeV]));
            all.AddRange(description.Has("compensation") ? [new($"SENS{channel}:COMP", [])] : []);
        }

        foreach (var (channel, pattern) in settings.Electrodes)
        {
            all.Add(new($"ROUT:SENS{channel}", [pattern.SensePlus, pattern.SenseMinus]));
            if (module.SourceOf(channel) is { } source && settings.Drives(source))
            {
                all.Add(new($"ROUT:SOUR{source}", [pattern.SourcePlus, pattern.SourceMinus]));
            }
        }

        all.AddRange(Enumerable.Range(1, description.Sources).Select(source =>
            ModuleSetting.OfTones($"SOUR{source}:TONE", settings.TonesBySource.GetValueOrDefault(source, []))));
        all.AddRange(description.Has("fixture") ? [new("ROUT:FIXT", settings.FixtureOhms is { } ohms ? [ohms] : [])] : []);
        all.AddRange(description.Has("ring") ? [new("ROUT:RING", settings.RingOhms is { } ringOhms ? [ringOhms] : [])] : []);
        return all;
    }

    private static async Task<uint> ReadBackAsync(ModuleLink link, List<ModuleSetting> all, CancellationToken cancel)
    {
        var queries = string.Concat(all.Select(setting => $":{setting.Header}?;"));
        var answer = await link.QueryAsync($":SYST:SETT?;{queries}:OUTP:PROT:TRIP?;:SYST:SETT?", cancel);
        var replies = answer.Split(';', StringSplitOptions.TrimEntries);
        if (replies.Length != all.Count + 3 || replies[0] != replies[^1])
        {
            throw new SafetyRefusalException(
                $"Refused: the settings of {link.Title} changed while they were read back. Is another program using it?");
        }

        // The module would refuse to go on itself, but a STOP that it alone got must keep the others off too.
        if (replies[^2] is var trip && trip != "NONE")
        {
            throw new IOException($"{link.Title} has tripped ({trip[..Math.Min(trip.Length, 20)]}). Start a new run.");
        }

        foreach (var (setting, reply) in all.Zip(replies.Skip(1)))
        {
            if (!setting.Matches(reply))
            {
                var held = reply[..Math.Min(reply.Length, 400)];
                throw new SafetyRefusalException(
                    $"Refused: {link.Title} was given {setting.Header} {setting.Text} but holds '{held}'. Check its firmware.");
            }
        }

        return Counter(link, replies[0]);
    }

    private static uint Counter(ModuleLink link, string reply) =>
        ulong.TryParse(reply, CultureInfo.InvariantCulture, out var counter)
            ? (uint)counter
            : throw new IOException($"{link.Title} gave a settings counter that is not a number.");
}
