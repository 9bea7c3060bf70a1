using BioZ.Impedance.Calibration;
using BioZ.Impedance.Planning;
using BioZ.Instruments.Modules.Samples;
using BioZ.Lxi.Modules;
using BioZ.Storage.Sessions;

namespace BioZ.Instruments.Modules.Steps;

/// <summary>Averages one step's steady frames, on its module's thread. Read it only once it is <see cref="Done"/>.</summary>
/// <param name="fromCounter">The settings counter under which the step was read back. Earlier packets are another step's.</param>
internal sealed class StepMean(Demodulator demodulator, StepTiming timing, uint fromCounter)
{
    private readonly TaskCompletionSource _done = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly double[] _sums = new double[demodulator.Width];
    private int _frames;
    private int _waitedFrames;

    public Task Done => _done.Task;

    /// <summary>Resistance and reactance for each tone.</summary>
    public float[] Ohms => Array.ConvertAll(_sums, sum => (float)(sum / _frames));

    /// <summary>Everything that any frame in the mean was flagged with.</summary>
    public FrameQuality Quality { get; private set; }

    public BlockConditions Conditions { get; private set; }
    public Correction[] Corrections => Conditions.Corrections;
    public double PeakV { get; private set; }
    public long FirstFrame { get; private set; }
    public int SettlingFrames { get; private set; }

    /// <param name="temperatureC">Smoothed, for the calibration.</param>
    public void Take(
        in PacketHeader header, ReadOnlySpan<int> codes, long frame, FrameQuality quality, in BlockConditions conditions,
        double temperatureC)
    {
        if (_frames == timing.Frames || !header.SettingsCounter.IsAtLeast(fromCounter)
            || (header.Status & PacketStatus.OutputOn) == 0)
        {
            return;
        }

        var isDisturbed = (quality & (FrameQuality.Settling | FrameQuality.Surge)) != 0;
        var skipped = isDisturbed ? header.FrameCount : Math.Min(header.FrameCount, timing.SettleFrames - _waitedFrames);
        _waitedFrames += isDisturbed ? 0 : skipped;
        SettlingFrames += skipped;
        var count = Math.Min(header.FrameCount - skipped, timing.Frames - _frames);
        if (count == 0)
        {
            return;
        }

        codes = codes.Slice(skipped * header.SamplesPerFrame, count * header.SamplesPerFrame);
        var ohms = demodulator.Demodulate(header with { FrameCount = count }, codes, conditions.RangeV, temperatureC);
        for (var at = 0; at < ohms.Length; at++)
        {
            _sums[at % _sums.Length] += ohms[at];
        }

        FirstFrame = _frames == 0 ? frame + skipped : FirstFrame;
        Quality |= quality | demodulator.Quality;
        Conditions = conditions with { Corrections = demodulator.Corrections };
        PeakV = Math.Max(PeakV, RangeControl.PeakCode(codes) * header.VoltsPerCode);
        _frames += count;
        if (_frames == timing.Frames)
        {
            _done.SetResult();
        }
    }
}
