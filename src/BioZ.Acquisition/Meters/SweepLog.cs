using BioZ.Acquisition.Recording;
using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Meters;

/// <summary>A meter's sweeps as a session: one track, whose row n is the sweep that began n periods after the first.</summary>
internal sealed class SweepLog(
    SessionStore store, SessionWriter writer, MeterFacts meter, MeterSweep sweep, IReadOnlyList<double> frequenciesHz)
{
    private const int MaxNamedPoints = 12;
    private const long RoomBytes = 1 << 20;

    private readonly List<SessionEvent> _events = [];

    // Marks come from other threads. The run itself takes it only while the meter's signal is off.
    private readonly Lock _gate = new();
    private bool _isClosed;
    private Track? _track;
    private string _overloaded = "";
    private long _endRow;

    public SessionHeader Header => writer.Header;

    /// <summary>Known once the first sweep has shown how long one takes.</summary>
    public double PeriodS { get; private set; } = double.NaN;

    /// <summary>When the first sweep began. It becomes the session's start at the next commit.</summary>
    public DateTime? StartedUtc { get; set; }

    /// <summary>Stored with the next sweep, or at the end.</summary>
    public void Note(double timeS, SessionEventKind kind, string text, string? author = null, Ending? earlyEnd = null) =>
        _events.Add(new SessionEvent(1000 * timeS, kind, text) { Module = meter.Id, Author = author, Ending = earlyEnd });

    /// <summary>Returns once the mark is on disk, since the next sweep may be hours away.</summary>
    public void Keep(SessionMark mark)
    {
        lock (_gate)
        {
            writer.Commit([], _isClosed ? throw SessionMark.NotRecording() : [mark.ToEvent()], []);
        }
    }

    /// <summary>Returns once the sweep is on disk.</summary>
    /// <param name="readings">The first of the points, if the sweep was cut short.</param>
    public void Add(long row, IReadOnlyList<MeterReading> readings, double tookS)
    {
        _track ??= NewTrack(tookS, isWhole: readings.Count == frequenciesHz.Count);
        var points = readings.Concat(Enumerable.Repeat(MeterReading.NoData, frequenciesHz.Count - readings.Count)).ToList();
        var block = new Block(_track, 1) { FirstRow = row };
        block.Append(
            [.. points.SelectMany(point => new[] { (float)point.Ohms.Real, (float)point.Ohms.Imaginary })],
            points.Aggregate(FrameQuality.None, (flags, point) => flags | point.Quality));
        if (row > _endRow)
        {
            _events.Add(new SessionEvent(1000 * _endRow * PeriodS, SessionEventKind.Pause, "No sweep could start on time.")
            {
                DurationMs = 1000 * (row - _endRow) * PeriodS,
                Module = meter.Id,
            });
        }

        NoteOverloads(row, [.. frequenciesHz.Where((_, point) => points[point].Quality == FrameQuality.Overload)]);
        _endRow = row + 1;
        Commit([block]);
        store.Space.Require(RoomBytes, "another sweep");
    }

    public void Complete(Ending ending)
    {
        Commit([]);
        Close(() => store.CompleteRecording(writer, ending));
    }

    /// <summary>For a session that cannot be completed. It is listed as interrupted, with this cause.</summary>
    public void Abandon(Ending ending) => Close(() => store.AbandonRecording(writer, ending));

    private void Close(Action close)
    {
        lock (_gate)
        {
            if (!_isClosed)
            {
                _isClosed = true;
                close();
            }
        }
    }

    private void Commit(IReadOnlyList<Block> blocks)
    {
        lock (_gate)
        {
            writer.Commit(blocks, _events, []);
            _events.Clear();
            if (StartedUtc is { } startedUtc && startedUtc != Header.StartedUtc)
            {
                store.SetStart(writer, startedUtc);
            }
        }
    }

    /// <summary>Only changes, or a long series would have an event for every sweep.</summary>
    private void NoteOverloads(long row, List<double> hertz)
    {
        var named = string.Join(", ", hertz.Take(MaxNamedPoints).Select(each => Quantity.Format(each, "Hz")))
            + (hertz.Count > MaxNamedPoints ? $" and {hertz.Count - MaxNamedPoints} more" : "");
        if (named != _overloaded)
        {
            var text = named == "" ? "No more overload." : $"Overload, so no value, at {named}.";
            Note(row * PeriodS, SessionEventKind.Alarm, text);
            _overloaded = named;
        }
    }

    private Track NewTrack(double tookS, bool isWhole)
    {
        // A round period, with room for a sweep that takes a little longer than the first and for storing it.
        var isRepeated = isWhole && sweep.Sweeps != 1;
        var leastS = isRepeated ? (1.1 * tookS) + 0.1 : tookS;
        var stepsPerS = leastS < 10 ? 10 : 1;
        PeriodS = isRepeated && sweep.IntervalS >= leastS
            ? sweep.IntervalS.Value
            : Math.Max(1, Math.Ceiling(leastS * stepsPerS)) / stepsPerS;
        Note(0, SessionEventKind.Settings, FormattableString.Invariant($"The first sweep took {tookS:0.00} s.")
            + (isRepeated ? FormattableString.Invariant($" A sweep starts every {PeriodS:0.###} s.") : "")
            + (isRepeated && sweep.IntervalS < PeriodS ? " The interval that was asked for is too short." : ""));
        return new Track
        {
            Id = 1,
            Kind = TrackKind.Impedance,
            Module = meter.Id,
            Signal = "impedance",
            Unit = "Ω",
            RateHz = 1 / PeriodS,
            Excitation = sweep.ToString(),

            // The meter is a voltage behind a resistor, so the current depends on the sample.
            Tones = [.. frequenciesHz.Select(hertz => new TrackTone(hertz, CurrentA: null, PhaseDeg: 0, meter.Id))],
        };
    }
}
