namespace BioZ.Lxi.Discovery;

/// <summary>One way of finding devices, on one interface.</summary>
internal interface IDeviceSource : IDisposable
{
    /// <summary>Takes in answers until cancelled.</summary>
    Task ListenAsync(CancellationToken cancel);

    /// <summary>Sends any query that is due, and gives the devices that have answered lately.</summary>
    IReadOnlyList<DiscoveredDevice> Look();
}
