using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;
using BioZ.Instruments;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Runs;

/// <summary>One module, or one of its impedance inputs, to measure with.</summary>
/// <param name="Module">Its serial number or address.</param>
public sealed record SiteRequest(string Module)
{
    /// <summary>Null for the module's first impedance input.</summary>
    public int? Channel { get; init; }

    /// <summary>Exactly these, in place of the run's tones. Empty means that the input only listens.</summary>
    public IReadOnlyList<Tone>? Tones { get; init; }

    /// <summary>Peak volts. Null lets the host pick the range and follow the signal.</summary>
    public double? RangeV { get; init; }

    /// <summary>For a module with a switch matrix. Null gives each input <see cref="ElectrodePattern.InRow"/>.</summary>
    public ElectrodePattern? Electrodes { get; init; }

    /// <summary>Measures its tones on each of these patterns in turn, in place of <see cref="Electrodes"/>.</summary>
    public ElectrodeScan? Scan { get; init; }

    /// <summary>In place of tones.</summary>
    public SteppedSweep? Sweep { get; init; }

    /// <summary>In place of tones, for a module that can play one.</summary>
    public WaveformSpec? Waveform { get; init; }

    /// <summary>It names no excitation of its own.</summary>
    internal bool TakesRunTones => Tones is null && Sweep is null && Waveform is null;
}

/// <summary>What to measure. A module's baseband channels, such as an ECG, always come along.</summary>
/// <param name="Tones">Exact for the first site. Further sites get the same currents at nearby free frequencies.</param>
public sealed record RunRequest(IReadOnlyList<SiteRequest> Sites, IReadOnlyList<Tone> Tones)
{
    /// <summary>The name and version of the protocol that this came from, for the run's sessions.</summary>
    public string Protocol { get; init; } = "";

    /// <summary>
    /// Whom the current flows through: a code, never a name. It is logged with the start, and sessions take it.
    /// </summary>
    public string SubjectCode { get; init; } = "";

    /// <summary>What to measure besides the modules, or in their place, such as a bench meter.</summary>
    public IReadOnlyList<SourceRequest> Sources { get; init; } = [];

    /// <summary>The operator confirms: bench sample, no person connected. It holds for this one start.</summary>
    public bool NoPersonConnected { get; init; }

    /// <summary>Records the whole run as one session with these notes. The run then ends when that recording does.</summary>
    public SessionNotes? RecordAs { get; init; }

    /// <summary>The sites are not on one body: they share frequencies and need no common clock, but share the limit.</summary>
    public bool SeparateSamples { get; init; }

    /// <summary>Apply no calibration, and flag every value so.</summary>
    public bool Uncalibrated { get; init; }

    /// <summary>Run even without a common grandmaster, which rules out timing between modules.</summary>
    public bool AcceptUnsynchronised { get; init; }

    /// <summary>Each site also demodulates the others' tones.</summary>
    public bool Transfer { get; init; }

    /// <summary>Inputs that can do so subtract their steady response before the converter, and resolve smaller changes.</summary>
    public bool CompensateCarrier { get; init; }

    public Demodulation Demodulation { get; init; }

    /// <summary>Measures a ring fixture of such resistors in place of the subject.</summary>
    internal double? RingOhms { get; init; }
}
