using System.Numerics;
using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Analysis.Cole;

/// <summary>Whether one mean spectrum can stand for a range of a track, judged by the means of ten stretches of it.</summary>
internal sealed class Steadiness
{
    /// <summary>Ten times what a calibration is held to, and more than breathing leaves in a mean.</summary>
    public const double MaxChange = 0.01;

    private const int Stretches = 10;

    // Among ten means of hundreds of tones, noise alone stays well within this many standard errors.
    private const double NoiseAllowance = 8;

    private readonly SessionReader _session;
    private readonly Track _track;
    private readonly List<(long From, long To)> _stretches;

    public Steadiness(SessionReader session, Track track, long fromRow, long toRow)
    {
        (_session, _track) = (session, track);
        var count = (int)Math.Min(Stretches, toRow - fromRow);
        long Start(int stretch) => fromRow + ((toRow - fromRow) * stretch / count);
        _stretches = [.. Enumerable.Range(0, count).Select(stretch => (Start(stretch), Start(stretch + 1)))];
        var series = track.Tones.Select((_, tone) => (tone, TrackQuantity.Magnitude)).ToList();
        var means = _stretches.ConvertAll(stretch => session.Statistics(track, series, stretch.From, stretch.To));
        Largest = track.Tones.Select((tone, index) => ChangeOf(tone, means.Select(each => each[index])))
            .OfType<Change>().MaxBy(change => change.Fraction);
    }

    /// <summary>At the tone that changed most; null if none changed by over <see cref="MaxChange"/> and its noise.</summary>
    public Change? Largest { get; }

    /// <summary>Each stretch's mean at every tone; NaN where it has no usable value.</summary>
    public IEnumerable<Complex[]> Spectra() => _stretches.Select(stretch => _session.Mean(_track, stretch.From, stretch.To).Ohms);

    private static Change? ChangeOf(TrackTone tone, IEnumerable<RangeStatistics> stretches)
    {
        var means = stretches.Where(each => each.UsableRows > 0).OrderBy(each => each.Mean).ToList();
        if (means is not [var least, .., var most])
        {
            return null;
        }

        static double StandardError(RangeStatistics of) =>
            of.UsableRows > 1 ? of.StandardDeviation / Math.Sqrt(of.UsableRows) : 0;
        var change = new Change(tone.FrequencyHz, least.Mean, most.Mean);
        var noiseOhms = NoiseAllowance * Math.Max(StandardError(least), StandardError(most));
        return change.Fraction > MaxChange && most.Mean - least.Mean > noiseOhms ? change : null;
    }

    /// <summary>The least and the greatest of the stretches' mean magnitudes at one tone.</summary>
    internal sealed record Change(double FrequencyHz, double LeastOhms, double MostOhms)
    {
        public double Fraction => 2 * (MostOhms - LeastOhms) / (MostOhms + LeastOhms);

        public string Percent => FormattableString.Invariant($"{100 * Fraction:0.0} %");

        public override string ToString() => $"|Z| at {Quantity.Format(FrequencyHz, "Hz")} varied by {Percent}, "
            + $"between {Quantity.Format(LeastOhms, "Ω")} and {Quantity.Format(MostOhms, "Ω")}";
    }
}
