using BioZ.Acquisition.Meters;
using BioZ.Acquisition.Recording;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;
using BioZ.Lxi;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.Web.Hosting;

namespace BioZ.Web.Meters;

/// <summary>Bench meters over HTTP.</summary>
internal static class MeterRoutes
{
    public static void Map(IEndpointRouteBuilder api)
    {
        var meters = api.MapGroup("/meters").WithTags("Bench meters");
        meters.MapGet("", List).WithSummary("Bench meters that were found or picked, and the latest run. Sends nothing to them.");
        meters.MapPost("/pick", async (Actor actor, BenchMeterList benchMeters, Picking body) =>
                Meter.Of(await benchMeters.PickAsync(actor, body.Meter ?? "")))
            .WithSummary("Asks the meter at an address who it is and what it can do.");
        meters.MapPost("/sweeps", async (Actor actor, BenchMeterList benchMeters, SweepBody body) =>
                TypedResults.Created("/api/v1/meters", Sweeping.Of(await benchMeters.StartAsync(actor, body.ToRequest()))))
            .WithMetadata(new SwitchesCurrentOn("start a bench meter"))
            .WithSummary("Starts sweeping into a new session. Refused unless noPersonConnected is true.");
        meters.MapPost("/sweeps/current/finish", (Actor actor, BenchMeterList benchMeters) => benchMeters.FinishAsync(actor))
            .WithSummary("Ends after the sweep that is going on. Answers once the signal is zero and all is on disk.");
        meters.MapPost("/forget", (Actor actor, Interlock interlock) => interlock.DeclareOff(actor))
            .WithSummary("Declares that a meter which never confirmed zero has been switched off.");
    }

    private static MeterListing List(Actor actor, BenchMeterList benchMeters)
    {
        var (picked, run) = (benchMeters.Picked, benchMeters.Run);
        return new MeterListing(
            [.. benchMeters.List(actor).Select(each =>
                new Meter($"{each.Address}", each.Identity, each.Address == picked?.Address ? picked.Limits : null))],
            run is null ? null : Sweeping.Of(run));
    }

    internal sealed record Picking(string? Meter);

    internal sealed record MeterListing(IReadOnlyList<Meter> Meters, Sweeping? Run);

    /// <param name="Limits">Null until it is picked.</param>
    internal sealed record Meter(string Address, DeviceIdentity Identity, MeterLimits? Limits)
    {
        public static Meter Of(MeterFacts facts) => new($"{facts.Address}", facts.Identity, facts.Limits);
    }

    /// <param name="Result">Null while it is going on.</param>
    internal sealed record Sweeping(
        string SessionId, IReadOnlyList<double> FrequenciesHz, int Sweeps, long Overloads, RecordingResult? Result)
    {
        public static Sweeping Of(Run run)
        {
            var (result, meter) = (run.Result(), run.Meter());
            return new(run.Session().Id, meter.FrequenciesHz, meter.Progress.Sweeps, meter.Progress.Overloads, result);
        }
    }

    internal sealed record SweepBody(
        string? Meter = null, bool NoPersonConnected = false, double FromHz = 0, double ToHz = 0, int Points = 0,
        double? LevelV = null, double? LevelA = null, MeterSpeed Speed = MeterSpeed.Medium, int Averages = 1, int Sweeps = 1,
        bool UntilFinished = false, double? IntervalS = null, string SubjectCode = "", string Protocol = "", string Notes = "")
    {
        public MeterRequest ToRequest() => new(
            Meter ?? "",
            new MeterSweep(FromHz, ToHz, Points)
            {
                LevelV = LevelV,
                LevelA = LevelA,
                Speed = Speed,
                Averages = Averages,
                Sweeps = UntilFinished ? null : Sweeps,
                IntervalS = IntervalS,
            },
            new SessionNotes(SubjectCode, Protocol, Notes), NoPersonConnected);
    }
}
