using BioZ.Acquisition.Modules;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;

namespace BioZ.Acquisition.Safety;

/// <summary>The patient current limit over every known module, not only those of one request.</summary>
internal static class CurrentBudget
{
    /// <summary>The share of the limit if these modules had these tones, with whatever may still flow from any other.</summary>
    /// <exception cref="SafetyRefusalException">It is over the limit, or cannot be known.</exception>
    public static double Require(ModuleDirectory directory, IReadOnlyList<(ModuleLink Link, IReadOnlyList<Tone> Tones)> planned)
    {
        HostExclusion.RequireNoRival(directory);
        List<Tone> tones = [.. planned.SelectMany(module => module.Tones)];
        PatientCurrentLimit.Require(tones);
        var others = directory.Links.Except(planned.Select(module => module.Link)).Where(link => link.MayFlow.Count > 0).ToList();
        var share = PatientCurrentLimit.ShareOf(tones.Concat(others.SelectMany(link => link.MayFlow)));
        if (!PatientCurrentLimit.Allows(share))
        {
            var titles = string.Join(", ", others.Select(link => link.Title));
            throw new SafetyRefusalException(
                $"Refused: with {titles}, not yet seen to be off, this is over the patient current limit. "
                + "Reconnect that module, or unplug and forget it.");
        }

        return share;
    }
}
