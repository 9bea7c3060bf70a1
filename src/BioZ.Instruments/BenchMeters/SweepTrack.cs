using BioZ.Acquisition.Meters;
using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Instruments.BenchMeters;

/// <summary>A meter's sweeps as one track, whose row n is the sweep that began n periods after the first.</summary>
/// <param name="startMs">The run time at which the first sweep began.</param>
internal sealed class SweepTrack(
    TrackSink tracks, double startMs, MeterFacts meter, MeterSweep sweep, IReadOnlyList<double> frequenciesHz)
{
    private const int MaxNamedPoints = 12;

    private TrackWriter? _writer;
    private string _overloaded = "";
    private long _endRow;

    /// <summary>Known once the first sweep has shown how long one takes.</summary>
    public double PeriodS { get; private set; } = double.NaN;

    /// <param name="readings">The first of the points, if the sweep was cut short.</param>
    public void Add(long row, IReadOnlyList<MeterReading> readings, double tookS)
    {
        _writer ??= Open(tookS, isWhole: readings.Count == frequenciesHz.Count);
        var points = readings.Concat(Enumerable.Repeat(MeterReading.NoData, frequenciesHz.Count - readings.Count)).ToList();
        if (row > _endRow)
        {
            Note(_endRow, SessionEventKind.Pause, "No sweep could start on time.", rows: row - _endRow);
        }

        NoteOverloads(row, [.. frequenciesHz.Where((_, point) => points[point].Quality == FrameQuality.Overload)]);
        _endRow = row + 1;
        _writer.Write(
            TimeOf(row), [.. points.SelectMany(point => new[] { (float)point.Ohms.Real, (float)point.Ohms.Imaginary })],
            points.Aggregate(FrameQuality.None, (flags, point) => flags | point.Quality));
    }

    private double TimeOf(long row) => startMs + (1000 * row * PeriodS);

    private void Note(long row, SessionEventKind kind, string text, long rows = 0) =>
        tracks.Note(new SessionEvent(TimeOf(row), kind, text) { DurationMs = 1000 * rows * PeriodS, Module = meter.Id });

    /// <summary>Only changes, or a long series would have an event for every sweep.</summary>
    private void NoteOverloads(long row, List<double> hertz)
    {
        var named = string.Join(", ", hertz.Take(MaxNamedPoints).Select(each => Quantity.Format(each, "Hz")))
            + (hertz.Count > MaxNamedPoints ? $" and {hertz.Count - MaxNamedPoints} more" : "");
        if (named != _overloaded)
        {
            Note(row, SessionEventKind.Alarm, named == "" ? "No more overload." : $"Overload, so no value, at {named}.");
            _overloaded = named;
        }
    }

    private TrackWriter Open(double tookS, bool isWhole)
    {
        // A round period, with room for a sweep that takes a little longer than the first.
        var isRepeated = isWhole && sweep.Sweeps != 1;
        var leastS = isRepeated ? (1.1 * tookS) + 0.1 : tookS;
        var stepsPerS = leastS < 10 ? 10 : 1;
        PeriodS = isRepeated && sweep.IntervalS >= leastS
            ? sweep.IntervalS.Value
            : Math.Max(1, Math.Ceiling(leastS * stepsPerS)) / stepsPerS;
        Note(0, SessionEventKind.Settings, FormattableString.Invariant($"The first sweep took {tookS:0.00} s.")
            + (isRepeated ? FormattableString.Invariant($" A sweep starts every {PeriodS:0.###} s.") : "")
            + (isRepeated && sweep.IntervalS < PeriodS ? " The interval that was asked for is too short." : ""));
        var writer = tracks.Open(new Track
        {
            Id = 0,
            Kind = TrackKind.Impedance,
            Module = meter.Id,
            Signal = "impedance",
            Unit = "Ω",
            RateHz = 1 / PeriodS,
            Excitation = sweep.ToString(),

            // The meter is a voltage behind a resistor, so the current depends on the sample.
            Tones = [.. frequenciesHz.Select(hertz => new TrackTone(hertz, CurrentA: null, PhaseDeg: 0, meter.Id))],
        });
        tracks.Show([writer]);
        return writer;
    }
}
