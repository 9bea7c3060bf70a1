using BioZ.Impedance;
using BioZ.Instruments;
using BioZ.Instruments.Modules;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Safety;

/// <summary>Keeps outputs that the patient current limit does not govern away from people.</summary>
internal static class OutputRules
{
    /// <exception cref="SafetyRefusalException">These must not be in one run, or not without the operator's word.</exception>
    public static void RequireCompatible(IReadOnlyCollection<OutputKind> kinds, bool isNoPersonConnected)
    {
        if (kinds.Contains(OutputKind.BenchOnly) && !isNoPersonConnected)
        {
            throw new SafetyRefusalException(
                $"Refused: a bench meter is not patient-rated. Confirm \"{SessionHeader.BenchSampleLabel}\" first.");
        }

        if (kinds.Contains(OutputKind.PatientLimited) && kinds.Any(kind => kind != OutputKind.PatientLimited))
        {
            throw new SafetyRefusalException(
                "Refused: an instrument whose current BioZ does not limit never runs beside a module. Use separate runs.");
        }
    }

    /// <exception cref="SafetyRefusalException">A module is on, or may be.</exception>
    public static void RequireModulesOff(ModuleDirectory directory)
    {
        if ((directory.FindOnElsewhere() ?? directory.Links.Find(link => link.MayFlow.Count > 0)) is { } module)
        {
            throw new SafetyRefusalException(
                $"Refused: {module.Title} has not been seen to be off, and a bench meter never runs beside a module. "
                + "Press STOP, or unplug and forget that module.");
        }
    }
}
