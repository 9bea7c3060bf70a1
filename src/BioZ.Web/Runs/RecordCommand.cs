using System.CommandLine;
using BioZ.Acquisition;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Setup;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;
using BioZ.Storage.Accounts;
using BioZ.Storage.Protocols;
using BioZ.Storage.Sessions;
using BioZ.Web.CommandLine;
using BioZ.Web.Sessions;
using BioZ.Web.Setup;

namespace BioZ.Web.Runs;

/// <summary><c>bioz record</c>.</summary>
internal static class RecordCommand
{
    private static readonly Option<string[]> Modules = CommandLab.ModuleOption(required: true);
    private static readonly Option<string[]> Tones = CommandLab.ToneOption(required: false);
    private static readonly Option<string> Seconds =
        new("--seconds") { Description = "How long to record.", HelpName = "SECONDS", Required = true };
    private static readonly Option<string> Out =
        new("--out") { Description = "Also export the session to this file.", HelpName = "FILE" };
    private static readonly Option<bool> Uncalibrated =
        new("--uncalibrated") { Description = "Apply no calibration, and flag every value so." };
    private static readonly Option<bool> Transfer =
        new("--transfer") { Description = "Each module also demodulates the others' tones." };

    private static readonly Option<bool> SeparateSamples = new("--separate-samples")
    {
        Description = "The modules are not on one body: they use the same frequencies and need no common clock.",
    };

    private static readonly Option<bool> Unsynchronised = new("--unsynchronised")
    {
        Description = "Record even without a common PTP grandmaster, which rules out timing between modules.",
    };

    private static readonly Option<bool> CompensateCarrier = new("--compensate-carrier")
    {
        Description = "Inputs that can do so subtract their steady response before the converter, and resolve smaller changes.",
    };

    private static readonly Option<Demodulation> Method = new("--demodulation")
    {
        Description = "Reads steady tones as simpler hardware would, in place of the DFT.",
    };

    private static readonly Option[] SetByProtocol =
        [SeparateSamples, Transfer, CompensateCarrier, Method, SiteOptions.Channels, SiteOptions.Electrodes, SiteOptions.Scan];

    public static Command Create()
    {
        var command = new Command("record", "Measures and stores a session without a browser.")
        {
            Modules, Tones, SiteOptions.Excitation, ProtocolOption.Option, Seconds, Out, NoteOptions.Note, NoteOptions.Subject,
            SiteOptions.Channels, SiteOptions.Electrodes, SiteOptions.Scan, CompensateCarrier, Method,
            Uncalibrated, SeparateSamples, Unsynchronised, Transfer, DataOption.Option,
        };
        command.SetAction(async (call, interrupted) =>
        {
            // Whatever can be wrong with the call is found before any current flows.
            var (addresses, tones) = (call.Addresses(Modules), call.Tones(Tones));
            var excited = call.ExcitedSite(Tones, ProtocolOption.Option);
            var protocol = excited is null ? await call.ReadProtocolAsync(Tones) : null;
            var sites = call.Sites(addresses, excited ?? SiteText.Parse(null, call.GetValue(SiteOptions.Scan)));
            List<string> modules = [.. addresses.Select(address => address.ToString())];
            if (protocol is not null
                && (protocol.Modules.Count != modules.Count || SetByProtocol.Any(call.Has)))
            {
                throw new InvalidRequestException(
                    $"The protocol is for {protocol.Modules.Count} modules, and sets "
                    + $"{string.Join(", ", SetByProtocol.Select(option => option.Name))} itself. "
                    + "Give --module once for each, and none of those.");
            }

            var duration = Experiment.RecordingTime(Quantity.Parse(call.GetRequiredValue(Seconds), "s"));
            var notes = call.Notes();
            var target = call.GetValue(Out) is { } path ? ExportTarget.Check(path) : null;
            return await call.WithLabAsync(
                addresses,
                lab => RecordAsync(
                    call, lab,
                    () => protocol is null ? StartAsync(call, lab, sites, tones) : StartAsync(call, lab, modules, protocol),
                    duration, notes, target, interrupted),
                interrupted);
        });
        return command;
    }

    private static async Task<Run> StartAsync(
        ParseResult call, Laboratory lab, Func<ModuleRoster, Task<List<SiteRequest>>> sites, List<Tone> tones)
    {
        var request = new RunRequest(await sites(lab.Modules), tones)
        {
            SeparateSamples = call.GetValue(SeparateSamples),
            Transfer = call.GetValue(Transfer),
            CompensateCarrier = call.GetValue(CompensateCarrier),
            Demodulation = call.GetValue(Method),
        };
        return await lab.Experiment.StartAsync(Actor.CommandLine, WithSubjectAndConsents(call, request));
    }

    private static async Task<Run> StartAsync(ParseResult call, Laboratory lab, List<string> modules, Protocol protocol)
    {
        await lab.Modules.RefreshAsync();
        var desk = lab.Setup;
        var bound = desk.Bind(protocol, modules);
        var label = new ProtocolStore(lab.Folder, lab.Audit, TimeProvider.System).LabelOfFile(protocol);
        return await desk.StartAsync(
            Actor.CommandLine, bound, WithSubjectAndConsents(call, SetupDesk.RequestOf(bound)) with { Protocol = label });
    }

    private static RunRequest WithSubjectAndConsents(ParseResult call, RunRequest request) =>
        request with
        {
            SubjectCode = call.Notes().SubjectCode,
            Uncalibrated = call.GetValue(Uncalibrated),
            AcceptUnsynchronised = call.GetValue(Unsynchronised),
        };

    private static async Task<int> RecordAsync(
        ParseResult call, Laboratory lab, Func<Task<Run>> start, TimeSpan duration, SessionNotes notes, ExportTarget? target,
        CancellationToken interrupted)
    {
        var run = await start();
        var recording = await lab.Experiment.StartRecordingAsync(Actor.CommandLine, notes, duration);
        var result = await recording.Completion.WithProgressAsync(() =>
            $"Recording: {(DateTime.UtcNow - recording.Header.StartedUtc).TotalSeconds:0} of {duration.TotalSeconds:0} s");
        await lab.Experiment.FinishAsync(Actor.CommandLine);

        // An excitation that names no current gets a default one, which the caller must be able to see.
        var used = RunSummary.Of(run);
        call.Print(
            new { result.SessionId, result.LostFrames, result.EndedEarly, result.Ending, used.ShareOfLimit, used.Sites },
            () => $"Stored session {result.SessionId}. Lost frames: {result.LostFrames}. "
                + $"The current was {100 * used.ShareOfLimit:0.0} % of the patient limit.");
        if (target is not null)
        {
            await target.WriteMeasuredAsync(lab.NewExports(), result.SessionId, interrupted);
        }

        var failure = result.Failure
            ?? run.Dropouts.Select(dropout => $"{dropout.Key} dropped out. {dropout.Value}").FirstOrDefault();
        return failure is null ? ExitStatus.Done : throw new IOException($"The session is not whole. {failure}");
    }
}
