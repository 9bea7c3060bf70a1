using System.Text;
using BioZ.Acquisition.Calibration;
using BioZ.Impedance.Calibration;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Calibrations;
using BioZ.Web.Hosting;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;

namespace BioZ.Web.Calibration;

/// <summary>Calibrating, the history and recomputing over HTTP.</summary>
internal static class CalibrationRoutes
{
    public static void AddCalibration(this IServiceCollection services) => services
        .AddSingleton(provider => provider.GetRequiredService<CalibrationDesk>().History).AddSingleton<SessionRecomputer>();

    public static void Map(IEndpointRouteBuilder api)
    {
        MapRun(api.MapGroup("/calibrations"));
        MapHistory(api.MapGroup("/calibrations"));
        api.MapPost("/sessions/{id}/recompute", Recompute)
            .WithSummary("Makes a new session under other calibrations, by default each input's newest. The original stays.")
            .WithDescription("Closing the connection cancels it, and leaves no new session.");
    }

    private static Recomputed Recompute(
        Actor actor, SessionRecomputer recomputer, string id, RecomputeBody? body, CancellationToken cancel) =>
        new(recomputer.Recompute(actor, id, body?.CalibrationIds ?? [], cancel: cancel));

    private static void MapRun(RouteGroupBuilder group)
    {
        group.MapPost("", async (Actor actor, Calibrator calibrator, CalibrationBody body) =>
            {
                await calibrator.StartAsync(actor, body.ToRequest());
                return TypedResults.Accepted("/api/v1/calibrations/current", CalibratorState.Of(calibrator));
            })
            .WithMetadata(new SwitchesCurrentOn("calibrate"))
            .WithSummary("Starts a whole-band calibration.");
        group.MapGet("/current", (Calibrator calibrator) => CalibratorState.Of(calibrator))
            .WithSummary("Progress and prompt of the calibration that is going on, or how the last one ended.");
        group.MapPost("/current/continue", (Actor actor, Calibrator calibrator, [AsParameters] Precondition match) =>
                calibrator.Continue(actor, match.StartedFrom()))
            .WithMetadata(new SwitchesCurrentOn("go on with the calibration"))
            .WithSummary("Says that the standard asked for is connected.");
        group.MapPost("/current/cancel", (Actor actor, Calibrator calibrator) => calibrator.Cancel(actor))
            .WithSummary("Gives the calibration up.");
    }

    private static void MapHistory(RouteGroupBuilder group)
    {
        group.MapGet("", (Actor actor, CalibrationHistory history, string? module, int skip = 0, int limit = 50) =>
                new CalibrationListing([.. history.List(actor, module, skip, limit).Select(CalibrationSummary.Of)]))
            .WithSummary("Calibrations, newest first.");
        group.MapGet("/{id:long}", (Actor actor, CalibrationHistory history, long id) =>
                CalibrationDetail.Of(history.Find(actor, id), history.SessionsUsing(actor, id).Select(session => session.Id)))
            .WithSummary("What one calibration measured, and the sessions that used it.");
        group.MapGet("/{id:long}/comparison", (Actor actor, CalibrationHistory history, long id, long from) =>
            new CalibrationComparison(
                CalibrationShift.Between(
                    history.Find(actor, from).ReadResult().Curve, history.Find(actor, id).ReadResult().Curve)))
            .WithSummary("How the reading of 100 ohms moved from another calibration to this one.");
        group.MapGet("/{id:long}/certificate", CertificateAsync)
            .WithSummary("A certificate as one HTML file. The export is logged.");
        group.MapPost("/{id:long}/approve",
                (Actor actor, CalibrationHistory history, long id, DecisionBody? body, [AsParameters] Precondition match) =>
                    CalibrationSummary.Of(history.Approve(actor, id, body?.Reason, match.StartedFrom())))
            .WithSummary("Approves a calibration.");
        group.MapPost("/{id:long}/retire",
                (Actor actor, CalibrationDesk desk, long id, DecisionBody body, [AsParameters] Precondition match) =>
                    CalibrationSummary.Of(desk.Retire(actor, id, body.Reason, body.AsWrong, match.StartedFrom())))
            .WithSummary("Retires a calibration for good. As wrong, it flags the sessions that used it.");
        group.MapGet("/policy", Policy).WithSummary("How long calibrations stay valid, and whether all need approval.");
        group.MapPut("/policy", (Actor actor, CalibrationHistory history, PolicyBody body, [AsParameters] Precondition match) =>
                history.SetPolicy(
                    actor, new() { ValidDays = body.ValidDays, RequiresApproval = body.RequiresApproval }, match.StartedFrom()))
            .WithSummary("Sets that policy.");
    }

    private static CalibrationPolicy Policy(Actor actor, CalibrationHistory history, HttpResponse response)
    {
        var policy = history.Policy(actor);
        Precondition.Offer(response, policy.Revision());
        return policy;
    }

    private static async Task<IResult> CertificateAsync(
        Actor actor, CalibrationHistory history, AuditLog audit, IServiceProvider services, ILoggerFactory logs, long id)
    {
        var record = history.Find(actor, id);
        var parameters = ParameterView.FromDictionary(new Dictionary<string, object?>
        {
            [nameof(Certificate.Record)] = record,
            [nameof(Certificate.Result)] = record.ReadResult(),
            [nameof(Certificate.Issued)] = history.AsIssued(actor, record),
            [nameof(Certificate.Calibration)] = history.Compensate(actor, record).Calibration,
            [nameof(Certificate.Policy)] = history.Policy(actor),
            [nameof(Certificate.ExportedBy)] = actor.Name,
        });
        await using var renderer = new HtmlRenderer(services, logs);
        var html = await renderer.Dispatcher.InvokeAsync(async () =>
            (await renderer.RenderComponentAsync<Certificate>(parameters)).ToHtmlString());
        audit.Append(new AuditEvent(actor, "calibration.export", $"Exported the certificate of calibration {id}.")
        {
            Subject = CalibrationStore.SubjectOf(id),
        });
        return Results.File(Encoding.UTF8.GetBytes(html), "text/html; charset=utf-8", $"bioz-calibration-{id}.html");
    }
}
