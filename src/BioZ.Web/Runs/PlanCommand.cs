using System.CommandLine;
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

    public static Command Create()
    {
        var toneOption = CommandLab.ToneOption(required: false);
        var optimise = new Option<bool>("--optimise-phases") { Description = "Choose the tones' phases for a low crest factor." };
        var command = new Command("plan", "Checks tones against the patient current limit. Touches no module.")
        {
            toneOption, ProtocolOption.Option, optimise,
        };
        command.SetAction(async call =>
        {
            IReadOnlyList<Tone> tones = (await call.ReadProtocolAsync(toneOption))?.AllTones() ?? call.Tones(toneOption);
            var maxTones = call.GetValue(optimise) ? Tone.MaxPerChannel : MaxTones;
            if (tones.Count == 0 || tones.Count > maxTones)
            {
                throw new InvalidRequestException($"Give 1 to {maxTones} tones.");
            }

            tones = call.GetValue(optimise) ? CrestOptimiser.Optimise(tones) : tones;
            var (shareOfLimit, crestFactor) = (PatientCurrentLimit.ShareOf(tones), Multisine.CrestFactor(tones));
            var allowed = PatientCurrentLimit.Allows(shareOfLimit);
            call.Print(new { allowed, shareOfLimit, crestFactor, tones }, () => string.Join('\n', tones
                .Select(tone => $"{tone,-24} {tone.PhaseDeg,6:0.0}° {100 * PatientCurrentLimit.ShareOf([tone]),6:0.0} %")
                .Append($"{(allowed ? "Allowed" : "Not allowed")}: {100 * shareOfLimit:0.0} % of the limit. "
                    + $"Crest factor {crestFactor:0.00}.")));
            PatientCurrentLimit.Require(tones);
        });
        return command;
    }
}
