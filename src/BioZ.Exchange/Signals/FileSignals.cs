using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Vitals;
using BioZ.Formats.Signals;
using BioZ.Impedance;

namespace BioZ.Exchange.Signals;

/// <summary>Which of a file's signals suit which part of an analysis.</summary>
internal static class FileSignals
{
    public static SignalType Type(this Signal signal) => SignalTypes.Guess(signal.Name, signal.Unit);

    /// <summary>Null if no signal's name or unit says that it is meant for the role.</summary>
    public static Signal? FirstFor(this SignalFile file, VitalRole role)
    {
        SignalType[] wanted = role switch
        {
            VitalRole.Ecg => [SignalType.Ecg],
            VitalRole.Breathing => [SignalType.Breathing, SignalType.Impedance],
            VitalRole.Icg => [SignalType.Dzdt, SignalType.Impedance],
            VitalRole.Sound or VitalRole.Room => [SignalType.Sound],
            _ => [SignalType.Pulse, SignalType.Piezo],
        };
        return wanted.SelectMany(type => file.Signals.Where(signal => signal.Type() == type)).FirstOrDefault();
    }

    /// <summary>The one rate of sites that must have been sampled at the same instants.</summary>
    public static double CommonRateHz(params Signal[] sites) =>
        Array.Find(sites, site => site.RateHz != sites[0].RateHz) is { } other
            ? throw new InvalidRequestException(
                $"'{sites[0].Name}' and '{other.Name}' differ in sample rate: pick sites that were sampled together.")
            : sites[0].RateHz;
}
