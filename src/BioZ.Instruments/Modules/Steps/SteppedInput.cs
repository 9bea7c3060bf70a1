using System.Numerics;
using BioZ.Acquisition.Live;
using BioZ.Acquisition.Runs;
using BioZ.Instruments.Modules.Samples;
using BioZ.Storage.Sessions;

namespace BioZ.Instruments.Modules.Steps;

/// <summary>Where one input's steps go: a sweep's into one track, a scan's into a track for each pattern.</summary>
internal sealed class SteppedInput
{
    private readonly Dictionary<Track, TrackWriter> _writers = new(ReferenceEqualityComparer.Instance);
    private readonly StepRow[] _rows;
    private readonly Demodulator[] _demodulators;
    private readonly SourceLoads? _loads;

    public SteppedInput(SitePlan site, ModuleChain module, int passFrames, TrackSink tracks)
    {
        (Site, Module) = (site, module);
        TrackWriter Open(SitePlan of, int? scanStep = null)
        {
            var writer = tracks.Open(
                of.NewTrack(0, TrackKind.Impedance) with { RateHz = Track.FrameRateHz / passFrames, ScanStep = scanStep });
            return _writers[writer.Track] = writer;
        }

        Demodulator DemodulatorOf(Track track) =>
            new(track, site.Module.Channel(site.Channel).SamplesPerFrame, site.Calibration?.Calibration, _loads?.Shares);

        if (site.Scan is { } scan)
        {
            _loads = site.Calibration is null ? null : new SourceLoads(site);
            _rows = [.. scan.Patterns.Select((pattern, index) =>
                new StepRow(Open(site with { Electrodes = pattern }, index).Track, site))];
            _demodulators = [DemodulatorOf(_rows[0].Track)];
            Scan = new LiveScan(site.Module.Id, site.Channel, site.TrackTones(), scan.Patterns);
        }
        else
        {
            Sweep = Open(site);
            _rows = [new StepRow(Sweep.Track, site)];
            _demodulators = [.. Sweep.Track.Tones.Select(tone => DemodulatorOf(Sweep.Track with { Tones = [tone] }))];
        }
    }

    public SitePlan Site { get; }
    public ModuleChain Module { get; }
    public TrackWriter? Sweep { get; }
    public LiveScan? Scan { get; }

    /// <summary>A source's load is read on the widest range: it can be large, and only a fiftieth or so of it counts.</summary>
    public SitePlan AtStep(int step) => Site.AtStep(step) with { RangeV = RowOf(step)?.RangeV };

    /// <summary>Has the input's packets from that settings counter on averaged for this step.</summary>
    public StepMean Expect(int step, uint fromCounter)
    {
        _loads?.Select(Site.ScanSteps[step]);
        var demodulator = RowOf(step) is null ? _loads!.Demodulator : _demodulators[Scan is null ? step : 0];
        return Array.Find(Module.Channels, each => each.Channel == Site.Channel)!.Step =
            new StepMean(demodulator, Site.Timing!, fromCounter);
    }

    /// <param name="mean">Null if the step gave too few steady frames.</param>
    /// <param name="passFrame">When the pass began, which is the time of all its rows.</param>
    public void Store(int step, StepMean? mean, long passFrame)
    {
        if (RowOf(step) is not { } row)
        {
            _loads!.Learn(Site.ScanSteps[step], mean);
            return;
        }

        if (mean is not null)
        {
            row.Add(Scan is null ? step : 0, mean);
        }

        Scan?.Set(row.Track.ScanStep!.Value, mean is null ? null : new ScanValue(
            [.. mean.Ohms.Chunk(2).Select(pair => new Complex(pair[0], pair[1]))], mean.Quality, mean.FirstFrame,
            mean.SettlingFrames));
        if (Scan is not null || step == Site.StepCount - 1)
        {
            if (Sweep is not null && !row.IsEmpty)
            {
                Sweep.Write(passFrame, row.Ohms, row.Quality, row.Conditions);
                row.Clear();
            }

            Record(row, passFrame);
        }
    }

    /// <summary>Keeps what there is of a sweep that will not be finished.</summary>
    public void CutShort(long passFrame) => Record(_rows[0], passFrame);

    /// <summary>Null for a step that measures a source's load.</summary>
    private StepRow? RowOf(int step) => (Scan is null ? 0 : Site.ScanSteps[step].Pattern) is { } row ? _rows[row] : null;

    private void Record(StepRow row, long passFrame)
    {
        if (!row.IsEmpty)
        {
            _writers[row.Track].Record(passFrame, row.Ohms, row.Quality, row.Conditions);
            row.Clear();
        }
    }
}
