namespace BioZ.Lxi.Discovery;

/// <summary>One way of finding devices, on one interface.</summary>
internal interface IDeviceSource : IDisposable
{
    /// <summary>Takes in answers until cancelled.</summary>
    Task ListenAsync(CancellationToken cancel);

    /// <summary>Calls on every device to answer.</summary>
    void Ask();

    /// <summary>The devices that have answered lately.</summary>
    IReadOnlyList<DiscoveredDevice> Look();
}
