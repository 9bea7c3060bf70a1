using BioZ.Acquisition.Modules;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;
using BioZ.Instruments.Modules.Steps;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Runs;

/// <summary>What one impedance input will do.</summary>
/// <param name="Tones">What it measures: its tones, a sweep's steps, or a waveform's usable lines.</param>
/// <param name="Heard">The other sites' tones that it demodulates.</param>
public sealed record SitePlan(
    ModuleFacts Module, int Channel, IReadOnlyList<Tone> Tones, IReadOnlyList<TrackTone> Heard, double? RangeV,
    UsableCalibration? Calibration)
{
    /// <summary>Null if it scans, or if its module has no matrix.</summary>
    public ElectrodePattern? Electrodes { get; init; }

    public ElectrodeScan? Scan { get; init; }
    public SteppedSweep? Sweep { get; init; }
    public WaveformSpec? Waveform => Table?.Spec;
    public bool CompensatesCarrier { get; init; }
    public Demodulation Demodulation { get; init; }

    internal Waveform? Table { get; init; }

    /// <summary>Null unless it sweeps or scans.</summary>
    internal StepTiming? Timing => Scan?.Timing ?? Sweep?.Timing;

    internal bool IsStepped => Timing is not null;
    internal int StepCount => Scan is null ? Tones.Count : ScanSteps.Count;

    /// <summary>Its scan's patterns and, if it is calibrated, the steps that measure the source's load.</summary>
    internal IReadOnlyList<ScanStep> ScanSteps { get; init; } = [];

    /// <summary>What counts towards the limit. A sweep's flow one at a time: see <see cref="AtStep"/>.</summary>
    internal IReadOnlyList<Tone> Flowing => Table?.LimitTones ?? Tones;

    /// <summary>The steady site that it is for the length of one step.</summary>
    internal SitePlan AtStep(int step) => Scan is null
        ? this with { Sweep = null, Tones = [Tones[step]] }
        : this with { Scan = null, Electrodes = ScanSteps[step].Electrodes };

    internal List<double> FrequenciesHz() =>
        [.. Tones.Select(tone => tone.FrequencyHz), .. Heard.Select(tone => tone.FrequencyHz)];

    internal List<TrackTone> TrackTones() =>
        [.. Tones.Select(tone => new TrackTone(tone.FrequencyHz, tone.CurrentA, tone.PhaseDeg, Module.Id))];

    internal Track NewTrack(int id, TrackKind kind) => new()
    {
        Id = id,
        Kind = kind,
        Module = Module.Id,
        Channel = Channel,
        Signal = Module.Channel(Channel).Function,
        Unit = "Ω",
        Tones = kind == TrackKind.Transfer ? Heard : TrackTones(),
        CalibrationId = Calibration?.Record.Id,
        CorrectsSourceLoad = Calibration is not null && (kind == TrackKind.Transfer || Scan is not null),
        Electrodes = Electrodes,
        Demodulation = Demodulation,
        Excitation = Waveform?.ToString() ?? Sweep?.ToString(),
    };

    internal string Describe()
    {
        string?[] parts =
        [
            Waveform?.ToString() ?? Sweep?.ToString() ?? (Tones.Count > 0 ? string.Join(", ", Tones) : "listens"),
            Waveform is null && Sweep is null ? null : FormattableString.Invariant($"{Tones.Count} frequencies"),
            Scan is null ? Electrodes?.ToString() : FormattableString.Invariant($"scan of {Scan.Patterns.Count} patterns"),
            CompensatesCarrier ? "carrier compensated" : null,
            Demodulation == Demodulation.Dft ? null : $"read by {Demodulation.Text()}",
        ];
        var channel = Module.ImpedanceChannels.Count > 1 ? FormattableString.Invariant($" channel {Channel}") : "";
        return $"{Module.Id}{channel}: {string.Join(", ", parts.OfType<string>())}.";
    }
}
