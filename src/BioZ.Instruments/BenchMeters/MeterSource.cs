using BioZ.Acquisition.Meters;
using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Instruments.BenchMeters;

/// <summary>One series of sweeps with one meter. Its signal is on only during a sweep.</summary>
internal sealed class MeterSource(MeterLink link, MeterSweep sweep, SourceContext context) : ISource
{
    /// <summary>A meter rounds to four digits or better. More than this means that it kept to a limit of its own.</summary>
    private const double FrequencyTolerance = 1e-3;

    private readonly MeterSignal _signal = new(link);
    private readonly List<MeterReading> _unwritten = [];
    private string _conditions = "";
    private double _startMs;
    private long _row;

    public MeterFacts Meter => link.Facts;
    public MeterSweep Sweep => sweep;

    /// <summary>As the meter gave them back, in the order measured.</summary>
    public IReadOnlyList<double> FrequenciesHz { get; private set; } = [];

    public MeterProgress Progress { get; private set; } = new(0, [], [], 0);

    public IReadOnlyList<SessionModule> Instruments =>
        [new(Meter.Id, Meter.Identity.ToString(), Meter.Identity.Model, "", $"{Meter.Address}", IsVirtual: false, "", "")];

    public string Description => $"{sweep}. {_conditions}".TrimEnd();
    public IReadOnlyList<PlannedOutput> Outputs => [new(_signal, [])];
    public string? Shortfall => Progress.Sweeps < sweep.Sweeps ? $"Whole sweeps: {Progress.Sweeps} of {sweep.Sweeps}." : null;

    private CancellationToken Ended => context.Gate.Ended;
    private double NowS => (context.Tracks.NowMs - _startMs) / 1000;

    /// <summary>With the signal at zero, so that a frequency which the meter lacks is found before the first sweep.</summary>
    public async Task StartAsync()
    {
        await link.Commands.SwitchOffAsync(Ended);
        _conditions = await link.Commands.PrepareAsync(sweep, Ended);
        List<double> given = [];
        foreach (var hertz in sweep.FrequenciesHz())
        {
            given.Add(await link.Commands.TuneAsync(hertz, Ended));
            if (Math.Abs((given[^1] / hertz) - 1) > FrequencyTolerance)
            {
                throw new InvalidRequestException(
                    $"{Meter.Title} gives {Quantity.Format(given[^1], "Hz")} for {Quantity.Format(hertz, "Hz")}. "
                    + "Narrow the sweep.");
            }
        }

        FrequenciesHz = given.Distinct().Count() == given.Count
            ? given
            : throw new InvalidRequestException("The points are closer than the meter can set them. Ask for fewer.");
    }

    public async Task MeasureAsync(double startMs)
    {
        _startMs = startMs;
        var track = new SweepTrack(context.Tracks, startMs, Meter, sweep, FrequenciesHz);
        try
        {
            do
            {
                var endS = await SweepAsync();
                Write(track, endS);
                Progress = new MeterProgress(Progress.Sweeps + 1, Progress.CurrentOhms, [], Progress.Overloads);
            }
            while (Progress.Sweeps != sweep.Sweeps && await WaitForTurnAsync(track.PeriodS));
        }
        catch (Exception failure) when (context.Gate.Ending is null)
        {
            // Here and not by the run, so that the signal is told to go off before the points so far are written.
            var reason = $"The sweep stopped; everything up to then is kept. {failure.Message}";
            context.Gate.Abandon(EndCause.Fault, reason);
            context.Gate.RaiseAlarm(AlarmKind.Trip, Meter.Id, reason);
        }
        finally
        {
            if (_unwritten.Count > 0)
            {
                Write(track, NowS);
            }
        }
    }

    public ValueTask DisposeAsync()
    {
        link.Dispose();
        return ValueTask.CompletedTask;
    }

    /// <summary>Gives the time at which the last point was measured.</summary>
    private async Task<double> SweepAsync()
    {
        var switchingOn = Task.CompletedTask;
        context.Gate.SwitchOn(_signal, [], () => switchingOn = link.Commands.SwitchOnAsync(sweep, Ended));
        await switchingOn;
        foreach (var hertz in FrequenciesHz)
        {
            var reading = await link.Commands.MeasureAsync(sweep, hertz, Ended);
            _unwritten.Add(reading);
            Progress = Progress with
            {
                CurrentOhms = Progress.CurrentOhms.Add(reading.Ohms),
                Overloads = Progress.Overloads + (reading.Quality == FrameQuality.Overload ? 1 : 0),
            };
        }

        // Off before the sweep is written, which can wait for the disk, and until the next sweep.
        var endS = NowS;
        await link.Commands.SwitchOffAsync(Ended);
        return endS;
    }

    /// <summary>A row's number is its time, so a sweep that is late waits for the next row. False to finish.</summary>
    private async Task<bool> WaitForTurnAsync(double periodS)
    {
        using var interrupted = CancellationTokenSource.CreateLinkedTokenSource(Ended, context.Finishing);
        do
        {
            _row = Math.Max(_row + 1, (long)Math.Ceiling(NowS / periodS));
            var wait = TimeSpan.FromSeconds(Math.Max(0, (_row * periodS) - NowS));
            await Task.Delay(wait, context.Time, interrupted.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        while (!interrupted.IsCancellationRequested && NowS - (_row * periodS) > Math.Clamp(0.1 * periodS, 0.05, 1));
        return !interrupted.IsCancellationRequested;
    }

    private void Write(SweepTrack track, double endS)
    {
        MeterReading[] readings = [.. _unwritten];
        _unwritten.Clear();
        track.Add(_row, readings, endS);
    }
}
