using BioZ.Impedance;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.Storage.Sessions.Annotations;

namespace BioZ.Analysis.Measures;

/// <summary>One measure with its settings, on a stored session. Review, exports and reports all ask here.</summary>
internal sealed record SessionMeasure(Measure Measure, MeasureInputs Inputs, object Settings)
{
    public const int MaxHours = 48;

    /// <summary>Whether any of the inputs suits the measure.</summary>
    public bool Applies => Measure.StatesFor(Settings, new(Inputs, 0, 1)).Count > 0;

    /// <inheritdoc cref="Revisions"/>
    public string Revision => Revisions.Of(Settings);

    private int StoredRevision { get; init; }

    /// <summary>With the settings that are stored with the session, or else the measure's defaults.</summary>
    public static SessionMeasure Of(Measure measure, SessionReader session)
    {
        var inputs = MeasureInputs.Of(session);
        var kept = session.Annotations().LastOrDefault(each => each.Kind == AnnotationKind.Settings && each.Key == measure.Name);
        var stored = kept is null ? measure.SettingsInEvents(session) : measure.SettingsIn(kept);
        return new(measure, inputs, stored is null ? measure.DefaultsFor(inputs) : measure.Adapted(stored, inputs))
        {
            StoredRevision = kept?.Revision ?? 0,
        };
    }

    /// <summary>
    /// Stores settings with a session, for everyone who opens, exports or archives it. The store checks the role.
    /// </summary>
    /// <param name="startedFrom">The <see cref="Revision"/> that the person saw, or null.</param>
    /// <exception cref="StaleEditException">Someone else has changed the settings since.</exception>
    public static SessionMeasure Configure(
        Actor actor, SessionStore store, string sessionId, Measure measure, object settings, string? startedFrom)
    {
        using var session = store.Open(actor, sessionId);
        var present = Of(measure, session);
        measure.RequireChangeable(present.Settings, startedFrom, settings, present.Inputs);
        var saved = measure.Store(actor, store, sessionId, settings, startedFrom is null ? null : present.StoredRevision);
        return present with { Settings = settings, StoredRevision = saved.Revision };
    }

    /// <summary>The same on some of the tracks alone.</summary>
    public SessionMeasure On(IEnumerable<Track> tracks)
    {
        var ids = tracks.Select(track => track.Id).ToHashSet();
        var inputs = Inputs with { Tracks = [.. Inputs.Tracks.Where(track => ids.Contains(track.Id))], Siblings = Inputs.Tracks };
        return this with { Inputs = inputs, Settings = Measure.Adapted(Settings, inputs) };
    }

    /// <param name="progress">Is told the share that is done, on this thread.</param>
    /// <exception cref="InvalidRequestException">The settings do not suit the session, or the range is too long.</exception>
    public MeasureSummary Analyse(
        SessionReader session, Stretch range, Action<double>? progress = null, CancellationToken cancel = default)
    {
        // Rows that only some inputs have, because the end of the run reached them later, are no gap in the others.
        range = new(Measure.FirstS(Math.Max(0, range.FromS)), Math.Min(range.ToS, session.CommonEndS()));
        Measure.RequireSuitable(Settings, Inputs);

        // One state at a time, so that memory does not grow with the number of inputs.
        var waiting = new Queue<MeasureState>(Measure.StatesFor(Settings, new(Inputs, range.FromS, range.ToS)));
        var (results, findings, count) = (new List<MeasureResult>(), default(object), waiting.Count);
        while (waiting.TryDequeue(out var state))
        {
            var (feeder, tracks) =
                (new MeasureFeeder(state, range.FromS, isLive: false), Inputs.Tracks.Where(state.Reads).ToList());
            if (!state.TryReadSums(session, cancel))
            {
                RequireShortEnough(state, range);
                while (feeder.ReachedS < range.ToS)
                {
                    cancel.ThrowIfCancellationRequested();
                    feeder.Step(session, tracks, range.ToS, cancel);
                    progress?.Invoke((count - waiting.Count - 1 + range.FractionOf(feeder.ReachedS)) / count);
                }
            }

            state.Finish();
            results.AddRange(feeder.Summarize(tracks));
            findings = state.Findings;
        }

        return new(range with { ToS = Math.Max(range.FromS, range.ToS) }, results) { Findings = findings };
    }

    private static void RequireShortEnough(MeasureState state, Stretch range)
    {
        if (!state.TakesRangeAtOnce && !(range.LengthS <= MaxHours * 3600))
        {
            throw new InvalidRequestException($"At most {MaxHours} hours are analysed at once. Choose a shorter range.");
        }
    }
}
