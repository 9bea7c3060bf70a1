using System.Numerics;
using BioZ.Analysis;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Live;

/// <summary>How far a value can be relied on.</summary>
public enum Confidence
{
    NoData,

    /// <summary>Some frames were clipped, disturbed or taken with a lead off.</summary>
    Invalid,

    /// <summary>There is no calibration, or none for this temperature.</summary>
    Doubtful,

    Noisy,
    Good,
}

/// <summary>One tone over a short stretch of frames.</summary>
/// <param name="MeanOhms">Of the usable frames; NaN if there were none.</param>
/// <param name="NoiseOhms">The rms noise of one frame, from successive differences, which leave out heart and breath.</param>
/// <param name="Quality">Everything that any of the frames was flagged with.</param>
public sealed record ToneSummary(TrackTone Tone, Complex MeanOhms, double NoiseOhms, FrameQuality Quality)
{
    /// <summary>The mean of the usable frames' magnitudes, as in review and in the report; NaN if there were none.</summary>
    internal double MagnitudeOhms { get; private init; } = MeanOhms.Magnitude;

    public Confidence Confidence => Quality switch
    {
        FrameQuality.Missing => Confidence.NoData,
        _ when (Quality & FrameQuality.Unusable & ~FrameQuality.Missing) != 0 => Confidence.Invalid,
        _ when Complex.IsNaN(MeanOhms) => Confidence.NoData,
        _ when (Quality & (FrameQuality.Uncalibrated | FrameQuality.OutsideTemperature)) != 0 => Confidence.Doubtful,
        _ when FrameNoise.IsNoisy(NoiseOhms, MagnitudeOhms) => Confidence.Noisy,
        _ => Confidence.Good,
    };

    /// <summary>Each tone of an impedance or transfer track, over the frames that end at <paramref name="endFrame"/>.</summary>
    public static ToneSummary[] Of(LiveTrack live, long endFrame, int frameCount)
    {
        var (values, quality) = (new float[frameCount * live.Track.Width], new FrameQuality[frameCount]);
        live.Read(endFrame - frameCount, values, quality);
        return Of(live.Track, values, quality);
    }

    /// <summary>The same over one or more rows from anywhere, such as a stored session.</summary>
    internal static ToneSummary[] Of(Track track, float[] values, FrameQuality[] quality)
    {
        var (width, frameCount) = (track.Width, quality.Length);
        var seen = quality.Aggregate((all, each) => all | each);
        var usable = Enumerable.Range(0, frameCount).Where(frame => (quality[frame] & FrameQuality.Unusable) == 0).ToArray();
        return [.. track.Tones.Select((tone, index) =>
        {
            var (sum, previous, squares, magnitudes) = (Complex.Zero, Complex.Zero, 0.0, 0.0);
            foreach (var frame in usable)
            {
                var ohms = new Complex(values[(frame * width) + (2 * index)], values[(frame * width) + (2 * index) + 1]);
                var step = frame == usable[0] ? Complex.Zero : ohms - previous;
                sum += ohms;
                magnitudes += TrackQuantity.Magnitude.Of((float)ohms.Real, (float)ohms.Imaginary);
                squares += (step * Complex.Conjugate(step)).Real;
                previous = ohms;
            }

            return usable.Length == 0
                ? new ToneSummary(tone, Complex.NaN, double.NaN, seen)
                : new ToneSummary(tone, sum / usable.Length, FrameNoise.NoiseOf(squares, usable.Length), seen)
                {
                    MagnitudeOhms = magnitudes / usable.Length,
                };
        })];
    }
}
