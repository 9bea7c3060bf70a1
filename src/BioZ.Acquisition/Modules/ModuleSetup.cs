using System.Globalization;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;

namespace BioZ.Acquisition.Modules;

/// <summary>Everything that a module is set to before its output goes on.</summary>
/// <param name="TonesBySource">Sources that are not listed are cleared.</param>
/// <param name="RangesV">By channel.</param>
internal sealed record ModuleSettings(IReadOnlyDictionary<int, IReadOnlyList<Tone>> TonesBySource, IReadOnlyDictionary<int, double> RangesV)
{
    /// <summary>Null for the electrodes.</summary>
    public double? FixtureOhms { get; init; }

    /// <summary>How many times larger the resistor switched across the fixture's is, or null.</summary>
    public int? FixtureModulation { get; init; }

    public IReadOnlyList<Tone> Tones => [.. TonesBySource.Values.SelectMany(tones => tones)];
}

/// <summary>Writes settings to a module whose output is off, and reads them back.</summary>
internal static class ModuleSetup
{
    public const double WatchdogS = 0.8;

    /// <summary>Gives the settings counter under which they were read back.</summary>
    /// <exception cref="SafetyRefusalException">The module holds something other than what was written.</exception>
    public static async Task<uint> WriteAsync(ModuleLink link, ModuleSettings settings, CancellationToken cancel)
    {
        var description = link.Facts!.Description;
        List<Setting> all = [new("OUTP:PROT:WDOG", [WatchdogS]), .. settings.RangesV.Select(range => new Setting($"SENS{range.Key}:RANG", [range.Value]))];
        all.AddRange(Enumerable.Range(1, description.Sources).Select(source => new Setting(
            $"SOUR{source}:TONE",
            [.. settings.TonesBySource.GetValueOrDefault(source, []).SelectMany(tone => new[] { tone.FrequencyHz, tone.CurrentA, tone.PhaseDeg })])));
        if (description.Has("fixture"))
        {
            all.Add(new Setting("ROUT:FIXT", settings.FixtureOhms is { } ohms ? [ohms] : []));
        }

        // All sources are cleared first, so that the module's own limiter never sees old and new tones together.
        List<string> commands = [.. Enumerable.Range(1, description.Sources).Select(source => $":SOUR{source}:CLE")];
        commands.AddRange(all.Where(setting => setting.Values.Length > 0 || !setting.IsTones).Select(setting => $":{setting.Header} {setting.Text}"));
        if (description.Has("modulation"))
        {
            commands.Add($":ROUT:FIXT:MOD {settings.FixtureModulation?.ToString(CultureInfo.InvariantCulture) ?? "OFF"}");
        }

        await ExecuteAsync(link, string.Join(';', commands), "its settings", cancel);
        var replies = (await link.QueryAsync($":SYST:SETT?;{string.Concat(all.Select(setting => $":{setting.Header}?;"))}:SYST:SETT?", cancel))
            .Split(';', StringSplitOptions.TrimEntries);
        if (replies.Length != all.Count + 2 || replies[0] != replies[^1])
        {
            throw new SafetyRefusalException($"Refused: the settings of {link.Title} changed while they were read back. Is another program using it?");
        }

        foreach (var (setting, reply) in all.Zip(replies.Skip(1)).Where(pair => !pair.First.Matches(pair.Second)))
        {
            throw new SafetyRefusalException(
                $"Refused: {link.Title} was given {setting.Header} {setting.Text} but holds '{reply[..Math.Min(reply.Length, 400)]}'. Check its firmware.");
        }

        return Counter(link, replies[0]);
    }

    /// <summary>A range does not alter the current, so it may change while the output is on. Gives the new settings counter.</summary>
    public static async Task<uint> SetRangeAsync(ModuleLink link, int channel, double rangeV, CancellationToken cancel)
    {
        await ExecuteAsync(link, string.Create(CultureInfo.InvariantCulture, $":SENS{channel}:RANG {rangeV:R}"), "a range", cancel);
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

    private static uint Counter(ModuleLink link, string reply) => ulong.TryParse(reply, CultureInfo.InvariantCulture, out var counter)
        ? (uint)counter
        : throw new IOException($"{link.Title} gave a settings counter that is not a number.");

    private sealed record Setting(string Header, double[] Values)
    {
        public bool IsTones => Header.EndsWith("TONE", StringComparison.Ordinal);

        public string Text => Values.Length == 0 ? "OFF" : string.Join(',', Values.Select(value => value.ToString("R", CultureInfo.InvariantCulture)));

        public bool Matches(string reply)
        {
            var words = reply.Equals("OFF", StringComparison.OrdinalIgnoreCase) ? [] : reply.Split(',', StringSplitOptions.RemoveEmptyEntries);
            return words.Length == Values.Length && Values.Index().All(each =>
                double.TryParse(words[each.Index], CultureInfo.InvariantCulture, out var held) && (IsTones && each.Index % 3 == 2
                    ? Math.Abs(Math.IEEERemainder(held - each.Item, 360)) <= 1e-3
                    : Math.Abs(held - each.Item) <= 1e-6 * Math.Abs(each.Item)));
        }
    }
}
