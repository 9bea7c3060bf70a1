using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;
using BioZ.Storage.Accounts;
using BioZ.Web.Runs;

namespace BioZ.Web.Status;

/// <summary>STOP, status, control and alarms over HTTP.</summary>
internal static class SafetyRoutes
{
    public const string StopForm = "/stop";

    public static void Map(IEndpointRouteBuilder app, IEndpointRouteBuilder api)
    {
        // No anti-forgery token is demanded: a stale one must never block a STOP. Other sites are kept out by the origin check.
        app.MapPost(StopForm, (Actor actor, Interlock interlock) =>
        {
            interlock.Stop(actor);
            return Results.LocalRedirect("/");
        }).ExcludeFromDescription();
        api.MapPost("/stop", (Actor actor, Interlock interlock) =>
        {
            interlock.Stop(actor);
            return TypedResults.Accepted("/api/v1/status");
        }).WithSummary("STOP. Answers once every known module has been told to switch off; the status shows when each has.");

        api.MapGet("/status", LabStatus.Of).WithSummary("Whether current is flowing, who has control, open alarms, and the run.");
        api.MapPost("/control/request", (Actor actor, ControlDesk control) => control.Request(actor))
            .WithSummary("Asks for control, or takes it if no one has it.");
        api.MapPost("/control/hand-over", (Actor actor, ControlDesk control, HandOver body) => control.HandOver(actor, body.To))
            .WithSummary("Hands control to an operator who has asked for it.");
        api.MapPost("/control/take", (Actor actor, ControlDesk control, Take body) => control.Take(actor, body.Reason))
            .WithSummary("Takes control from its holder, with a reason.");
        api.MapPost("/control/release", (Actor actor, ControlDesk control) => control.Release(actor))
            .WithSummary("Gives up control.");
        api.MapPost("/alarms/{id}/acknowledge", (Actor actor, AlarmBoard alarms, string id) => alarms.Acknowledge(actor, id))
            .WithSummary("Acknowledges an alarm.");
    }

    internal sealed record HandOver(string To);

    internal sealed record Take(string Reason);
}

/// <summary>The status bar, for scripts.</summary>
internal sealed record LabStatus(CurrentStatus Current, ControlStatus Control, IReadOnlyList<Alarm> Alarms, RunSummary? Run)
{
    public static LabStatus Of(Actor actor, Experiment experiment, Interlock interlock, ControlDesk control, AlarmBoard alarms)
    {
        actor.Require(Roles.Any, "read the status");
        var run = experiment.Run is { } latest ? RunSummary.Of(latest) : null;
        return new(interlock.Status(), control.Status, alarms.Open, run);
    }
}
