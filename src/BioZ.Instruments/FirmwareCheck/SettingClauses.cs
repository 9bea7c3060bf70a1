using System.Globalization;
using static BioZ.Instruments.FirmwareCheck.Clause;
using static BioZ.Instruments.FirmwareCheck.Conversation;

namespace BioZ.Instruments.FirmwareCheck;

/// <summary>Settings are taken, read back and refused as they should be. The output stays off.</summary>
internal static class SettingClauses
{
    private static readonly double[] StandardOhms = [10, 100, 1000];

    public static IReadOnlyList<Clause> All { get; } =
    [
        new("counter", "The settings counter rises with a change, and not with a query", CounterAsync),
        new("tones", "Each source takes and clears whole-kilohertz tones, up to maxTones", TonesAsync),
        new("ranges", "Each channel takes the lowest range that holds the value", RangesAsync),
        new("watchdog-time", "The watchdog takes 0.1 to 5 s, and cannot be disabled", async probe =>
        {
            await probe.Main.SetAsync(":OUTP:PROT:WDOG", 0.1);
            await probe.Main.SetAsync(":OUTP:PROT:WDOG", 5);
            await probe.Main.RefusedAsync(":OUTP:PROT:WDOG 0");
            await probe.Main.RefusedAsync(":OUTP:PROT:WDOG 5.1");
        }),
        new("reset", "*RST removes tones and sets the watchdog to 1 s", async probe =>
        {
            await probe.Main.SendAsync(
                $":SOUR1:TONE {Text(probe.Tone.FrequencyHz, probe.Tone.CurrentA, 0)};:OUTP:PROT:WDOG 3;*RST");
            await probe.Main.ExpectAsync(":SOUR1:TONE?", "");
            await probe.Main.ExpectAsync(":OUTP:PROT:WDOG?", 1);
        }),
        new("fixture", "The fixture takes its resistors, and *RST removes it", probe => ResistorsAsync(
            probe, ":ROUT:FIXT", probe.Description.CheckOhms is { } check ? [.. StandardOhms, check] : StandardOhms), "fixture"),
        new("modulation", "The fixture's modulation takes 100, 1000 and OFF", async probe =>
        {
            await probe.Main.SendAsync(":ROUT:FIXT:MOD 100;:ROUT:FIXT:MOD 1000;:ROUT:FIXT:MOD OFF");
            await probe.Main.RefusedAsync(":ROUT:FIXT:MOD 7");
        }, "modulation"),
        new("ring", "The ring takes its resistors, and *RST removes it",
            probe => ResistorsAsync(probe, ":ROUT:RING", StandardOhms), "ring"),
        new("matrix", "Routes read back; shorts and joined sources are refused", MatrixAsync, "matrix"),
        new("waveform", "A waveform reads back, and replaces tones", WaveformAsync, "waveform"),
        new("compensation", "Compensation reads back, and stays within the widest range", async probe =>
        {
            var (header, widestV) = ($":SENS{probe.Input}:COMP", probe.Channel.RangesV.Max());
            await probe.Main.SetAsync(header, probe.Tone.FrequencyHz, widestV / 4, 30);
            await probe.Main.RefusedAsync($"{header} {Text(probe.Tone.FrequencyHz, 0.75 * widestV, 0)}");
            await probe.Main.ExpectAsync($"*RST;{header}?", "OFF");
        }, "compensation"),
        new("claim", "One host at a time holds the claim, until it releases it or disconnects", ClaimAsync, "claim"),
    ];

    private static async Task ClaimAsync(Probe probe)
    {
        var counter = await probe.Main.CounterAsync();
        using (var other = probe.Connect())
        {
            await probe.Main.ExpectAsync(":SYST:CLA \"first\";:SYST:CLA?", "\"first\"");
            await other.SendAsync(":SYST:CLA \"second\";:SYST:CLA:REL \"second\"");
            await other.ExpectAsync(":SYST:CLA?", "\"first\"");
            await probe.Main.ExpectAsync(":SYST:CLA:REL \"first\";:SYST:CLA?", "\"\"");
            await other.ExpectAsync(":SYST:CLA \"second\";:SYST:CLA?", "\"second\"");
        }

        // Well within the five seconds after which a claim lapses anyway.
        for (var look = 0; look < 40 && await probe.Main.AskAsync(":SYST:CLA?") != "\"\""; look++)
        {
            await Task.Delay(50, probe.Cancel);
        }

        await probe.Main.ExpectAsync(":SYST:CLA?", "\"\"");
        Require(await probe.Main.CounterAsync() == counter, "A claim moved the settings counter.");
    }

