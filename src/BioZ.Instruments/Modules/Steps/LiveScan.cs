using System.Numerics;
using BioZ.Impedance.Planning;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Live;

/// <summary>One pattern's newest values: the mean of its steady frames, for each tone.</summary>
/// <param name="Frame">The run frame of the first frame in the mean.</param>
/// <param name="SettlingFrames">How many frames before it were flagged as settling, and left out.</param>
public sealed record ScanValue(IReadOnlyList<Complex> Ohms, FrameQuality Quality, long Frame, int SettlingFrames);

/// <summary>One input's scan as it goes on. Any thread may read it.</summary>
public sealed class LiveScan
{
    private readonly ScanValue?[] _values;

    internal LiveScan(string module, int channel, IReadOnlyList<TrackTone> tones, IReadOnlyList<ElectrodePattern> patterns)
    {
        (Module, Channel, Tones, Patterns) = (module, channel, tones, patterns);
        _values = new ScanValue?[patterns.Count];
    }

    public string Module { get; }
    public int Channel { get; }
    public IReadOnlyList<TrackTone> Tones { get; }
    public IReadOnlyList<ElectrodePattern> Patterns { get; }

    /// <summary>By pattern. Null before it is first measured, and whenever its latest turn gave no frames.</summary>
    public IReadOnlyList<ScanValue?> Values => _values;

    /// <summary>The pattern that was measured last; -1 before the first.</summary>
    public int NewestStep { get; private set; } = -1;

    /// <summary>How often the last pattern has been reached.</summary>
    public int Passes { get; private set; }

    internal void Set(int step, ScanValue? value)
    {
        Volatile.Write(ref _values[step], value);
        NewestStep = step;
        Passes += step == _values.Length - 1 ? 1 : 0;
    }
}
