using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Vitals;
using BioZ.Exchange.Signals;
using BioZ.Formats.Signals;
using BioZ.Impedance;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Analyses;

/// <summary>Picks the signal of a file that a command analyses in a role.</summary>
internal static class SignalChoice
{
    /// <summary>The named signal, else the first that suits the role, else the first. Warns if it does not suit.</summary>
    /// <param name="ecg">An ECG that is analysed beside it, and so must not be picked by default.</param>
    public static Signal PickAs(this SignalFile file, VitalRole role, string? name, Signal? ecg = null)
    {
        var signal = (name is null ? file.FirstFor(role) : null) ?? file.Pick(name);
        if (name is null && ReferenceEquals(signal, ecg))
        {
            throw new InvalidRequestException($"The first signal, '{signal.Name}', is the ECG: name another with --signal.");
        }

        if (signal.Type().Mismatch(role, signal.Name) is { } warning)
        {
            Terminal.Warn(warning);
        }

        return signal;
    }
}
