using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Instruments;
using BioZ.Instruments.Modules;
using BioZ.Instruments.Modules.Outputs;

namespace BioZ.Acquisition.Safety;

/// <summary>The patient current limit over every known output, not only those of one request.</summary>
internal static class CurrentBudget
{
    /// <summary>Every output that was switched on here and has not been seen off since, with its tones.</summary>
    /// <param name="others">Those that are not modules.</param>
    public static IEnumerable<PlannedOutput> MayFlow(ModuleDirectory directory, IEnumerable<PlannedOutput> others) =>
        directory.Links.Select(link => new PlannedOutput(link, link.MayFlow)).Concat(others).Where(each => each.Tones.Count > 0);

    /// <summary>The share of the limit if these outputs had these tones, with whatever may still flow from any other.</summary>
    /// <exception cref="SafetyRefusalException">It is over the limit, or cannot be known.</exception>
    public static double Require(
        ModuleDirectory directory, IEnumerable<PlannedOutput> others, IReadOnlyList<PlannedOutput> planned)
    {
        HostExclusion.RequireNoRival(directory);
        List<Tone> tones = [.. planned.SelectMany(each => each.Tones)];
        PatientCurrentLimit.Require(tones);
        var flowing = MayFlow(directory, others).ExceptBy(planned.Select(each => each.Output), each => each.Output).ToList();
        var share = PatientCurrentLimit.ShareOf(tones.Concat(flowing.SelectMany(each => each.Tones)));
        if (!PatientCurrentLimit.Allows(share))
        {
            var titles = string.Join(", ", flowing.Select(each => each.Output.Title));
            throw new SafetyRefusalException(
                $"Refused: with {titles}, not yet seen to be off, this is over the patient current limit. "
                + "Reconnect that module, or unplug and forget it.");
        }

        return share;
    }
}
