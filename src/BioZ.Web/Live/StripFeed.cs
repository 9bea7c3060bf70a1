using BioZ.Acquisition.Live;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Live;

/// <summary>One line of the time plot.</summary>
/// <param name="Colour">A variable of the theme.</param>
public sealed record Strip(string Name, string Axis, string Colour, LiveTrack Live, RowValue Value);

/// <summary>Thins one strip for one viewer: each bin keeps its least and greatest value, so no spike is hidden.</summary>
internal sealed class StripFeed(Strip strip, int binMs)
{
    public const int BinsShown = 250;

    // A bin's states, as the script knows them.
    private const int Sound = 0;
    private const int Flagged = 1;
    private const int HasGap = 2;

    private readonly FrameQuality[] _quality = new FrameQuality[RowsPerBin(strip, binMs)];
    private readonly float[] _values = new float[RowsPerBin(strip, binMs) * strip.Live.Track.Width];
    private long _nextBin;

    /// <summary>Appends the bins that are new since last time: their count, then three numbers each.</summary>
    /// <param name="headBin">The first bin's place is given relative to this.</param>
    public void AppendNewBins(List<float> message, long headBin)
    {
        var endBin = strip.Live.EndRow / _quality.Length;
        _nextBin = Math.Max(_nextBin, endBin - BinsShown);
        message.AddRange(_nextBin - headBin, endBin - _nextBin);
        for (; _nextBin < endBin; _nextBin++)
        {
            strip.Live.Read(_nextBin * _quality.Length, _values, _quality);
            AppendBin(message);
        }
    }

    private static int RowsPerBin(Strip strip, int binMs) => (int)(binMs * strip.Live.Track.RateHz / Track.FrameRateHz);

    /// <summary>The two extremes in the order that they came, and the bin's state.</summary>
    private void AppendBin(List<float> message)
    {
        var width = strip.Live.Track.Width;
        var (least, most, endsHigh, seen) = (double.NaN, double.NaN, true, FrameQuality.None);
        for (var row = 0; row < _quality.Length; row++)
        {
            seen |= _quality[row];
            var value = _quality[row] == FrameQuality.Missing ? double.NaN : strip.Value(_values.AsSpan(row * width, width));
            if (double.IsFinite(value))
            {
                endsHigh = value > most || (endsHigh && !(value < least));
                (least, most) = (double.MinNumber(least, value), double.MaxNumber(most, value));
            }
        }

        var state = seen.HasFlag(FrameQuality.Missing) ? HasGap : Sound;
        if ((seen & FrameQuality.Unusable & ~FrameQuality.Missing) != 0)
        {
            state = Flagged;
        }

        message.AddRange((float)(endsHigh ? least : most), (float)(endsHigh ? most : least), state);
    }
}
