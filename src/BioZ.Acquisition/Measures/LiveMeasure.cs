using BioZ.Acquisition.Live;
using BioZ.Acquisition.Recording;
using BioZ.Acquisition.Runs;
using BioZ.Analysis;
using BioZ.Analysis.Measures;
using BioZ.Instruments;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Measures;

/// <summary>One measure on one run, for all viewers. It reads the live tracks on a timer of its own, as a viewer would.</summary>
internal sealed class LiveMeasure
{
    // A module sends lost frames again for two seconds, so later ones are not coming.
    private const int PatienceS = 3;

    // A little less than the live tracks keep.
    private const int HistoryS = 14;
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(250);

    private readonly Run _run;
    private readonly SessionStore _sessions;
    private readonly Lock _storing = new();
    private (Choice? Choice, SessionRecording? Recording) _stored;
    private long _firstS;
    private volatile Choice _choice;

    public LiveMeasure(Measure measure, Run run, SessionStore sessions, BackgroundWork background, TimeProvider time)
    {
        (Measure, _run, _sessions) = (measure, run, sessions);
        Inputs = InputsOf(run.ReadFrom(0), earlier: []);
        _choice = new Choice(measure.DefaultsFor(Inputs), Author: null);
        Applies = measure.StatesFor(Settings, new(Inputs, 0, null)).Count > 0;
        _firstS = NowS - (long)(time.GetUtcNow().UtcDateTime - run.StartedUtc).TotalSeconds + 2;
        _ = Task.Run(() => background.KeepRunningAsync($"working out '{measure.Title}'", () => FollowAsync(time)));
    }

    public Measure Measure { get; }

    /// <summary>Every input that the run has had.</summary>
    public MeasureInputs Inputs { get; private set; }

    public object Settings => _choice.Settings;

    /// <summary>Whether any of the inputs suits the measure.</summary>
    public bool Applies { get; private set; }

    /// <summary>Replaced about once a second, and never changed. Null until the first second is analysed.</summary>
    public MeasureSummary? Latest { get; private set; }

    /// <summary>What has interrupted it, until it gives a result again. The measurement goes on meanwhile.</summary>
    public Exception? Failure { get; private set; }

    private long NowS => _run.NowFrame / 1000;

    /// <summary>
    /// The titles, by key, of the inputs that give no usable samples at this moment, so that their values in
    /// <see cref="Latest"/> are stale. The measure learns of it only seconds later, because it waits for rows that may yet come.
    /// </summary>
    public Dictionary<string, string> StaleInputs()
    {
        var (nowFrame, inputs) = (_run.NowFrame, Inputs);
        if (_run.EndReason is not null || Latest is not { } latest)
        {
            return [];
        }

        var stale = latest.Results.SelectMany(result => result.Values).SelectMany(value => value.Inputs).ToHashSet();
        stale.ExceptWith(_run.Tracks
            .Where(live => live.Track.Kind != TrackKind.Transfer && stale.Contains(live.Track.InputKey)
                && live.IsUsableAt(nowFrame))
            .Select(live => live.Track.InputKey).ToList());
        return stale.Count == 0 ? [] : inputs.Tracks.Where(track => stale.Contains(track.InputKey))
            .DistinctBy(track => track.InputKey).ToDictionary(track => track.InputKey, inputs.TitleOf);
    }

    public void Change(object settings, Actor author)
    {
        lock (_storing)
        {
            _choice = new Choice(settings, author);
            StoreChoice();
        }
    }

    private static bool HasNewInput(LiveReader reader, MeasureInputs known) =>
        reader.Tracks.Select(track => track.InputKey).Except(known.Tracks.Select(track => track.InputKey)).Any();

