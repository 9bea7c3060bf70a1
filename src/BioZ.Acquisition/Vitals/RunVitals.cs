using BioZ.Acquisition.Recording;
using BioZ.Acquisition.Runs;
using BioZ.Analysis.Vitals;
using BioZ.Instruments;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Vitals;

/// <summary>One run's analyses, for all viewers. They read the live tracks on a timer of their own, as a viewer would.</summary>
public sealed class RunVitals
{
    // A module sends lost frames again for two seconds, so later ones are not coming.
    private const int PatienceS = 3;

    // A little less than the live tracks keep.
    private const int HistoryS = 14;
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(250);

    private readonly Run _run;
    private long _firstS;
    private volatile Choice _choice;

    internal RunVitals(Run run, VitalSignals signals, BackgroundWork background, TimeProvider time)
    {
        (_run, Signals, _choice) = (run, signals, new Choice(signals.DefaultSetup(), Author: null));
        _firstS = NowS - (long)(time.GetUtcNow().UtcDateTime - run.StartedUtc).TotalSeconds + 2;
        _ = Task.Run(() => background.KeepRunningAsync("analysing heart, breath and pulse", () => FollowAsync(time)));
    }

    public VitalSignals Signals { get; }

    public VitalsSetup Setup => _choice.Setup;

    /// <summary>Replaced about once a second, and never changed. Null until the first second is analysed.</summary>
    public VitalsResult? Latest { get; private set; }

    /// <summary>What has interrupted the analyses, until they give a result again. The measurement goes on meanwhile.</summary>
    public Exception? Failure { get; private set; }

    private long NowS => (long)(_run.NowFrame / Track.FrameRateHz);

    /// <summary>
    /// The parts whose signals give no usable samples at this moment, so that their figures in <see cref="Latest"/> are stale.
    /// The analyses learn of it only seconds later, because they wait for frames that may be sent again.
    /// </summary>
    public IReadOnlySet<VitalRole> StaleRoles()
    {
        var (nowFrame, tracks) = (_run.NowFrame, _run.Tracks);
        return _run.EndReason is not null || Latest is not { } latest
            ? []
            : latest.Signals.Where(part => !tracks.Any(live => part.Value.IsIn(live.Track) && live.IsUsableAt(nowFrame)))
                .Select(part => part.Key).ToHashSet();
    }

    internal void Change(VitalsSetup setup, string author) => _choice = new Choice(setup, author);

    private async Task FollowAsync(TimeProvider time)
    {
        RollingVitals? analysis = null;
        (Choice? Choice, SessionRecording? Recording) seen = default;
        try
        {
            for (; _run.EndReason is null; await Task.Delay(Tick, time))
            {
                var (choice, recording) = (_choice, _run.Recording);
                var isNew = choice != seen.Choice;

                // Each session gets the set-up, so that its review and its report use it too.
                if (choice.Author is not null && (isNew || (recording is not null && recording != seen.Recording)))
                {
                    _run.Note(SessionEventKind.Settings, choice.Setup.Describe(), choice.Author);
                }

                if (analysis is null || (isNew && !analysis.TryChange(choice.Setup)))
                {
                    analysis = new RollingVitals(Signals, choice.Setup, Math.Max(_firstS, NowS - HistoryS));
                }

                seen = (choice, recording);
                for (var untilS = ArrivedS(choice.Setup); analysis.ReachedS < untilS; isNew = true)
                {
                    analysis.Step(BlocksOf);
                }

                if (isNew && analysis.ReachedS > _firstS)
                {
                    (Latest, Failure) = (analysis.Summarize(), null);
                }
            }
        }
        catch (Exception failure)
        {
            // The next start leaves out the samples so far, since they may be what provoked this.
            (Failure, Latest, _firstS) = (failure, null, NowS);
            throw;
        }
    }

    /// <summary>Up to where every signal in use has arrived, or never will.</summary>
    private long ArrivedS(VitalsSetup setup)
    {
        var used = Signals.All.Where(signal => setup.Signals.ContainsValue(signal.Id)).ToList();
        var endsS = _run.Tracks.Where(live => used.Exists(signal => signal.IsIn(live.Track)))
            .Select(live => (long)(live.EndRow / live.Track.RateHz));
        return Math.Max(NowS - PatienceS, endsS.DefaultIfEmpty().Min());
    }

    private IEnumerable<Block> BlocksOf(Lane lane) => _run.Tracks.Where(live => lane.Signal.IsIn(live.Track)).Select(live =>
    {
        var rows = lane.Samples.Length;
        var block = new Block(live.Track, rows) { FirstRow = lane.FirstRow, RowCount = rows, Conditions = live.Conditions };
        live.Read(block.FirstRow, block.Values, block.Quality);
        return block;
    });

    /// <param name="Author">Null for the default.</param>
    private sealed record Choice(VitalsSetup Setup, string? Author);
}
