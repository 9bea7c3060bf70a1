namespace BioZ.Instruments.BenchMeters;

/// <summary>A meter's test signal, as an output of the interlock. It has no watchdog.</summary>
internal sealed class MeterSignal(MeterLink link) : IOutput
{
    /// <summary>How long the meter gets to finish a point, before it is told over a new connection.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private Task<string?> _switchingOff = Task.FromResult<string?>("It was never told to.");

    public string Title => link.Facts.Title;

    public OutputKind Kind => OutputKind.BenchOnly;

    public OutputRoute? Route { get; } = MeterDriver.RouteTo(link.Facts);

    public void SwitchOff() => _switchingOff = SwitchOffAsync();

    public Task<string?> ConfirmOffAsync() => _switchingOff;

    /// <summary>First on the run's own connection, where zero is sure to come after every other command.</summary>
    private async Task<string?> SwitchOffAsync()
    {
        if (await link.TrySwitchOffAsync(Patience))
        {
            return null;
        }

        link.Dispose();
        return await Task.Run(() => MeterLink.SwitchOffAsync(link.Facts.Address, link.Facts.Id));
    }
}
