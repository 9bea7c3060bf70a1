using System.CommandLine;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Runs;

/// <summary><c>bioz plan</c>.</summary>
internal static class PlanCommand
{
    private const int MaxTones = 1024;

    public static Command Create()
    {
        var toneOption = CommandLab.ToneOption(required: true);
        var command = new Command("plan", "Checks tones against the patient current limit. Touches no module.") { toneOption };
        command.SetAction(call =>
        {
            var tones = call.Tones(toneOption) is { Count: <= MaxTones } given
                ? given
                : throw new InvalidRequestException($"Give at most {MaxTones} tones.");
            var (shareOfLimit, crestFactor) = (PatientCurrentLimit.ShareOf(tones), Multisine.CrestFactor(tones));
            var allowed = PatientCurrentLimit.Allows(shareOfLimit);
            call.Print(new { allowed, shareOfLimit, crestFactor }, () => string.Join('\n', tones
                .Select(tone => $"{tone,-24} {100 * PatientCurrentLimit.ShareOf([tone]),6:0.0} %")
                .Append($"{(allowed ? "Allowed" : "Not allowed")}: {100 * shareOfLimit:0.0} % of the limit. Crest factor {crestFactor:0.00}.")));
            PatientCurrentLimit.Require(tones);
        });
        return command;
    }
}
