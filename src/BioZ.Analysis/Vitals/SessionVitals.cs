using BioZ.Analysis.Vitals;
using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Vitals;

/// <summary>The heart, breath and pulse analyses of a stored session.</summary>
public static class SessionVitals
{
    internal const int MaxHours = 48;

    public static VitalSignals SignalsOf(SessionReader session)
    {
        var modules = session.Header.Modules;
        var tracks = session.Tracks.OrderBy(track => modules.TakeWhile(module => module.Id != track.Module).Count());
        return new VitalSignals(
            VitalSignal.Among(
                tracks, id => modules.FirstOrDefault(module => module.Id == id) is { } its ? (its.Name, its.Site) : ("", "")),
            session.Header.IsUnsynchronised, session.Header.HasSeparateSamples);
    }

    /// <summary>What the operator last set during the recording, or else the default.</summary>
    public static VitalsSetup SetupOf(SessionReader session)
    {
        var signals = SignalsOf(session);
        var kept = session.Header.RunId is null ? null : session.Events(0, double.MaxValue)
            .Where(each => each.Kind == SessionEventKind.Settings).Select(each => VitalsSetup.Read(each.Text))
            .LastOrDefault(setup => setup is not null);

        // A signal that gave no rows during the recording has no track.
        return kept?.Signals.Where(part => signals.All.All(signal => signal.Id != part.Value))
            .Aggregate(kept, (setup, part) => setup.With(part.Key, null)) ?? signals.DefaultSetup();
    }

    /// <summary>Analyses a range, from its first whole second.</summary>
    /// <param name="progress">Told the share that is done, on this thread.</param>
    /// <exception cref="InvalidRequestException">The set-up does not suit the session, or the range is too long.</exception>
    public static VitalsResult Analyse(
        SessionReader session, VitalsSetup setup, double fromS, double toS, Action<double>? progress = null,
        CancellationToken cancel = default)
    {
        (fromS, toS) = (Math.Ceiling(Math.Max(0, fromS)), Math.Min(toS, session.CommonEndS()));
        if (!(toS - fromS <= MaxHours * 3600))
        {
            throw new InvalidRequestException($"At most {MaxHours} hours are analysed at once. Choose a shorter range.");
        }

        var signals = SignalsOf(session);
        var tracks = signals.All.ToDictionary(signal => signal.Id, signal => session.Tracks.Where(signal.IsIn).ToList());
        var analysis = new VitalsAnalysis(signals, setup, (long)fromS, isLive: false);
        for (var second = fromS; second < toS; second++)
        {
            cancel.ThrowIfCancellationRequested();
            analysis.Step(
                lane => tracks[lane.Signal.Id].SelectMany(track => session.Blocks(track, lane.FirstRow, lane.EndRow)), toS);
            progress?.Invoke((analysis.ReachedS - fromS) / (toS - fromS));
        }

        analysis.Finish();
        return analysis.Summarize();
    }
}
