using BioZ.Acquisition.Meters;
using BioZ.Lxi;

namespace BioZ.Instruments.BenchMeters;

/// <summary>Opens the LCR meters that take SCPI on a raw socket, such as the Keysight E4980A.</summary>
internal sealed class MeterDriver : InstrumentDriver<MeterSweep>
{
    public const string DriverName = "scpi-meter";

    public override string Name => DriverName;

    public override OutputKind? Output => OutputKind.BenchOnly;

    public static OutputRoute RouteTo(MeterFacts meter) => new(DriverName, meter.Address.ToString(), meter.Id, meter.Title);

    /// <summary>A host or a VISA name. Addresses of the form <c>scheme://host</c> are for other drivers.</summary>
    public override bool Recognises(string address) => !address.Contains("://", StringComparison.Ordinal);

    public override Task<string?> SwitchOffAsync(OutputRoute route) =>
        MeterLink.SwitchOffAsync(DeviceAddress.Parse(route.Address), route.Id);

    protected override void RequireWellFormed(string address, MeterSweep settings)
    {
        DeviceAddress.Parse(address);
        settings.RequireWellFormed();
    }

    protected override async Task<ISource> OpenAsync(string address, MeterSweep settings, SourceContext context)
    {
        var link = await MeterLink.OpenAsync(DeviceAddress.Parse(address));
        try
        {
            settings.RequireWithin(link.Facts);
            return new MeterSource(link, settings, context);
        }
        catch
        {
            link.Dispose();
            throw;
        }
    }
}
