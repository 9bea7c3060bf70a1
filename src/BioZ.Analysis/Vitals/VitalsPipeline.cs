using BioZ.Acquisition.Vitals;
using BioZ.Cardio;
using BioZ.Cardio.Ecg;

namespace BioZ.Analysis.Vitals;

/// <summary>Adds one analysis' findings to a result.</summary>
internal delegate VitalsResult Contribution(VitalsResult result);

/// <summary>What the analyses of one set-up are connected to.</summary>
internal sealed class VitalsPipeline
{
    private readonly VitalSignals _signals;
    private readonly List<SignalGroup> _groups = [];

    public VitalsPipeline(VitalSignals signals, VitalsSetup setup, long originS, bool isLive)
    {
        (_signals, Setup, IsLive) = (signals, setup.CheckedAgainst(signals.All), isLive);
        var buffers = signals.All.Where(signal => setup.Signals.ContainsValue(signal.Id))
            .ToDictionary(signal => signal.Id, signal => new SignalBuffer(signal, originS));
        Buffers = setup.Signals.ToDictionary(part => part.Key, part => buffers[part.Value]);
    }

    public VitalsSetup Setup { get; set; }
    public bool IsLive { get; }
    public IReadOnlyDictionary<VitalRole, SignalBuffer> Buffers { get; }

    /// <summary>In the order in which they are fed.</summary>
    public IReadOnlyList<SignalGroup> Groups => _groups;

    public double NowS { get; set; }

    /// <summary>How much of each waveform is kept for drawing.</summary>
    public double ShownS => IsLive ? 10 : 15;

    /// <summary>Null without an ECG that can be analysed.</summary>
    public RWaveDetector? Ecg { get; set; }

    /// <summary>Where a summary begins: live, so long ago; otherwise at the start.</summary>
    public double Since(double liveS) => IsLive ? Math.Max(0, NowS - liveS) : 0;

    /// <exception cref="InvalidDataException">The ECG cannot be analysed.</exception>
    public RWaveDetector RequireEcg() =>
        Ecg ?? throw new InvalidDataException($"This needs an ECG sampled at {RWaveDetector.MinRateHz} Hz or more: pick one.");

    /// <summary>Why signals in these parts must never be timed against each other, or null.</summary>
    public string? Untimed(params VitalRole[] roles) =>
        roles.Where(Buffers.ContainsKey).DistinctBy(role => Buffers[role].Signal.Module).Count() < 2 ? null
        : _signals.HasSeparateSamples
            ? "The modules measure separate samples, so timing between them is off: pick one module's signals."
        : _signals.IsUnsynchronised ? "The run is unsynchronised, so timing between modules is off: give them one grandmaster."
        : null;

    /// <summary>Connects an analysis, if a signal plays its first part. Whatever rules it out becomes its finding.</summary>
    /// <param name="connect">Makes the analysis, connects its inputs, and returns how to sum it up.</param>
    public Func<Finding<T>?> Add<T>(VitalRole[] roles, Func<SignalGroup, Func<Finding<T>>> connect)
        where T : class
    {
        if (!Buffers.ContainsKey(roles[0]))
        {
            return () => null;
        }

        var group = new SignalGroup(roles.Where(Buffers.ContainsKey).ToDictionary(role => role, role => Buffers[role]), IsLive);
        try
        {
            var problem = Array.TrueForAll(roles, role => role == VitalRole.Ecg || Buffers.ContainsKey(role))
                ? Untimed(roles)
                : "One of the sites has no signal: pick one for each.";
            var summarize = problem is null ? connect(group) : throw new InvalidDataException(problem);
            _groups.Add(group);
            return () => group.Judge(summarize);
        }
        catch (InvalidDataException refusal)
        {
            return () => new NoAnswer(refusal.Message);
        }
    }

    /// <summary>Keeps the last seconds of a signal as they come, for drawing.</summary>
    public Contribution Trace(VitalRole role)
    {
        if (Buffers.GetValueOrDefault(role) is not { } buffer)
        {
            return result => result;
        }

        var trace = new RecentTrace(buffer.Signal.RateHz, ShownS);
        _groups.Add(new SignalGroup(new Dictionary<VitalRole, SignalBuffer> { [role] = buffer }, IsLive)
        {
            Stepped = _ => trace.Add(buffer.FirstIndex, buffer.Samples),
        });
        return result => result.With(role, trace.Since(result.ShownFromS));
    }
}

internal static class VitalsResults
{
    public static VitalsResult With(this VitalsResult result, VitalRole role, IReadOnlyList<TracePoint> trace) =>
        result with { Traces = result.Traces.SetItem(role, trace) };
}