    private MeasureInputs InputsOf(LiveReader reader, IReadOnlyList<Track> earlier) =>
        new([.. reader.Tracks, .. earlier.ExceptBy(reader.Tracks.Select(track => track.InputKey), track => track.InputKey)],
            reader.Instruments)
        {
            IsUnsynchronised = !_run.Plan.IsSynchronised,
            HasSeparateSamples = _run.Plan.Request.SeparateSamples,
        };

    /// <summary>
    /// Each of the run's sessions gets what the operator chose, so that its review, exports and report use it too.
    /// </summary>
    private void StoreChoice()
    {
        lock (_storing)
        {
            var (choice, recording) = (_choice, _run.Recording);
            if (choice.Author is { } author
                && (choice != _stored.Choice || (recording is not null && recording != _stored.Recording)))
            {
                if (recording is not null)
                {
                    Measure.Store(author, _sessions, recording.Header.Id, choice.Settings);
                }

                _run.Note(SessionEventKind.Settings, Measure.InWords(choice.Settings), author.Name);
                _stored = (choice, recording);
            }
        }
    }

    private async Task FollowAsync(TimeProvider time)
    {
        var (feeders, followed, originS) = (new List<MeasureFeeder>(), default(Choice), 0L);
        try
        {
            for (; _run.EndReason is null; await Task.Delay(Tick, time))
            {
                StoreChoice();
                var reader = _run.ReadFrom(0);
                if (HasNewInput(reader, Inputs))
                {
                    TakeInputs(reader);
                    followed = null;
                }

                var choice = _choice;
                var isNew = choice != followed;
                if (isNew
                    && (followed is null || feeders is [] || !feeders.TrueForAll(each => each.State.TryChange(choice.Settings))))
                {
                    originS = Math.Max(_firstS, NowS - HistoryS);
                    feeders = Measure.StatesFor(choice.Settings, new(Inputs, originS, null))
                        .ConvertAll(state => new MeasureFeeder(state, originS, isLive: true));
                    Applies = feeders.Count > 0;
                }

                followed = choice;
                foreach (var feeder in feeders)
                {
                    isNew |= CatchUp(feeder, reader);
                }

                var reachedS = feeders.Select(feeder => feeder.ReachedS).DefaultIfEmpty(NowS).Max();
                if ((isNew || Latest is null) && reachedS > originS)
                {
                    (Latest, Failure) = (Summarize(feeders, new(originS, reachedS)), null);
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

    /// <summary>A source may begin its tracks well after the run has started.</summary>
    private void TakeInputs(LiveReader reader)
    {
        lock (_storing)
        {
            Inputs = InputsOf(reader, Inputs.Tracks);
            _choice = _choice.Author is null ? new Choice(Measure.DefaultsFor(Inputs), Author: null) : _choice;
        }
    }

    /// <summary>Steps on up to where every track that it reads has arrived, or never will. False if there was no step.</summary>
    private bool CatchUp(MeasureFeeder feeder, LiveReader reader)
    {
        var (tracks, fromS) = (reader.Tracks.Where(feeder.State.Reads).ToList(), feeder.ReachedS);

        // A slow row, such as a sweep, comes only once it is whole.
        var longestRowS = tracks.Select(track => 1 / track.RateHz).DefaultIfEmpty().Max();
        var arrivedS = Math.Max(NowS - PatienceS - (long)longestRowS, (long)tracks.Select(reader.EndS).DefaultIfEmpty().Min());
        while (feeder.ReachedS < Math.Min(arrivedS, NowS))
        {
            feeder.Step(reader, tracks, double.PositiveInfinity);
        }

        return feeder.ReachedS > fromS;
    }

    private MeasureSummary Summarize(List<MeasureFeeder> feeders, Stretch range) =>
        new(range, [.. feeders.SelectMany(feeder => feeder.Summarize([.. Inputs.Tracks.Where(feeder.State.Reads)]))])
        {
            Findings = feeders.LastOrDefault()?.State.Findings,
        };

    /// <param name="Author">Null for the default.</param>
    private sealed record Choice(object Settings, Actor? Author);
}
