using BioZ.Cardio.Streaming;
using MathNet.Numerics.Statistics;

namespace BioZ.Cardio.PulseWaves;

/// <summary>Finds when each pulse arrives at one site, with no ECG and for either sign.</summary>
/// <remarks>
/// For pressure or volume the arrival is the foot: where the steepest tangent meets the level of the minimum before it. A piezo
/// sensor already gives the slope, and the arrival is the first peak of its derivative.
/// </remarks>
internal sealed class PulseArrivals
{
    private const double BandHz = 15;
    private const double UpstrokeS = 0.25;
    private const double LongestBeatS = 1.5;

    // The slope of a pulse has its power around 4 Hz; that of noise or hum lies higher.
    private const double HighestMeanHz = 8.5;
    private static readonly HopPlan Plan = new(HopS: 2, BeforeS: 2, AfterS: 1, ShortestS: 5);

    private readonly bool _isPiezo;
    private double _vote;

    public PulseArrivals(double rateHz, bool isPiezo)
    {
        Signal = new BufferedSignal(rateHz, minRateHz: 50, removesPacemakerPulses: false, Advance);
        _isPiezo = isPiezo;
    }

    public BufferedSignal Signal { get; }

    public List<double> TimesS { get; } = [];

    private static double? FootS(Waveform pulse, Waveform slope, int steepest)
    {
        var lowest = steepest;
        while (lowest > Math.Max(0, steepest - pulse.Samples(UpstrokeS)) && pulse[lowest - 1] < pulse[lowest])
        {
            lowest--;
        }

        return lowest == 0 ? null : pulse.TimeAt(steepest) - ((pulse[steepest] - pulse[lowest]) / slope[steepest]);
    }

    private static double? FirstPeakS(Waveform curvature, int steepest)
    {
        var from = steepest - curvature.Samples(UpstrokeS / 2);
        var half = curvature[curvature.Highest(from, steepest)] / 2;
        return curvature.Peaks(from, steepest).FirstOrDefault(peak => curvature[peak] > half) is var first and > 0 && from > 0
            ? curvature.ExtremeTime(first)
            : null;
    }

    private void Advance()
    {
        foreach (var (hop, window) in Signal.Hops(Plan))
        {
            var pulse = window.Smoothed(BandHz, order: 4);
            var mean = pulse.Values.Mean();
            var slope = _isPiezo
                ? pulse with { Values = Array.ConvertAll(pulse.Values, value => value - mean) }
                : pulse.Derivative();
            var curvature = slope.Derivative();
            if (window.EndS - window.StartS > LongestBeatS && Inner(curvature) < Math.Tau * HighestMeanHz * Inner(slope))
            {
                _vote = (0.9 * _vote) + (_isPiezo ? PulseSign.Skewness(slope) : PulseSign.Vote(pulse, slope));
                var sign = _vote < 0 ? -1 : 1;
                AddArrivals(hop, pulse.Scaled(sign), slope.Scaled(sign), curvature.Scaled(sign));
            }
        }

        // The ends of a window hold the filter's transients.
        static double Inner(Waveform wave) => wave.Values[wave.Samples(UpstrokeS)..^wave.Samples(UpstrokeS)].RootMeanSquare();
    }

    private void AddArrivals(TimeRange hop, Waveform pulse, Waveform slope, Waveform curvature)
    {
        var (reach, beat) = (slope.Samples(UpstrokeS), slope.Samples(LongestBeatS));
        var usual = Enumerable.Range(0, slope.Length / beat).Select(part => slope[slope.Highest(part * beat, (part + 1) * beat)])
            .Median();
        foreach (var steepest in slope.Peaks(slope.IndexAt(hop.StartS - 0.02), slope.IndexAt(hop.EndS)))
        {
            if (slope[steepest] > Math.Max(0, 0.45 * usual) && slope.Highest(steepest - reach, steepest + reach) == steepest
                && steepest + (reach / 4) < slope.Length
                && (_isPiezo ? FirstPeakS(curvature, steepest) : FootS(pulse, slope, steepest)) is { } timeS
                && (TimesS.Count == 0 || timeS > TimesS[^1] + (UpstrokeS / 2)))
            {
                TimesS.Add(timeS);
            }
        }
    }
}