    private static async Task CounterAsync(Probe probe)
    {
        var tone = Text(probe.Tone.FrequencyHz, probe.Tone.CurrentA, 0);
        string[] changes = [$":SOUR1:TONE {tone}", ":SOUR1:CLE", ":OUTP:PROT:WDOG 2", $":SENS{probe.Input}:RANG 0"];
        foreach (var change in changes)
        {
            var before = await probe.Main.CounterAsync();
            await probe.Main.SendAsync(change);
            var after = await probe.Main.CounterAsync();
            Require(after > before, $"{Quoted(change)} left it at {after}.");
            await probe.Main.ExpectAsync(":SYST:SETT?", $"{after}");
        }
    }

    private static async Task TonesAsync(Probe probe)
    {
        const int MostTried = 256;
        var (line, model, hertz) = (probe.Main, probe.Description, probe.Tone.FrequencyHz);
        double[] Tones(int count) => [.. Enumerable.Range(0, count).SelectMany(index =>
            new[] { Math.Min(hertz + (1000 * index), 1000 * Math.Floor(model.MaxHz / 1000)), probe.Tone.CurrentA / count, 45 })];
        for (var source = 1; source <= model.Sources; source++)
        {
            await line.SetAsync($":SOUR{source}:TONE", Tones(Math.Clamp(model.MaxTones / model.Sources, 1, MostTried)));
            await line.RefusedAsync($":SOUR{source}:TONE {Text(hertz + 500, 1e-6, 0)}");
            await line.ExpectAsync($":SOUR{source}:CLE;:SOUR{source}:TONE?", "");
        }

        await line.RefusedAsync($":SOUR1:TONE {Text(1000 * (Math.Floor(model.MaxHz / 1000) + 1), 1e-6, 0)}");
        if (model.MaxTones < MostTried)
        {
            await line.RefusedAsync($":SOUR1:TONE {Text(Tones(model.MaxTones + 1))}");
        }
    }

    private static async Task RangesAsync(Probe probe)
    {
        foreach (var (index, channel) in probe.Description.Channels.Index())
        {
            // The host leaves a baseband channel on the range that it finds, so the check must too.
            var header = $":SENS{index + 1}:RANG";
            var found = await probe.Main.AskAsync($"{header}?");
            Require(double.TryParse(found, CultureInfo.InvariantCulture, out var foundV), $"It gave {Quoted(found)}.");
            double[] rangesV = [.. channel.RangesV.Order()];
            foreach (var (lowerV, rangeV) in rangesV.Prepend(0).Zip(rangesV))
            {
                await probe.Main.SetAsync(header, rangeV);
                await probe.Main.ExpectAsync($"{header} {Text(double.Lerp(lowerV, rangeV, 0.1))};{header}?", rangeV);
            }

            await probe.Main.RefusedAsync($"{header} {Text(2 * rangesV[^1])}");
            await probe.Main.SetAsync(header, foundV);
        }
    }

    private static async Task ResistorsAsync(Probe probe, string header, double[] choicesOhms)
    {
        foreach (var ohms in choicesOhms)
        {
            await probe.Main.SetAsync(header, ohms);
        }

        await probe.Main.RefusedAsync($"{header} 12345");
        await probe.Main.ExpectAsync($"{header} OFF;{header}?", "OFF");
        await probe.Main.ExpectAsync($"{header} 100;*RST;{header}?", "OFF");
    }

    private static async Task MatrixAsync(Probe probe)
    {
        var (line, last) = (probe.Main, probe.Description.Electrodes);
        foreach (var header in new[] { ":ROUT:SOUR1", $":ROUT:SENS{probe.Input}" })
        {
            await line.SetAsync(header, last, 1);
            await line.RefusedAsync($"{header} 2,2");
            await line.RefusedAsync($"{header} 1,{last + 1L}");
        }

        if (probe.Description is { Sources: > 1, MaxTones: > 1 })
        {
            var tone = Text(probe.Tone.FrequencyHz, probe.Tone.CurrentA / 2, 0);
            await line.SendAsync($":ROUT:SOUR2 2,3;:SOUR1:TONE {tone};:SOUR2:TONE {tone}");
            await line.RefusedAsync(":ROUT:SOUR2 1,3", Conflict);
        }
    }

    private static async Task WaveformAsync(Probe probe)
    {
        var block = WaveformBlock.Square(5e-6);
        await probe.Main.SetAsync(":SOUR1:TONE", probe.Tone.FrequencyHz, probe.Tone.CurrentA, 0);
        await WaveformBlock.SendAsync(probe, block, "A square wave of 5 µA");
        var held = await probe.Main.Client.QueryBytesAsync(":SOUR1:WAV?", probe.Cancel);
        Require(held.SequenceEqual(block), "SOURce:WAVeform? gave other bytes than were sent.");
        await probe.Main.ExpectAsync(":SOUR1:TONE?", "");
        await probe.Main.ExpectAsync(":SOUR1:CLE;:SOUR1:WAV?", "");
    }
}
