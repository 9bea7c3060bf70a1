using BioZ.Impedance;

namespace BioZ.Instruments;

/// <summary>The drivers that a host has.</summary>
internal sealed class DriverCatalog
{
    private readonly Dictionary<string, InstrumentDriver> _byName;

    /// <exception cref="ArgumentException">Two have one name.</exception>
    public DriverCatalog(IEnumerable<InstrumentDriver> drivers) => _byName = drivers.ToDictionary(driver => driver.Name);

    /// <summary>The driver that recognises the address and takes such settings, once it has found them well formed.</summary>
    /// <exception cref="InvalidRequestException">There is none, or the request is wrong.</exception>
    public InstrumentDriver For(SourceRequest request)
    {
        var driver = _byName.Values.FirstOrDefault(
                each => each.SettingsType.IsInstanceOfType(request.Settings) && each.Recognises(request.Address))
            ?? throw new InvalidRequestException(
                $"No driver can measure at '{request.Address[..Math.Min(request.Address.Length, 60)]}' with these settings. "
                + "Check the address.");
        driver.RequireWellFormed(request);
        return driver;
    }

    /// <inheritdoc cref="InstrumentDriver.SwitchOffAsync"/>
    public Task<string?> SwitchOffAsync(OutputRoute route) => _byName.TryGetValue(route.Driver, out var driver)
        ? driver.SwitchOffAsync(route)
        : Task.FromResult<string?>($"This program has no driver '{route.Driver}'.");
}
