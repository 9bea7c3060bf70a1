using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Setup;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.Web.Hosting;

namespace BioZ.Web.Runs;

/// <summary>Runs and recordings over HTTP.</summary>
internal static class RunRoutes
{
    public static void Map(IEndpointRouteBuilder api)
    {
        api.MapPost("/runs", async (Actor actor, Experiment experiment, RunBody body) =>
                TypedResults.Created("/api/v1/status", RunSummary.Of(await experiment.StartAsync(actor, body.ToRequest()))))
            .WithMetadata(RunBody.Guard("start a run"))
            .WithSummary("Starts a run, taking control if no one has it. Answers once the current is on.");
        api.MapPut("/runs/current", async (Actor actor, Experiment experiment, RunBody body, [AsParameters] Precondition match) =>
                RunSummary.Of(await experiment.ChangeAsync(actor, body.ToRequest(), match.StartedFrom())))
            .WithMetadata(RunBody.Guard("change the run"))
            .WithSummary("Changes the run's tones or ranges. It is checked like a start.");
        api.MapPost("/runs/current/resume", async (Actor actor, Experiment experiment) =>
                RunSummary.Of(await experiment.ResumeAsync(actor)))
            .WithMetadata(new SwitchesCurrentOn("resume modules"))
            .WithSummary("Switches modules that dropped out back on.");
        api.MapPost("/runs/current/marks", (Actor actor, Experiment experiment, Mark body) =>
                experiment.Mark(actor, body.Text, body.TimeS, body.DurationS ?? 0))
            .WithSummary("Marks this moment, or timeS from its start, in the session that is being recorded.");
        api.MapGet("/runs/current/scans", (Experiment experiment) =>
                new Scanning([.. (experiment.Run?.Scans ?? []).Select(ScanBody.Of)]))
            .WithSummary("The newest value of each pattern, for every input that scans in this run or the last.");
        api.MapPost("/lead-tests", (Actor actor, LeadTest leadTest, LeadsOf body) =>
                leadTest.RunAsync(actor, body.Module ?? ""))
            .WithMetadata(new SwitchesCurrentOn("test the leads"))
            .WithSummary("Tests every lead of a module on its ring fixture. Answers after some seconds, with the current off.");
        api.MapPost("/recordings", StartRecordingAsync).WithSummary("Starts recording the run as a session.");
        api.MapPost("/recordings/current/stop", (Actor actor, Experiment experiment) => experiment.StopRecordingAsync(actor))
            .WithSummary("Ends the recording and leaves the run going. Answers once all of it is on disk.");
    }

    private static async Task<Started> StartRecordingAsync(Actor actor, Experiment experiment, RecordingBody body)
    {
        var duration = body.Seconds is { } seconds ? Experiment.RecordingTime(seconds) : (TimeSpan?)null;
        var recording = await experiment.StartRecordingAsync(
            actor, new SessionNotes(body.SubjectCode, body.Protocol, body.Notes), duration);
        return new Started(recording.Header.Id);
    }

    internal sealed record Mark(string Text, double? TimeS = null, double? DurationS = null);

    internal sealed record LeadsOf(string? Module = null);

    internal sealed record Scanning(IReadOnlyList<ScanBody> Scans);

    internal sealed record Started(string SessionId);
}
