using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;
using BioZ.Instruments.Modules;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Setup;

/// <summary>Tests a switch matrix's leads on the ring fixture. It is one pass of an ordinary scan, with every guard.</summary>
public sealed partial class LeadTest
{
    // Low against the source's resistance and high against a lead's, at a frequency where an input needs no calibration.
    private const double RingOhms = 100;
    private const double FrequencyHz = 10e3;
    private const double ShareOfLimit = 0.5;

    private readonly ModuleDirectory _directory;
    private readonly Experiment _experiment;
    private readonly AuditLog _audit;
    private readonly TimeProvider _time;

    internal LeadTest(ModuleDirectory directory, Experiment experiment, AuditLog audit, TimeProvider time) =>
        (_directory, _experiment, _audit, _time) = (directory, experiment, audit, time);

    /// <param name="module">Its serial number or address.</param>
    public async Task<LeadDiagnosis> RunAsync(Actor actor, string module)
    {
        // Nothing is awaited before the start, from which on a STOP counts.
        var facts = _audit.LogRefusal(actor, "test the leads", new { module }, () => RequireRing(actor, module));
        var leads = facts.Description.Electrodes;
        var hertz = facts.Band(facts.ImpedanceChannels[0]).NearestFree(FrequencyHz, []) ?? FrequencyHz;
        var site = new SiteRequest(module)
        {
            Tones = [new Tone(hertz, ShareOfLimit * PatientCurrentLimit.AmperesRmsAt(hertz))],
            Scan = new ElectrodeScan(LeadDiagnosis.Patterns(leads)) { Timing = new StepTiming(Frames: 5) },
        };
        var request = new RunRequest([site], []) { Uncalibrated = true, RingOhms = RingOhms };
        var run = await _experiment.StartAsync(actor, "test the leads", request, isLeadTest: true);
        var diagnosis = await run.ThenFinishAsync(actor, async () =>
        {
            var scan = run.Scans[0];
            await run.WaitUntilAsync(_time, () => scan.Passes > 0);
            var readings = scan.Patterns.Zip(scan.Values, (pattern, value) => RingReading.Of(
                pattern, leads, RingOhms, value is null || (value.Quality & FrameQuality.Unusable) != 0 ? null : value.Ohms[0]));
            return LeadDiagnosis.Of(leads, [.. readings]) with { Tone = site.Tones[0] };
        });
        _audit.AppendSoon(new AuditEvent(actor, "run.leads", $"Tested the leads of {facts.Id}. {diagnosis.Verdict}")
        {
            Subject = run.Id,
            Details = new { diagnosis.Passed, diagnosis.BrokenLeads },
        });
        return diagnosis;
    }

    private ModuleFacts RequireRing(Actor actor, string module)
    {
        actor.Require(Roles.Operator, "test the leads");
        var link = _directory.Find(module);
        var facts = link.Facts ?? _directory.RequireUsable(link);
        return facts.Description.Has("ring") && facts.ImpedanceChannels.Count > 0
            && facts.Description.Electrodes is >= LeadDiagnosis.MinLeads and <= ElectrodePattern.MaxElectrodes
            ? facts
            : throw new InvalidRequestException($"{facts.Id} has no ring fixture. Check its contact in a run instead.");
    }
}
