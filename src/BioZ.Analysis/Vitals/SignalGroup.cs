using BioZ.Acquisition.Vitals;
using BioZ.Cardio;
using BioZ.Cardio.Streaming;
using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Analysis.Vitals;

/// <summary>The signals of one analysis. It feeds them in, and knows when they must not be timed against each other.</summary>
internal sealed class SignalGroup(IReadOnlyDictionary<VitalRole, SignalBuffer> buffers, bool isLive)
{
    private const double StaleS = 3;

    private readonly List<(SignalInput Input, SignalBuffer SignalBuffer)> _inputs = [];
    private readonly HashSet<long> _secondsApart = [];
    private FrameQuality _flags;
    private double _nowS;

    public bool SpansModules { get; } = buffers.Values.DistinctBy(buffer => buffer.Signal.Module).Count() > 1;

    /// <summary>For an analysis whose inputs are not <see cref="SignalInput"/>s. Told whether the step may be used.</summary>
    public Action<bool>? Stepped { get; set; }

    public Action? Finished { get; set; }

    /// <summary>How far two of the signals' times may differ. An impedance stands for a whole frame, not for its start.</summary>
    public double ClockErrorS =>
        (SpansModules ? 1e-9 * Math.Sqrt(TwoWorstOffsetsNs2 + Math.Pow(ClockPhaseError.UnseenOffsetNs, 2)) : 0)
        + (buffers.Values.DistinctBy(buffer => buffer.Signal.Kind).Count() > 1 ? 0.5 / SlowestImpedanceHz : 0);

    private double SlowestImpedanceHz =>
        buffers.Values.Where(buffer => buffer.Signal.Kind == TrackKind.Impedance).Min(buffer => buffer.Signal.RateHz);

    private double TwoWorstOffsetsNs2 =>
        buffers.Values.DistinctBy(buffer => buffer.Signal.Module).Select(buffer => buffer.MeanSquareOffsetNs2)
            .OrderDescending().Take(2)
            .Sum();

    private bool IsApart => SpansModules && buffers.Values.Any(buffer => buffer.Flags.HasFlag(FrameQuality.Unsynchronised));

    public SignalBuffer this[VitalRole role] => buffers[role];

    /// <summary>The one rate of signals that must be sampled at the same instants.</summary>
    /// <exception cref="InvalidDataException">They are not, or one plays two parts.</exception>
    public double CommonRateHz() =>
        buffers.Values.Distinct().Count() < buffers.Count
            ? throw new InvalidDataException("One signal plays two of these parts: pick a different one for each.")
            : buffers.Values.Select(buffer => (buffer.Signal.Kind, buffer.Signal.RateHz)).Distinct().ToList() is [var only]
                ? only.RateHz
                : throw new InvalidDataException(
                    "These signals are not sampled at the same instants: pick ones of one kind and rate.");

    public void Connect(VitalRole role, SignalInput input) => _inputs.Add((input, buffers[role]));

    /// <summary>Whether the modules shared a clock at this time.</summary>
    public bool WasTimed(double timeS) => !_secondsApart.Contains((long)timeS);

    /// <summary>Passes on the buffers' step, which is at most one second and starts at a whole one.</summary>
    public void Step(long fromS, double untilS)
    {
        var isApart = IsApart;
        if (isApart)
        {
            _secondsApart.Add(fromS);
        }

        foreach (var (input, buffer) in _inputs)
        {
            input.Skip(isApart ? buffer.Samples.Length : 0);
            input.Push(isApart ? [] : buffer.Samples);
        }

        Stepped?.Invoke(!isApart);
        (_nowS, _flags) =
            (untilS, buffers.Values.Aggregate(isLive ? FrameQuality.None : _flags, (all, buffer) => all | buffer.Flags));
    }

    public void Finish()
    {
        _inputs.ForEach(each => each.Input.Finish());
        Finished?.Invoke();
    }

    /// <summary>The analysis' finding, unless it is out of date or the signals explain better why there is none.</summary>
    public Finding<T> Judge<T>(Func<Finding<T>> summarize)
        where T : class
    {
        if (buffers.Values.FirstOrDefault(buffer => !(buffer.LastUsableS >= (isLive ? _nowS - StaleS : 0))) is { } silent)
        {
            var flags = string.Join(", ", (_flags & FrameQuality.Unusable).Words());
            var why = flags == "" ? "" : $" ({flags})";
            return new NoAnswer($"{silent.Signal.Title} gives no usable samples{why}: check the sensor and its link.");
        }

        var finding = isLive && IsApart ? null : summarize();
        return finding is null || (!finding.HasValue && 2 * _secondsApart.Count > _nowS)
            ? new NoAnswer("These frames are unsynchronised, so timing between modules is off: check the clocks under Modules.")
            : finding;
    }
}
