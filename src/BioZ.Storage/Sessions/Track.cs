using System.Text.Json.Serialization;
using BioZ.Impedance;
using BioZ.Impedance.Calibration;
using BioZ.Impedance.Planning;

namespace BioZ.Storage.Sessions;

/// <summary>What a track's rows hold.</summary>
public enum TrackKind
{
    /// <summary>Resistance and reactance in ohms for each tone of the input's own source.</summary>
    Impedance,

    /// <summary>The same for tones that other modules drive.</summary>
    Transfer,

    /// <summary>One sample of a signal such as an ECG, or of each of its <see cref="Track.Columns"/>.</summary>
    Baseband,
}

/// <summary>One frequency of a track.</summary>
/// <param name="CurrentA">Amperes rms. Null if it is not known.</param>
/// <param name="SourceModule">The module that drives it.</param>
public sealed record TrackTone(double FrequencyHz, double? CurrentA, double PhaseDeg, string SourceModule);

/// <summary>Rows of one layout on one time axis, from one input. A change of tones starts a new track.</summary>
public sealed record Track
{
    public const double FrameRateHz = 1000;

    /// <summary>The signal of a baseband track that holds what lies under an impedance input's tones.</summary>
    public const string OffsetSignal = "offset";

    public required int Id { get; init; }
    public required TrackKind Kind { get; init; }

    /// <summary>The module's serial number, or its address if it has none.</summary>
    public required string Module { get; init; }

    public int Channel { get; init; } = 1;

    /// <summary>The input's function, such as <c>impedance</c> or <c>ecg</c>, or an imported signal's name.</summary>
    public required string Signal { get; init; }

    public required string Unit { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public TrackAxis Axis { get; init; }

    /// <summary>Rows a second. For stamped rows it is the usual number, by which buffers are sized and gaps are judged.</summary>
    public double RateHz { get; init; } = FrameRateHz;

    /// <summary>The time of a regular track's row 0. In a stored session it is at least 0, and less than one row.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double OffsetS { get; init; }

    /// <summary>Null if its rows were timed by the session's own clock, as those of modules are.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public TrackClock? Clock { get; init; }

    /// <summary>Where it was sensed. Null means the <see cref="SessionModule.Site"/> of its module.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Site { get; init; }

    /// <summary>For a track between a pair of sites, where it was driven. Null means the sites of its tones' modules.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? SourceSite { get; init; }

    public IReadOnlyList<TrackTone> Tones { get; init; } = [];

    /// <summary>Negative for a calibration of another installation, which only the session's file holds.</summary>
    public long? CalibrationId { get; init; }

    /// <summary>Null unless the module has a switch matrix.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ElectrodePattern? Electrodes { get; init; }

    /// <summary>Its place, from 0, in a scan: that has a track for each pattern, with a row for each pass.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? ScanStep { get; init; }

    /// <summary>
    /// For a scan or a transfer impedance, whose input does not sense all that the source drives: that load was measured too,
    /// and the readings are per ampere delivered into it. Otherwise such values are low by the current that it took away.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool CorrectsSourceLoad { get; init; }

    /// <summary>The sweep or waveform in words. Null for tones that flow together.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Excitation { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public Demodulation Demodulation { get; init; }

    /// <summary>The same for an input's tracks before and after a change of tones.</summary>
    [JsonIgnore]
    public string InputKey => Signal == OffsetSignal ? $"{Module}/{Channel}/{OffsetSignal}" : $"{Module}/{Channel}";

    /// <summary>
    /// What a row holds: a complex column for each tone, or one real column named after <see cref="Signal"/>. Only a baseband
    /// track may be given columns of its own, which are then not complex.
    /// </summary>
    [JsonIgnore]
    public IReadOnlyList<TrackColumn> Columns
    {
        get => Kind == TrackKind.Baseband
            ? DeclaredColumns ?? [new(Signal, Unit)]
            : [.. Tones.Select(tone => new TrackColumn(Quantity.Format(tone.FrequencyHz, "Hz"), Unit, TrackColumnType.Complex))];
        init => DeclaredColumns = [.. value];
    }

    /// <summary>Values in a row.</summary>
    [JsonIgnore]
    public int Width => Kind == TrackKind.Baseband ? DeclaredColumns?.Length ?? 1 : 2 * Tones.Count;

    /// <summary>
    /// It was given its <see cref="Columns"/>, so <see cref="Signal"/> and <see cref="Unit"/> do not describe them.
    /// </summary>
    [JsonIgnore]
    public bool HasOwnColumns => Kind == TrackKind.Baseband && DeclaredColumns is not null;

    /// <summary>The longest that a stamped row stands for: two usual periods. If the next row is later, there is a gap.</summary>
    [JsonIgnore]
    public double StampReachS => 2 / RateHz;

    /// <summary>False if its rows are only numbered.</summary>
    [JsonIgnore]
    public bool HasTimes => Axis != TrackAxis.Numbered;

    [JsonInclude]
    [JsonPropertyName("columns")]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    internal TrackColumn[]? DeclaredColumns { get; init; }

    /// <summary>The same rows, on a time axis whose zero lies at that time of the present one.</summary>
    internal Track TimedFrom(double zeroS) => this with
    {
        OffsetS = Axis == TrackAxis.Regular ? OffsetS - zeroS : 0,
        Clock = Clock is null ? null : Clock with { OffsetS = Clock.OffsetS - zeroS },
    };

    /// <summary>The time of a row, unless rows are stamped.</summary>
    internal double GridTimeS(double row) => OffsetS + (row / RateHz);

    /// <summary>The part of its input's calibration that applies to it.</summary>
    /// <remarks>The lead's resistance belongs to the input's own source, so a neighbour's tone gets the gain alone.</remarks>
    public Correction Applicable(Correction ofInput) => Kind == TrackKind.Transfer ? Correction.None.Amplified(ofInput.A)
        : CorrectsSourceLoad ? ofInput.PerDeliveredCurrent()
        : ofInput;
}
