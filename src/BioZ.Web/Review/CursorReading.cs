using System.Numerics;
using BioZ.Acquisition.Live;
using BioZ.Analysis;
using BioZ.Analysis.Cole;
using BioZ.Storage.Sessions;
using BioZ.Web.Plots;

namespace BioZ.Web.Review;

/// <summary>The one row that an input has at a time.</summary>
public sealed record CursorReading(Track Track, float[] Values, FrameQuality Quality, BlockConditions Conditions)
{
    /// <summary>For each tone of a transfer impedance; otherwise empty.</summary>
    public double[] PhaseUncertaintyDeg { get; private init; } = [];

    /// <summary>Each tone over the frames up to this one, as Live would have judged it. Empty for a sweep or a signal.</summary>
    public ToneSummary[] Recent { get; private init; } = [];

    /// <summary>Null in a gap: nothing is ever filled in.</summary>
    public static CursorReading? Read(SessionReader reader, SessionInput input, double seconds)
    {
        var reading = input.Tracks.Select(track => At(reader, track, seconds)).FirstOrDefault(each => each is not null);
        if (reading is not { Track: { Kind: not TrackKind.Baseband, RateHz: Track.FrameRateHz } stored })
        {
            return reading;
        }

        var row = reader.RowAt(stored, seconds);
        return reading with
        {
            PhaseUncertaintyDeg = TransferPhases.Degrees(reader, stored, row, row + 1, reading.Quality),
            Recent = RecentOf(reader, stored, row + 1),
        };
    }

    /// <summary>The row's flags that concern this tone.</summary>
    public FrameQuality QualityOf(int tone)
    {
        var hasValue = float.IsFinite(ValueOf(tone, TrackQuantity.Magnitude));
        return (Quality & ~(hasValue ? FrameQuality.Overload | FrameQuality.Incomplete : FrameQuality.None))
            | TransferPhases.FlagOf(PhaseUncertaintyDeg.ElementAtOrDefault(tone));
    }

    public bool IsNoisy(int tone) => Recent.ElementAtOrDefault(tone)?.Confidence == Confidence.Noisy;

    public string PhaseText(int tone) => ValueOf(tone, TrackQuantity.Phase) switch
    {
        var degrees when Track.Kind == TrackKind.Baseband || !float.IsFinite(degrees) => "",
        _ when QualityOf(tone).HasFlag(FrameQuality.PhaseUncertain) => "withheld",
        var degrees when PhaseUncertaintyDeg.ElementAtOrDefault(tone) is > 0 and var uncertainDeg =>
            $"{degrees:0.0}° ± {uncertainDeg:0.0}°",
        var degrees => $"{degrees:0.000}°",
    };

    public float ValueOf(int tone, TrackQuantity quantity) =>
        Track.Kind == TrackKind.Baseband ? Values[tone] : quantity.Of(Values[2 * tone], Values[(2 * tone) + 1]);

    /// <summary>
    /// One with its Cole arc, where the tones determine one; or one for each source of a transfer impedance. Tones whose phase is
    /// withheld are left out.
    /// </summary>
    public IEnumerable<PlottedSpectrum> ToSpectra(SessionOverview session, string title)
    {
        Complex[] ohms = [.. Values.Chunk(2).Select(parts => new Complex(parts[0], parts[1]))];
        var fit = RowFitter.Suits(Track) ? new RowFitter(Track).Fit(ohms) : null;
        Complex Shown(int tone) => QualityOf(tone).HasFlag(FrameQuality.PhaseUncertain) ? Complex.NaN : ohms[tone];
        return Track.TonesBySource().Select(group => PlottedSpectrum.Of(
            group.Source is { } source ? TransferSources.PairName(session.NameOf(source), title) : title,
            group.Tones.Select(tone => (Track.Tones[tone].FrequencyHz, Shown(tone))),
            fit is { IsDetermined: true, RelativeRms: < ColeResult.WorstResidual } arc ? arc.ImpedanceAt : null,
            fitDecadesBeyond: 2));
    }

    private static ToneSummary[] RecentOf(SessionReader reader, Track track, long endRow)
    {
        var (values, quality, fromRow) = (new List<float>(), new List<FrameQuality>(), endRow - FrameNoise.JudgedFrames);
        foreach (var block in reader.Blocks(track, Math.Max(0, fromRow), endRow))
        {
            var (from, to) = ((int)Math.Max(0, fromRow - block.FirstRow), (int)Math.Min(block.RowCount, endRow - block.FirstRow));
            values.AddRange(block.Values[(from * track.Width)..(to * track.Width)]);
            quality.AddRange(block.Quality[from..to]);
        }

        return ToneSummary.Of(track, [.. values], [.. quality]);
    }

    private static CursorReading? At(SessionReader reader, Track track, double seconds)
    {
        var row = reader.RowAt(track, seconds);
        return track.Axis == TrackAxis.Stamped && seconds - reader.TimeS(track, row) > track.StampReachS
            ? null
            : reader.Blocks(track, row, row + 1).Select(block => Of(block, (int)(row - block.FirstRow))).FirstOrDefault();
    }

    private static CursorReading Of(Block block, int row) =>
        new(block.Track, block.Values.Slice(row * block.Track.Width, block.Track.Width).ToArray(), block.Quality[row],
            block.Conditions);
}
