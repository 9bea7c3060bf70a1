using BioZ.Instruments.Modules;
using BioZ.Lxi;
using BioZ.Storage.Accounts;

namespace BioZ.Acquisition.Safety;

/// <summary>STOP from a process that has no <see cref="Laboratory"/> yet, since opening one takes time and can fail.</summary>
public static class OutsideStop
{
    /// <summary>Stops whichever process is measuring on that data folder, and switches its modules and these off.</summary>
    /// <returns>Every module that was tried.</returns>
    /// <exception cref="IOException">The folder cannot be written. The modules have been told all the same.</exception>
    public static async Task<IReadOnlyList<DeviceAddress>> GiveAsync(string dataRoot, IEnumerable<DeviceAddress> modules)
    {
        var addresses = modules.Union(ExcitationLock.PublishedModules(dataRoot)).ToList();
        try
        {
            if (Directory.Exists(dataRoot))
            {
                ExcitationLock.RequestStop(dataRoot, Actor.CommandLine);
            }
        }
        finally
        {
            await Task.WhenAll(addresses.Select(SwitchOffAsync));
        }

        return addresses;
    }

    private static async Task SwitchOffAsync(DeviceAddress address)
    {
        using var link = new ModuleLink(address, TimeProvider.System);
        link.SwitchOff();
        await link.RefreshAsync();
    }
}
