using System.Globalization;
using BioZ.Impedance;
using BioZ.Lxi.Modules;

namespace BioZ.Acquisition.Modules;

/// <summary>Writes settings to a module whose output is off, and reads them back.</summary>
internal static class ModuleSetup
{
    public const double WatchdogS = 0.8;

    /// <summary>Gives the settings counter under which they were read back.</summary>
    /// <exception cref="SafetyRefusalException">The module holds something other than what was written.</exception>
    public static async Task<uint> WriteAsync(ModuleLink link, ModuleSettings settings, CancellationToken cancel)
    {
        var description = link.Facts!.Description;
        var all = ToReadBack(description, settings);

        // All sources are cleared first, so that the module's own limiter never sees old and new tones together.
        List<string> commands = [.. Enumerable.Range(1, description.Sources).Select(source => $":SOUR{source}:CLE")];
        commands.AddRange(all.Where(setting => !setting.IsEmptySource).Select(setting => $":{setting.Header} {setting.Text}"));
        if (description.Has("modulation"))
        {
            commands.Add($":ROUT:FIXT:MOD {settings.FixtureModulation?.ToString(CultureInfo.InvariantCulture) ?? "OFF"}");
        }

        await ExecuteAsync(link, string.Join(';', commands), "its settings", cancel);
        return await ReadBackAsync(link, all, cancel);
    }

    /// <summary>A range does not alter the current, so it may change while that is on. Gives the new settings counter.</summary>
    public static async Task<uint> SetRangeAsync(ModuleLink link, int channel, double rangeV, CancellationToken cancel)
    {
        await ExecuteAsync(
            link, string.Create(CultureInfo.InvariantCulture, $":SENS{channel}:RANG {rangeV:R}"), "a range", cancel);
        return Counter(link, await link.QueryAsync(":SYST:SETT?", cancel));
    }

    public static async Task ExecuteAsync(ModuleLink link, string commands, string what, CancellationToken cancel)
    {
        var error = await link.QueryAsync($"*CLS;{commands};:SYST:ERR?", cancel);
        if (!error.TrimStart(' ', '+').StartsWith("0,", StringComparison.Ordinal))
        {
            throw new IOException($"{link.Title} refused {what}: {error[..Math.Min(error.Length, 200)]}.");
        }
    }

    private static List<Setting> ToReadBack(ModuleDescription description, ModuleSettings settings)
    {
        List<Setting> all = [new("OUTP:PROT:WDOG", [WatchdogS])];
        all.AddRange(settings.RangesV.Select(range => new Setting($"SENS{range.Key}:RANG", [range.Value])));
        for (var source = 1; source <= description.Sources; source++)
        {
            var tones = settings.TonesBySource.GetValueOrDefault(source, []);
            double[] values = [.. tones.SelectMany(tone => new[] { tone.FrequencyHz, tone.CurrentA, tone.PhaseDeg })];
            all.Add(new Setting($"SOUR{source}:TONE", values));
        }

        if (description.Has("fixture"))
        {
            all.Add(new Setting("ROUT:FIXT", settings.FixtureOhms is { } ohms ? [ohms] : []));
        }

        return all;
    }

    private static async Task<uint> ReadBackAsync(ModuleLink link, List<Setting> all, CancellationToken cancel)
    {
        var queries = string.Concat(all.Select(setting => $":{setting.Header}?;"));
        var answer = await link.QueryAsync($":SYST:SETT?;{queries}:SYST:SETT?", cancel);
        var replies = answer.Split(';', StringSplitOptions.TrimEntries);
        if (replies.Length != all.Count + 2 || replies[0] != replies[^1])
        {
            throw new SafetyRefusalException(
                $"Refused: the settings of {link.Title} changed while they were read back. Is another program using it?");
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

    private sealed record Setting(string Header, double[] Values)
    {
        public bool IsEmptySource => IsTones && Values.Length == 0;

        public string Text => Values.Length == 0
            ? "OFF"
            : string.Join(',', Values.Select(value => value.ToString("R", CultureInfo.InvariantCulture)));

        private bool IsTones => Header.EndsWith("TONE", StringComparison.Ordinal);

        public bool Matches(string reply)
        {
            var isOff = reply.Equals("OFF", StringComparison.OrdinalIgnoreCase);
            var words = isOff ? [] : reply.Split(',', StringSplitOptions.RemoveEmptyEntries);
            return words.Length == Values.Length && words.Index().All(word => Matches(word.Index, word.Item));
        }

        private bool Matches(int index, string word)
        {
            if (!double.TryParse(word, CultureInfo.InvariantCulture, out var held))
            {
                return false;
            }

            var error = held - Values[index];
            var isPhase = IsTones && index % 3 == 2;
            return isPhase ? Math.Abs(Math.IEEERemainder(error, 360)) <= 1e-3 : Math.Abs(error) <= 1e-6 * Math.Abs(Values[index]);
        }
    }
}
