using BioZ.Impedance.Excitation;
using static BioZ.Instruments.FirmwareCheck.Conversation;

namespace BioZ.Instruments.FirmwareCheck;

/// <summary>The module's own limiter. These come last, and the output is not switched on during or after them.</summary>
internal static class LimitClauses
{
    public static IReadOnlyList<Clause> All { get; } =
    [
        new("limit", "One tone is taken up to the patient limit, and refused above it", SingleAsync),
        new("limit-sum", "Tones add at one frequency, and as squares at several, over all sources", SumAsync),
        new("direct-current", "A tone of 0 Hz is refused", async probe =>
        {
            await probe.ForgoCurrentAsync();
            await probe.Main.RefusedAsync(":SOUR1:TONE 0,1E-06,0");
        }),
        new("limit-waveform", "A waveform's harmonics count, and its direct current is refused", WaveformAsync, "waveform"),
    ];

    private static string Share(double hertz, double share, double degrees = 0) =>
        Text(hertz, share * PatientCurrentLimit.AmperesRmsAt(hertz), degrees);

    private static (double LowHz, double HighHz) Band(Probe probe) =>
        (1000 * Math.Ceiling(probe.Description.MinHz / 1000), 1000 * Math.Floor(probe.Description.MaxHz / 1000));

    private static async Task SingleAsync(Probe probe)
    {
        await probe.ForgoCurrentAsync();
        var (lowHz, highHz) = Band(probe);
        foreach (var hertz in new[] { lowHz, Math.Clamp(50e3, lowHz, highHz), highHz })
        {
            await probe.Main.SendAsync($":SOUR1:TONE {Share(hertz, 0.99)}");
            await probe.Main.RefusedAsync($":SOUR1:TONE {Share(hertz, 1.01)}");
        }
    }

    private static async Task SumAsync(Probe probe)
    {
        await probe.ForgoCurrentAsync();
        var (line, (lowHz, highHz)) = (probe.Main, Band(probe));
        await line.RefusedAsync($":SOUR1:TONE {Share(lowHz, 0.6)},{Share(lowHz, 0.6, 180)}");
        await line.RefusedAsync($":SOUR1:TONE {Share(lowHz, 0.72)},{Share(highHz, 0.72)}");
        if (probe.Description.MaxTones > 1 && highHz > lowHz)
        {
            await line.SendAsync($":SOUR1:TONE {Share(lowHz, 0.7)},{Share(highHz, 0.7)}");
        }

        if (probe.Description.Sources > 1)
        {
            await line.SendAsync($":SOUR1:TONE {Share(lowHz, 0.6)}");
            await line.RefusedAsync($":SOUR2:TONE {Share(lowHz, 0.6)}");
        }
    }

    private static async Task WaveformAsync(Probe probe)
    {
        // Harmonic n of a 1 kHz square wave has 1/n of the current and n times the limit, and the sum of 1/n⁴ is π⁴/96.
        // Its harmonics thus add 0.7 % to its share, so at 100.4 % the fundamental alone would pass.
        var peakAtLimitA = 10e-6 / (2 * Math.Sqrt(2) / Math.PI * Math.Sqrt(Math.Pow(Math.PI, 4) / 96));
        await probe.ForgoCurrentAsync();
        await WaveformBlock.SendAsync(probe, WaveformBlock.Square(0.99 * peakAtLimitA), "A square wave at 99 % of the limit");
        await WaveformBlock.SendAsync(
            probe, WaveformBlock.Square(1.004 * peakAtLimitA), "A square wave that its harmonics put over the limit", OutOfRange);
        await WaveformBlock.SendAsync(probe, WaveformBlock.Square(5e-6, 10e-9), "10 nA of direct current", OutOfRange);
    }
}
