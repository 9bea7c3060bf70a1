using System.Numerics;
using System.Runtime.InteropServices;
using BioZ.Analysis;
using BioZ.Exchange.Exports;
using BioZ.Impedance.Spectra;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Reports;

/// <summary>What one pass over every frame of a track finds. Unusable frames are counted, and left out of all values.</summary>
internal sealed class TrackSummary
{
    private const int MaxPlottedTones = 8;

    /// <summary>Stretches closer together than this share of the plot are drawn as one.</summary>
    private const double Resolution = 0.002;

    private readonly Dictionary<FrameQuality, long> _framesByQuality = [];
    private readonly SessionReader _session;
    private Spread _temperatureC;
    private Spread _clockOffsetNs;

    public TrackSummary(SessionSlice slice, TrackSlice part, bool isPlotted)
    {
        (_session, Part) = (slice.Session, part with { RateHz = part.Track.RateHz });
        Columns = new Spread[Track.Width];
        Tones = new ToneTally[Track.Tones.Count];
        Trends = [.. (!isPlotted ? []
                : Track.Kind == TrackKind.Baseband ? Enumerable.Range(0, Track.Width)
                : SomeTones(MaxPlottedTones))
            .Select(tone => (tone, new Trend(Part)))];
        var expected = Part.FirstRow;
        foreach (var batch in slice.Read(Part))
        {
            foreach (var conditions in batch.Conditions)
            {
                _temperatureC.Add(conditions.TemperatureC);
                _clockOffsetNs.Add(Math.Abs((double)conditions.ClockOffsetNs));
            }

            foreach (var (index, row) in batch.Rows.Index())
            {
                Extend(Missing, expected, row.Slot);
                expected = row.Slot + 1;
                Add(row, batch.Values(index));
            }
        }

        Extend(Missing, expected, Part.EndRow);
    }

    public TrackSlice Part { get; }
    public Track Track => Part.Track;

    /// <summary>One for each value of a row. A tone's leave out the frames in which its phase is uncertain.</summary>
    public Spread[] Columns { get; }

    public ToneTally[] Tones { get; }

    /// <summary>
    /// The magnitude at some of the tones, or each column of a baseband track. Empty unless the track is plotted.
    /// </summary>
    public (int Tone, Trend Trend)[] Trends { get; }

    public List<(double FromS, double ToS)> Missing { get; } = [];
    public List<(double FromS, double ToS)> Unusable { get; } = [];
    public Spread TemperatureC => _temperatureC;
    public Spread ClockOffsetNs => _clockOffsetNs;
    public long Frames => _framesByQuality.Values.Sum();
    public long MissingFrames => Part.EndRow - Part.FirstRow - Frames;
    public long UsableFrames => Frames - FramesWith(FrameQuality.Unusable);

    public long FramesWith(FrameQuality anyOf) => _framesByQuality.Where(each => (each.Key & anyOf) != 0).Sum(each => each.Value);

    public Complex MeanOhms(int tone) => new(Columns[2 * tone].Mean, Columns[(2 * tone) + 1].Mean);

    /// <inheritdoc cref="ToneStatistics"/>
    public double MeanMagnitudeOhms(int tone) =>
        ToneStatistics.Of(_session, Track, [tone], TrackQuantity.Magnitude, Part.FirstRow, Part.EndRow)[0].Mean;

    public double MeanPhaseDeg(int tone) => ToneStatistics.PhaseDeg(MeanOhms(tone));

    public IEnumerable<int> TonesWithValues() =>
        Enumerable.Range(0, Track.Tones.Count).Where(tone => Columns[2 * tone].Count > 0);

    /// <summary>Of the tones that have a usable value. Null if there is none, as for a baseband signal.</summary>
    public Spectrum? MeanSpectrum() => TonesWithValues().ToList() is { Count: > 0 } tones
        ? new Spectrum(tones.Select(tone => Track.Tones[tone].FrequencyHz), tones.Select(MeanOhms))
        : null;

    /// <summary>All tones, or about so many. A transfer impedance has some of each source.</summary>
    public IEnumerable<int> SomeTones(int room)
    {
        var sources = Track.TonesBySource().ToList();
        return Track.Tones.Count <= room
            ? Enumerable.Range(0, Track.Tones.Count)
            : sources.SelectMany(source => SomeOf(source.Tones, Math.Max(1, room / sources.Count))).Order();
    }

    /// <summary>All of these tones, or so many in about equal ratios of frequency, with the lowest and the highest.</summary>
    private List<int> SomeOf(List<int> all, int room)
    {
        if (all.Count <= room)
        {
            return all;
        }

        var (lowHz, highHz) = (all.Min(tone => Track.Tones[tone].FrequencyHz), all.Max(tone => Track.Tones[tone].FrequencyHz));
        List<int> picked = [];
        for (var step = 0; step < room; step++)
        {
            var hertz = lowHz * Math.Pow(highHz / lowHz, step / Math.Max(1, room - 1.0));
            picked.Add(all.Except(picked).MinBy(tone => Math.Abs(Math.Log(Track.Tones[tone].FrequencyHz / hertz))));
        }

        return picked;
    }

    private void Add(in Row row, ReadOnlySpan<float> values)
    {
        CollectionsMarshal.GetValueRefOrAddDefault(_framesByQuality, row.Quality, out _)++;
        if (!row.IsUsable)
        {
            Extend(Unusable, row.Slot, row.Slot + 1);
            return;
        }

        for (var column = 0; column < values.Length; column++)
        {
            Columns[column].Add(row.IsPhaseUncertain(column / 2) ? double.NaN : values[column]);
        }

        for (var tone = 0; tone < Tones.Length; tone++)
        {
            Tones[tone].Add(values[2 * tone], values[(2 * tone) + 1], row.IsPhaseUncertain(tone));
        }

        foreach (var (tone, trend) in Trends)
        {
            trend.Add(row.TimeS, Tones.Length == 0 ? values[tone] : double.Hypot(values[2 * tone], values[(2 * tone) + 1]));
        }
    }

    private void Extend(List<(double FromS, double ToS)> stretches, long fromRow, long toRow)
    {
        if (toRow <= fromRow)
        {
            return;
        }

        var (fromS, toS) = (_session.TimeS(Track, fromRow), _session.TimeS(Track, toRow));
        if (stretches is [.., var last] && fromS - last.ToS <= Resolution * (Part.ToS - Part.FromS))
        {
            stretches[^1] = (last.FromS, toS);
        }
        else
        {
            stretches.Add((fromS, toS));
        }
    }
}
