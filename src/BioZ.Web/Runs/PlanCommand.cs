using System.CommandLine;
using BioZ.Dsp.Dft;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;
using BioZ.Web.CommandLine;
using BioZ.Web.Setup;

namespace BioZ.Web.Runs;

/// <summary><c>bioz plan</c>.</summary>
internal static class PlanCommand
{
    private const int MaxTones = 1024;

    private static readonly ToneBand UsualBand = new(2000, 1e3, 1e6);
    private static readonly Option<string[]> Tones = CommandLab.ToneOption(required: false);

    private static readonly Option<bool> Optimise =
        new("--optimise-phases") { Description = "Choose the tones' phases for a low crest factor." };

    private static readonly Option<int?> Samples = new("--samples-per-frame")
    {
        Description = "Also check that an input of this rate can tell the tones apart. For --excitation it is 2000 unless given.",
        HelpName = "COUNT",
    };

    public static Command Create()
    {
        var command = new Command("plan", "Checks tones or an excitation against the patient current limit. Touches no module.")
        {
            Tones, SiteOptions.Excitation, ProtocolOption.Option, Optimise, Samples,
        };
        command.SetAction(async call =>
        {
            var band = call.GetValue(Samples) switch
            {
                null => null,
                >= 3 and <= ToneDft.MaxSamplesPerFrame and var samples => UsualBand with { SamplesPerFrame = samples },
                _ => throw new InvalidRequestException($"A frame has 3 to {ToneDft.MaxSamplesPerFrame} samples."),
            };
            switch (call.ExcitedSite(Tones, ProtocolOption.Option, Optimise))
            {
                case { Sweep: { } sweep }:
                    var steps = sweep.Steps(band ?? UsualBand);
                    Report(call, $"{sweep}", steps.Max(step => PatientCurrentLimit.ShareOf([step])), Math.Sqrt(2), steps);
                    break;
                case { Waveform: { } spec }:
                    var waveform = spec.Build();
                    var lines = UsableLines.Of(waveform, band ?? UsualBand);
                    Report(call, $"{waveform.Spec}", waveform.ShareOfLimit, waveform.CrestFactor, lines);
                    PatientCurrentLimit.Require(waveform.LimitTones);
                    break;
                default:
                    await PlanTonesAsync(call, band);
                    break;
            }
        });
        return command;
    }

    private static async Task PlanTonesAsync(ParseResult call, ToneBand? band)
    {
        var protocol = await call.ReadProtocolAsync(Tones);
        if (protocol is not null && protocol.AllInputs().Any(input => input.IsStepping() || input.Waveform is not null))
        {
            ProtocolPlan.Print(call, protocol, band ?? UsualBand);
            return;
        }

        IReadOnlyList<Tone> tones = protocol?.AllTones() ?? call.Tones(Tones);
        var maxTones = call.GetValue(Optimise) ? Tone.MaxPerChannel : MaxTones;
        if (tones.Count == 0 || tones.Count > maxTones)
        {
            throw new InvalidRequestException($"Give 1 to {maxTones} tones.");
        }

        band?.RequireUsable([.. tones.Select(tone => tone.FrequencyHz)], []);
        tones = call.GetValue(Optimise) ? CrestOptimiser.Optimise(tones) : tones;
        var (shareOfLimit, crestFactor) = (PatientCurrentLimit.ShareOf(tones), Multisine.CrestFactor(tones));
        var allowed = PatientCurrentLimit.Allows(shareOfLimit);
        call.Print(new { allowed, shareOfLimit, crestFactor, tones }, () => string.Join('\n', tones
            .Select(tone =>
                $"{tone,-24} {tone.PhaseDeg,6:0.0}° {100 * PatientCurrentLimit.ShareOf([tone]),6:0.0} %{Bin(tone, band)}")
            .Append(Verdict(shareOfLimit, crestFactor))));
        PatientCurrentLimit.Require(tones);
    }

    private static string Bin(Tone tone, ToneBand? band) => band?.BinOf(tone.FrequencyHz) is { } bin
        ? $"  bin {bin}{(bin == tone.CyclesPerFrame() % band.SamplesPerFrame ? "" : ", mirrored")}"
        : "";

    private static void Report(
        ParseResult call, string excitation, double shareOfLimit, double crestFactor, IReadOnlyList<Tone> tones)
    {
        var allowed = PatientCurrentLimit.Allows(shareOfLimit);
        call.Print(new { allowed, shareOfLimit, crestFactor, excitation, tones }, () =>
            $"{excitation}\nFrequencies measured: {tones.Count}, from {Quantity.Format(tones[0].FrequencyHz, "Hz")} to "
            + $"{Quantity.Format(tones[^1].FrequencyHz, "Hz")}.\n{Verdict(shareOfLimit, crestFactor)}");
    }

    private static string Verdict(double shareOfLimit, double crestFactor) =>
        $"{(PatientCurrentLimit.Allows(shareOfLimit) ? "Allowed" : "Not allowed")}: {100 * shareOfLimit:0.0} % of the limit. "
        + $"Crest factor {crestFactor:0.00}.";
}
