using System.Security.Cryptography;
using BioZ.Acquisition.Recording;
using BioZ.Acquisition.Safety;
using BioZ.Impedance;
using BioZ.Instruments;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Runs;

/// <summary>The one way from a request to a run that is measuring, whatever its sources are.</summary>
internal sealed class RunStarter(
    DriverCatalog drivers, Interlock interlock, SessionStore sessions, RunMarkers markers, AuditLog audit, AlarmBoard alarms,
    BackgroundWork background, TimeProvider time)
{
    private const int MaxOtherSources = 64;

    public static string SubjectCodeOf(RunRequest request) =>
        (request.RecordAs is { SubjectCode.Length: > 0 } notes ? notes : new(request.SubjectCode)).Checked().SubjectCode;

    /// <summary>Returns once every source has started. After a failure, everything is off and closed again.</summary>
    public async Task<Run> StartAsync(Actor actor, RunRequest asked, StopCount stopsWhenAsked)
    {
        var subjectCode = SubjectCodeOf(asked);
        var notes = asked.RecordAs is { } given ? (given with { SubjectCode = subjectCode }).Checked() : null;
        asked = asked with { SubjectCode = subjectCode, RecordAs = notes };
        var request = asked with { NoPersonConnected = false, RecordAs = null };
        var sources = SourcesOf(request).ConvertAll(source => (Driver: drivers.For(source), Request: source));
        List<OutputKind> kinds = [.. sources.Select(source => source.Driver.Output).OfType<OutputKind>()];
        OutputRules.RequireCompatible(kinds, asked.NoPersonConnected);

        var isBench = kinds.Contains(OutputKind.BenchOnly);
        var id = $"{(isBench ? "meter" : "run")}-{RandomNumberGenerator.GetHexString(12, lowercase: true)}";
        var excitation = await interlock.BeginAsync(id, stopsWhenAsked);
        var run = new Run(actor, request, excitation, sessions, audit, alarms, time);
        IDisposable? marker = null;
        try
        {
            foreach (var (driver, source) in sources)
            {
                await run.Sources.OpenAsync(driver, source);
            }

            marker = markers.Hold(id, actor, isBench ? "a bench meter's sweep" : "a run", hasWatchdog: !isBench);
            await run.StartAsync(asked);
        }
        catch
        {
            excitation.End(Ending.BySystem(EndCause.Fault, "It did not start."));
            await run.Follow(marker);
            throw;
        }

        background.Watch("winding a run down", run.Follow(marker));
        return run;
    }

    /// <summary>The modules come first, since the other sources are timed by the clock that they set.</summary>
    private static List<SourceRequest> SourcesOf(RunRequest request)
    {
        if (request.Sources.Count > MaxOtherSources || request.Sources.Any(source => source.Settings is RunRequest))
        {
            throw new InvalidRequestException($"A run has its modules as sites, and at most {MaxOtherSources} other sources.");
        }

        return request is { Sites: [], Sources: [_, ..] } ? [.. request.Sources] : [new("", request), .. request.Sources];
    }
}
