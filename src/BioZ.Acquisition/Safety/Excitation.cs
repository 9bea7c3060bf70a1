using System.Collections.Immutable;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Instruments;
using BioZ.Instruments.Modules;
using BioZ.Instruments.Modules.Outputs;
using BioZ.Lxi;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Safety;

/// <summary>The right to switch outputs on, for one run or calibration. Once ended, it is ended for good.</summary>
/// <remarks>It knows its outputs only as <see cref="IOutput"/>s, so a new instrument changes nothing here.</remarks>
/// <param name="subject">What audit entries about it are filed under.</param>
internal sealed class Excitation(
    Interlock interlock, string subject, ModuleDirectory directory, AuditLog audit, AlarmBoard alarms, ExcitationLock folderLock)
    : OutputGate, IAsyncDisposable
{
    // Held while switching on and while ending, so that no ON can follow the final OFF on any connection.
    private readonly Lock _gate = new();
    private readonly CancellationTokenSource _ended = new();
    private readonly TaskCompletionSource _released = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Dictionary<(IOutput Output, double FrequencyHz), double> _auditedA = [];
    private ImmutableDictionary<IOutput, IReadOnlyList<Tone>> _switchedOn = [];
    private volatile Ending? _ending;
    private Task _storing = Task.CompletedTask;
    private Task<string?>? _confirming;

    public string Subject => subject;
    public override CancellationToken Ended => _ended.Token;
    public override Ending? Ending => _ending;

    /// <summary>Those that an audit entry covers.</summary>
    public ImmutableHashSet<IOutput> Outputs { get; private set; } = [];

    /// <summary>What each output was last switched on with. A module's link keeps count itself, and is left out.</summary>
    public IEnumerable<PlannedOutput> OtherThanModules =>
        _switchedOn.Where(each => each.Key is not ModuleLink).Select(each => new PlannedOutput(each.Key, each.Value));

    /// <summary>What the supervisor calls at each of its ticks.</summary>
    public ImmutableList<Action<bool>> Looks { get; private set; } = [];

    public StallWatch Stalls { get; } = new(TimeProvider.System);

    /// <summary>A device failed, as opposed to a person or a safety rule ending it.</summary>
    public bool EndedByFault => Ending?.Cause is EndCause.Fault or EndCause.Watchdog or EndCause.Dropout or EndCause.HostStalled;

    /// <summary>Completes when another excitation can begin.</summary>
    public Task Released => _released.Task;

    internal override HostExclusion OtherHosts { get; } = new(directory);
    internal override string? RecentStall => Stalls.Recent;

    /// <summary>Stores the audit entry that names these outputs and tones. Only they, or less, can then be switched on.</summary>
    /// <param name="isNoPersonConnected">The operator has confirmed that, as outputs that are not patient-rated need.</param>
    public async Task AuthoriseAsync(AuditEvent entry, IReadOnlyList<PlannedOutput> planned, bool isNoPersonConnected = false)
    {
        ThrowIfEnded();
        var all = Outputs.Union(planned.Select(each => each.Output));
        OutputRules.RequireCompatible([.. all.Select(output => output.Kind)], isNoPersonConnected);
        if (all.Any(output => output.Kind != OutputKind.PatientLimited))
        {
            await directory.RefreshAsync([]).WaitAsync(Ended);
            OutputRules.RequireModulesOff(directory);
        }

        await (all.IsEmpty ? Task.CompletedTask : OtherHosts.ClaimAllAsync().WaitAsync(Ended));
        try
        {
            _storing = Task.Run(() =>
            {
                audit.Append(entry);
                interlock.Unguarded.Enter([.. all.Select(output => output.Route).OfType<OutputRoute>()]);
            });
            await _storing.WaitAsync(Ended);
        }
        catch (IOException failure)
        {
            throw new SafetyRefusalException($"Refused: no current flows without a stored audit entry. {failure.Message}");
        }

        lock (_gate)
        {
            Outputs = all;
            foreach (var (output, tone) in planned.SelectMany(each => each.Tones, (each, tone) => (each.Output, tone)))
            {
                var key = (output, tone.FrequencyHz);
                _auditedA[key] = Math.Max(tone.CurrentA, _auditedA.GetValueOrDefault(key));
            }
        }
    }

    public override void SwitchOn(IOutput output, IReadOnlyList<Tone> tones, Action send)
    {
        lock (_gate)
        {
            ThrowIfEnded();
            var isLimited = output.Kind == OutputKind.PatientLimited;
            if (!Outputs.Contains(output) || (isLimited && tones.Count == 0) || !tones.All(tone => IsAudited(output, tone)))
            {
                throw new SafetyRefusalException($"Refused: no audit entry names the tones for {output.Title}.");
            }

            // The check that counts: on what flows at this instant, whatever was checked before.
            RequireWithinLimit([new PlannedOutput(output, tones)]);
            _switchedOn = _switchedOn.SetItem(output, tones);
            send();
        }
    }

    /// <summary>Switches every output off and returns without waiting for anything. False if it had ended already.</summary>
    public bool End(Ending ending)
    {
        lock (_gate)
        {
            if (_ending is not null)
            {
                return false;
            }

            _ending = ending;
            foreach (var output in _switchedOn.Keys)
            {
                SwitchOff(output);
            }
        }

        // Not Cancel: that would run the waiters' continuations on the thread that is stopping the other outputs.
        _ = _ended.CancelAsync();
        return true;
    }

    public override void Abandon(EndCause cause, string reason)
    {
        // A module seems to fail when the host itself was away, for example in the middle of a step.
        if (cause == EndCause.Fault && Outputs.Any(output => output is ModuleLink) && Stalls.Recent is { } stall)
        {
            (cause, reason) = (EndCause.HostStalled, $"{stall} This followed: {reason}");
        }

        if (End(Ending.BySystem(cause, reason)))
        {
            interlock.Log(Actor.System, "run.trip", reason, subject, cause);
        }
    }

    /// <summary>Ends it if need be, and waits for every output to be seen off.</summary>
    /// <returns>A sentence on the outputs without a watchdog that did not confirm; null if there are none.</returns>
    public Task<string?> ConfirmOffAsync()
    {
        End(Ending.BySystem(EndCause.Fault, "It was given up before it had finished."));
        return _confirming ??= ConfirmEachAsync();
    }

    public async ValueTask DisposeAsync()
    {
        try
        {
            await ConfirmOffAsync();
        }
        finally
        {
            folderLock.Dispose();
            _released.TrySetResult();
        }
    }

    internal override double RequireWithinLimit(IReadOnlyList<PlannedOutput> planned) =>
        CurrentBudget.Require(directory, OtherThanModules, planned);

    internal override bool Trip(Ending ending) => interlock.Trip(this, ending);

    internal override Ending? RequestedStop() => folderLock.RequestedStop();

    internal override void Supervise(Action<bool> look) => Looks = Looks.Add(look);

    internal override void Publish(IEnumerable<DeviceAddress> modules) => folderLock.Publish(modules);

    internal override void LogDrop(EndCause cause, string summary) =>
        interlock.Log(Actor.System, "run.drop", summary, subject, cause);

    internal override void RaiseAlarm(AlarmKind kind, string? module, string text) => alarms.Raise(kind, module, text);

    private static async Task<string?> ProblemOfAsync(IOutput output)
    {
        try
        {
            return await output.ConfirmOffAsync();
        }
        catch (Exception failure)
        {
            return failure.Message;
        }
    }

    private bool IsAudited(IOutput output, Tone tone) =>
        _auditedA.TryGetValue((output, tone.FrequencyHz), out var auditedA) && tone.CurrentA <= auditedA;

    private void SwitchOff(IOutput output)
    {
        try
        {
            output.SwitchOff();
        }
        catch (Exception failure)
        {
            // One driver's fault must not keep STOP from the other outputs.
            alarms.Raise(
                AlarmKind.Trip, output.Title, $"{output.Title} may still be on. Switch it off by hand. {failure.Message}");
        }
    }

    private async Task<string?> ConfirmEachAsync()
    {
        var outputs = _switchedOn.Keys.ToList();
        var releasing = OtherHosts.ReleaseAsync();
        var problems = await Task.WhenAll(outputs.Select(ProblemOfAsync));
        await releasing;

        // An entry whose wait was cut short by the end must not be written after the log has closed.
        await _storing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var unguarded = outputs.Zip(problems).Where(each => each.First.Route is not null)
            .Select(each => (Route: each.First.Route!, Problem: each.Second)).ToList();
        interlock.Unguarded.Leave(unguarded, subject);
        _switchedOn = [];
        return unguarded.FindAll(each => each.Problem is not null) is [_, ..] unconfirmed
            ? string.Join(' ', unconfirmed.Select(each => $"{each.Route.Title} did not confirm zero signal."))
            : null;
    }
}
