using BioZ.Lxi;
using BioZ.Lxi.Modules;
using static BioZ.Instruments.FirmwareCheck.Clause;

namespace BioZ.Instruments.FirmwareCheck;

/// <summary>What a module says of itself, and how it speaks SCPI.</summary>
internal static class IdentityClauses
{
    /// <summary>These only ask. If one fails, the device may be someone's other instrument, and is sent nothing more.</summary>
    public static IReadOnlyList<Clause> Opening { get; } =
    [
        new("identity", "*IDN? has four fields, with a serial number", async probe =>
        {
            var reply = await probe.Main.AskAsync("*IDN?");
            probe.Identity = DeviceIdentity.Parse(reply);
            Require(reply.Split(',').Length == 4 && probe.Identity.SerialNumber != "", $"It gave {Quoted(reply)}.");
        }),
        new("option", "*OPT? lists BIOZ1", async probe =>
        {
            var reply = await probe.Main.AskAsync("*OPT?");
            Require(reply.Split(',').Any(option => option.Trim(' ', '"') == "BIOZ1"), $"It gave {Quoted(reply)}.");
        }),
        new("description", "The description is well formed", async probe =>
        {
            var description = ModuleDescription.Parse(await probe.Main.Client.QueryBytesAsync(":SYST:DESC?", probe.Cancel));
            Require(
                description is { Sources: > 0, MaxTones: > 0 } && description.Channels.Any(channel => channel.IsImpedance),
                "It needs a source, a tone and an impedance channel.");
            Require(
                description is { MinHz: >= 1e3, MaxHz: <= 1e9 }
                    && Math.Ceiling(description.MinHz / 1e3) * 1e3 <= description.MaxHz,
                "minHz and maxHz must enclose a whole number of kilohertz, between 1 kHz and 1 GHz.");
            Require(!description.Has("matrix") || description.Electrodes >= 4, "A matrix needs at least 4 electrodes.");
            probe.Description = description;
        }),
    ];

    public static IReadOnlyList<Clause> All { get; } =
    [
        new("clock", "SYSTem:CLOCk? gives state, grandmaster, offset and UTC offset",
            async probe => ClockReading.Parse(await probe.Main.AskAsync(":SYST:CLOC?"))),
        new("syntax", "Long and short forms, either case, chains and an omitted suffix", async probe =>
        {
            await probe.Main.ExpectAsync("OUTPUT:STATE?;:outp?;*OPC?;:OutPut:Prot:Tripped?", "0;0;1;NONE");
            await probe.Main.ExpectAsync(":OUTP:PROT:WDOG 2;WDOG?", 2);
            await probe.Main.SetAsync(":SOURCE:TONE", probe.Tone.FrequencyHz, probe.Tone.CurrentA, 0);
            await probe.Main.ExpectAsync(":sour1:tone?", probe.Tone.FrequencyHz, probe.Tone.CurrentA, 0);
        }),
        new("errors", "Each connection has its own error queue, oldest first, which *CLS empties", async probe =>
        {
            using var other = probe.Connect();
            async Task NextIsAsync(Conversation line, int error, string when) =>
                Require(Conversation.ErrorIn(await line.AskAsync(":SYST:ERR:NEXT?")) == error, $"Expected {error} {when}.");

            // In separate messages, since a parser may drop the rest of one after a bad header.
            probe.Main.Client.TrySend(":NOSUCH:THING");
            probe.Main.Client.TrySend(":OUTP:PROT:WDOG 9");
            await probe.Main.AskAsync("*OPC?");
            await NextIsAsync(other, 0, "on another connection");
            await NextIsAsync(probe.Main, -113, "for an unknown header");
            await NextIsAsync(probe.Main, Conversation.OutOfRange, "for a watchdog of 9 s");
            await NextIsAsync(probe.Main, 0, "after the last error");
            probe.Main.Client.TrySend(":NOSUCH:THING");
            await probe.Main.AskAsync("*CLS;*OPC?");
            await NextIsAsync(probe.Main, 0, "after *CLS");
        }),
    ];
}
