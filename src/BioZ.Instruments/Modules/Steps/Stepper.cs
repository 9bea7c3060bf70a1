using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Instruments.Modules.Outputs;
using BioZ.Instruments.Modules.Samples;
using BioZ.Storage.Sessions;

namespace BioZ.Instruments.Modules.Steps;

/// <summary>Plays a run's sweeps and scans, pass after pass, until the run ends.</summary>
/// <remarks>Each step goes on through <see cref="ModuleOutputs"/> as a start does, except that no trip is ever cleared.</remarks>
internal sealed class Stepper
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(5);

    private readonly RunPlan _plan;
    private readonly StepSchedule _schedule;
    private readonly ModuleOutputs _outputs;
    private readonly ChainContext _run;
    private readonly TimeProvider _time;
    private readonly Dictionary<int, SteppedInput> _inputs;
    private readonly TaskCompletionSource _started = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private List<ModuleChain> _driving = [];
    private long _restartFrame;
    private long _begunFrame;

    // When the pass under way began, or the next is due.
    private long _passFrame;

    public Stepper(RunPlan plan, ModuleChains chains, ModuleOutputs outputs, TimeProvider time)
    {
        (_plan, _schedule, _outputs, _run, _time) = (plan, plan.Schedule!, outputs, chains.Context, time);
        _inputs = plan.Sites.Index().Where(each => each.Item.IsStepped).ToDictionary(each => each.Index, each => new SteppedInput(
            each.Item, chains.Modules.Single(chain => chain.Module.Id == each.Item.Module.Id),
            _schedule.PassFrames, _run.Tracks));
    }

    public IEnumerable<SteppedInput> Inputs => _inputs.Values;

    /// <summary>How many whole passes it has made.</summary>
    public int Passes { get; private set; }

    /// <summary>Completes, and never fails, once it will switch and store nothing more.</summary>
    public Task Completion { get; private set; } = Task.CompletedTask;

    public bool HasStarted => _started.Task.IsCompleted;

    /// <summary>Checks every step before the first, with the steady sites and whatever else may still flow.</summary>
    public void RequireWithinLimit(IReadOnlyList<PlannedOutput> steady, Func<ModuleFacts, ModuleLink> linkOf)
    {
        foreach (var step in _schedule.Steps)
        {
            var sites = step.Select(part => _inputs[part.Site].AtStep(part.Index));
            _outputs.Gate.RequireWithinLimit(
                [.. steady, .. sites.Select(site => new PlannedOutput(linkOf(site.Module), site.Tones))]);
        }
    }

    /// <summary>Returns once the first step is on.</summary>
    public Task StartAsync()
    {
        _outputs.Gate.Stepping = ([.. Inputs.Select(input => input.Module.Active!.Link)], _plan.ShareOfLimit);
        _passFrame = _run.Clock.NowFrame;
        Completion = Task.Run(PlayAsync);
        return _started.Task;
    }

    /// <summary>Cuts the pass short after its present step and begins a new one, as a recording's start and end need.</summary>
    public void Restart(long frame) => Volatile.Write(ref _restartFrame, frame);

    /// <summary>Whether every pass that began before that frame has handed on its rows.</summary>
    public bool HasFinished(long frame) => !IsRestarting() && Volatile.Read(ref _passFrame) >= frame;

    // A pass that began in that frame or later is the one wanted. A second would be given the same row.
    private bool IsRestarting() => Volatile.Read(ref _restartFrame) > Volatile.Read(ref _begunFrame);

    private async Task PlayAsync()
    {
        try
        {
            while (true)
            {
                Volatile.Write(ref _begunFrame, _passFrame);
                await PlayPassAsync();
                await WaitForNextPassAsync();
            }
        }
        catch (Exception failure)
        {
            // The supervisor asks each module why, so that a STOP from elsewhere is treated as one, and the run then ends.
            _driving.ForEach(chain => chain.Active!.Complain(failure.Message));
            _started.TrySetException(failure);
        }
    }

    private async Task PlayPassAsync()
    {
        try
        {
            foreach (var step in _schedule.Steps.TakeWhile(_ => !IsRestarting()))
            {
                await PlayStepAsync(step);
                Passes += step == _schedule.Steps[^1] ? 1 : 0;
            }
        }
        finally
        {
            foreach (var input in Inputs)
            {
                input.CutShort(_passFrame);
            }
        }
    }

    private async Task PlayStepAsync(IReadOnlyList<SiteStep> step)
    {
        var parts = step.ToDictionary(part => _inputs[part.Site].Module.Active!, part => (Input: _inputs[part.Site], part.Index));
        var sites = parts.Values.Select(part => part.Input.AtStep(part.Index)).ToList();
        var next = parts.Values.Select(part => part.Input.Module).ToList();

        // Those of the last step are among the changes, which switches them off before any of this step goes on.
        _driving = [.. _driving.Union(next)];
        var means = new Dictionary<ActiveModule, StepMean>();
        await _outputs.EnergiseAsync(
            _driving.ConvertAll(chain => (chain.Active!, _plan.SettingsOf(chain.Module, sites))),
            (active, counter) =>
            {
                if (parts.TryGetValue(active, out var part))
                {
                    means[active] = part.Input.Expect(part.Index, counter);
                }
            });
        _driving = next;
        _started.TrySetResult();

        var (onFrame, allowedFrames) = (_run.Clock.NowFrame, parts.Values.Max(part => part.Input.Site.Timing!.AllowedFrames()));
        await Task.WhenAll(means.Values.Select(mean => mean.Done))
            .WaitAsync(Patience + TimeSpan.FromMilliseconds(allowedFrames), _time, _outputs.Ended)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _outputs.Ended.ThrowIfCancellationRequested();
        foreach (var (active, (input, index)) in parts)
        {
            var mean = means[active].Done.IsCompleted ? means[active] : null;
            input.Store(index, mean, _passFrame);
            if (mean is null)
            {
                var text = FormattableString.Invariant($"Step {index + 1} gave too few steady frames, and has no value.");
                Note(input, SessionEventKind.Gap, onFrame, _run.Clock.NowFrame - onFrame, text);
            }
        }
    }

    // The last step stays on meanwhile, so that the watchdog and another program's STOP keep their hold.
    private async Task WaitForNextPassAsync()
    {
        var (period, dueFrame) = (_schedule.PassFrames, _passFrame + _schedule.PassFrames);

        // A row that began over half a period late would be given the wrong time, so it waits for the next.
        var skippedFrames = Math.Max(0, _run.Clock.NowFrame - dueFrame + (period / 2)) / period * period;
        foreach (var input in Inputs.Where(_ => skippedFrames > 0 && !IsRestarting()))
        {
            Note(input, SessionEventKind.Pause, dueFrame, skippedFrames, "The steps took longer than the time given to a pass.");
        }

        Volatile.Write(ref _passFrame, dueFrame + skippedFrames);
        while (_run.Clock.NowFrame <= _passFrame && !IsRestarting())
        {
            await Task.Delay(LookInterval, _time, _outputs.Ended);
        }

        if (IsRestarting())
        {
            Volatile.Write(ref _passFrame, Volatile.Read(ref _restartFrame));
        }
    }

    private void Note(SteppedInput input, SessionEventKind kind, long frame, long frames, string text) => _run.Tracks.Note(
        new SessionEvent(frame, kind, text) { DurationMs = frames, Module = input.Site.Module.Id, Channel = input.Site.Channel });
}
