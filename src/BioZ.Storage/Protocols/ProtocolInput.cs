using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;

namespace BioZ.Storage.Protocols;

/// <summary>One impedance input's settings. It sends tones, a waveform or a sweep; with none of them it only listens.</summary>
/// <param name="Channel">Null for the module's first impedance input.</param>
/// <param name="RangeV">Peak volts. Null follows the signal.</param>
public sealed record ProtocolInput(IReadOnlyList<Tone> Tones, int? Channel = null, double? RangeV = null)
{
    /// <summary>A file may leave them out.</summary>
    public IReadOnlyList<Tone> Tones { get; init; } = Tones ?? [];

    public WaveformSpec? Waveform { get; init; }
    public SteppedSweep? Sweep { get; init; }

    /// <summary>On a switch matrix. Null gives the input its four electrodes in a row.</summary>
    public ElectrodePattern? Electrodes { get; init; }

    /// <summary>In place of <see cref="Electrodes"/>.</summary>
    public ElectrodeScan? Scan { get; init; }

    public bool IsDriven() => Tones.Count > 0 || Waveform is not null || Sweep is not null;

    public bool IsStepping() => Sweep is not null || Scan is not null;

    /// <summary>What it adds to the patient current. No step of a sweep takes more of the limit than its first.</summary>
    public IReadOnlyList<Tone> LimitTones() =>
        Sweep is not null ? [Sweep.ToneAt(Sweep.FromHz)] : Waveform?.Build().LimitTones ?? Tones;

    internal void RequireWellFormed()
    {
        if (Tones.Count > Tone.MaxPerChannel || Channel is < 1 or > Protocol.MaxInputs
            || RangeV is not (null or (> 0 and < 1e4)))
        {
            throw new InvalidRequestException(
                $"Each input has at most {Tone.MaxPerChannel} tones, a channel from 1 to {Protocol.MaxInputs}, "
                + "and any range above 0.");
        }

        if ((Tones.Count > 0 ? 1 : 0) + (Waveform is null ? 0 : 1) + (Sweep is null ? 0 : 1) > 1)
        {
            throw new InvalidRequestException("An input has tones, a waveform or a sweep. Give it only one of them.");
        }

        if (Scan is not null && (Tones.Count == 0 || Electrodes is not null))
        {
            throw new InvalidRequestException("An input that scans needs tones, and has no fixed electrodes.");
        }

        foreach (var tone in Tones)
        {
            tone.RequireDrivable();
        }

        Waveform?.RequireDrivable();
        Sweep?.RequireWellFormed();
        Scan?.RequireWellFormed();
        if (Electrodes?.Objection(ElectrodePattern.MaxElectrodes) is { } objection)
        {
            throw new InvalidRequestException(objection);
        }
    }
}
