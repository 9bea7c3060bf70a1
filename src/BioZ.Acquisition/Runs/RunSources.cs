using BioZ.Acquisition.Safety;
using BioZ.Instruments;
using BioZ.Instruments.Modules;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Runs;

/// <summary>A run's sources: opens them through their drivers, lets them measure, and closes them.</summary>
internal sealed class RunSources(RunTracks tracks, Excitation excitation, TimeProvider time) : IAsyncDisposable
{
    private readonly CancellationTokenSource _finishing = new();

    public List<ISource> All { get; } = [];

    /// <summary>One for each of <see cref="All"/>.</summary>
    public List<IRowAccounting> Accounts { get; } = [];

    /// <summary>Null in a run that has no BioZ module.</summary>
    public ModuleSource? Modules { get; private set; }

    public IEnumerable<PlannedOutput> Outputs => All.SelectMany(source => source.Outputs);

    public string? Shortfall =>
        string.Join(' ', All.Select(source => source.Shortfall).OfType<string>()) is { Length: > 0 } text ? text : null;

    /// <summary>Completes, and never fails, when every source has stopped measuring. Null before they have begun.</summary>
    public Task? Measuring { get; private set; }

    public async Task OpenAsync(InstrumentDriver driver, SourceRequest request)
    {
        excitation.ThrowIfEnded();
        var sink = tracks.AddSource();
        var source = await driver.OpenAsync(request, new SourceContext(sink, excitation, time, _finishing.Token));
        All.Add(source);
        Accounts.Add(source as IRowAccounting ?? sink);
        Modules ??= source as ModuleSource;
    }

    public void Measure(long startFrame) =>
        Measuring = Task.WhenAll(All.Select(source => Task.Run(() => MeasureAsync(source, startFrame))));

    /// <summary>Asks the sources to return after the sweep that is going on.</summary>
    public void Finish() => _ = _finishing.CancelAsync();

    /// <summary>Every source is closed, even if another fails to.</summary>
    public async ValueTask DisposeAsync() => await Task.WhenAll(All.Select(async source => await source.DisposeAsync()));

    private async Task MeasureAsync(ISource source, long startFrame)
    {
        try
        {
            await source.MeasureAsync(startFrame);
        }
        catch (Exception failure)
        {
            // After the end, a source's commands fail as a matter of course, since its outputs were switched off under it.
            if (excitation.Ending is null)
            {
                excitation.Abandon(EndCause.Fault, failure.Message);
                excitation.RaiseAlarm(
                    AlarmKind.Trip, null, $"The run failed, and its current was switched off. {failure.Message}");
            }
        }
    }
}
