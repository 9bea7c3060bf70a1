using BioZ.Lxi;

namespace BioZ.Acquisition.Meters;

/// <summary>What one meter can do.</summary>
/// <param name="MaxV">Volts rms, with nothing connected.</param>
/// <param name="MaxA">Amperes rms, into a short circuit.</param>
public sealed record MeterLimits(double MinHz, double MaxHz, double MaxV, double MaxA);

/// <summary>A bench meter that has been asked who it is.</summary>
public sealed record MeterFacts(DeviceAddress Address, DeviceIdentity Identity, MeterLimits Limits)
{
    public string Title => $"{Identity.Model} {Id}";

    /// <summary>Its serial number, or its address if it has none.</summary>
    internal string Id => Identity.SerialNumber == "" ? Address.ToString() : Identity.SerialNumber;
}
