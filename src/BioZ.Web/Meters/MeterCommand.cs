using System.CommandLine;
using BioZ.Acquisition;
using BioZ.Acquisition.Meters;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.Web.CommandLine;
using BioZ.Web.Sessions;

namespace BioZ.Web.Meters;

/// <summary><c>bioz meter</c>.</summary>
internal static class MeterCommand
{
    private static readonly Argument<string> Address = new("ADDRESS") { Description = "The meter's HOST[:PORT] or VISA name." };
    private static readonly Option<string> From = Text("--from", "HZ", "The first frequency.", required: true);
    private static readonly Option<string> To = Text("--to", "HZ", "The last frequency.", required: true);
    private static readonly Option<string> Level = Text("--level", "LEVEL", "Rms, such as 50mV or 100uA.", required: true);
    private static readonly Option<int> Points = Count("--points", 41, "Frequencies, in equal ratios.");
    private static readonly Option<int> Averages = Count("--averages", 1, "Readings that the meter averages for each point.");
    private static readonly Option<int> Sweeps = Count("--sweeps", 1, "How many sweeps.");
    private static readonly Option<string> Interval = Text("--interval", "SECONDS", "From one sweep's start to the next.");
    private static readonly Option<string> Sample = Text("--sample", "CODE", "The sample's code.");
    private static readonly Option<string> Out = Text("--out", "FILE", "Also export the session to this file.");
    private static readonly Option<string[]> Modules = CommandLab.ModuleOption(required: false);

    private static readonly Option<MeterSpeed> Speed =
        new("--speed") { Description = "The meter's integration time.", DefaultValueFactory = _ => MeterSpeed.Medium };

    private static readonly Option<bool> NoPerson =
        new("--no-person-connected") { Description = $"Confirms: {SessionHeader.BenchSampleLabel}. Refused without it." };

    public static Command Create()
    {
        var sweep = new Command("sweep", "Measures a bench sample and stores a session. Any --module must be off throughout.")
        {
            Address, NoPerson, From, To, Points, Level, Speed, Averages, Sweeps, Interval, Sample, NoteOptions.Note, Out,
            Modules, DataOption.Option,
        };
        sweep.SetAction((call, interrupted) =>
        {
            var (request, target) = (RequestOf(call), call.GetValue(Out) is { } path ? ExportTarget.Check(path) : null);
            return call.WithLabAsync(
                call.Addresses(Modules), lab => SweepAsync(call, lab, request, target, interrupted), interrupted);
        });

        var forget = new Command("forget", "Declares that a meter which never confirmed zero has been switched off.")
        {
            DataOption.Option,
        };
        forget.SetAction((call, interrupted) => call.WithLabAsync([], lab => Task.FromResult(Forget(call, lab)), interrupted));
        return new Command("meter", "Drives a bench LCR meter, which is not patient-rated.") { sweep, forget };
    }

    private static Option<string> Text(string name, string helpName, string description, bool required = false) =>
        new(name) { Description = description, HelpName = helpName, Required = required };

    private static Option<int> Count(string name, int usual, string description) =>
        new(name) { Description = description, HelpName = "N", DefaultValueFactory = _ => usual };

    private static MeterRequest RequestOf(ParseResult call)
    {
        var sweep = SweepText.Parse(
            call.GetRequiredValue(From), call.GetRequiredValue(To), call.GetValue(Points), call.GetRequiredValue(Level),
            call.GetValue(Interval));
        return new MeterRequest(
            call.GetRequiredValue(Address),
            sweep with { Speed = call.GetValue(Speed), Averages = call.GetValue(Averages), Sweeps = call.GetValue(Sweeps) },
            new SessionNotes(call.GetValue(Sample) ?? "", "", call.GetValue(NoteOptions.Note) ?? ""), call.GetValue(NoPerson));
    }

    private static int Forget(ParseResult call, Laboratory lab)
    {
        lab.Interlock.DeclareOff(Actor.CommandLine);
        call.Print(new { forgotten = true }, () => "The meter now counts as off.");
        return ExitStatus.Done;
    }

    private static async Task<int> SweepAsync(
        ParseResult call, Laboratory lab, MeterRequest request, ExportTarget? target, CancellationToken interrupted)
    {
        var run = await lab.BenchMeters.StartAsync(Actor.CommandLine, request);
        var meter = run.Meter();
        var result = await run.ResultAsync().WithProgressAsync(() =>
            $"Sweep {meter.Progress.Sweeps + 1} of {meter.Sweep.Sweeps}: "
            + $"point {meter.Progress.CurrentOhms.Count} of {meter.Sweep.Points}");
        var (sweeps, overloads) = (meter.Progress.Sweeps, meter.Progress.Overloads);
        call.Print(
            new { result.SessionId, sweeps, overloads, result.EndedEarly, result.Ending },
            () => $"Stored session {result.SessionId}. Sweeps: {sweeps}.");
        if (overloads > 0)
        {
            Terminal.Warn($"Overloaded points, which have no value: {overloads}. Check the leads, or lower the level.");
        }

        if (target is not null)
        {
            await target.WriteMeasuredAsync(lab.NewExports(), result.SessionId, interrupted);
        }

        return result.Failure is null ? ExitStatus.Done : throw new IOException($"The session is not whole. {result.Failure}");
    }
}
