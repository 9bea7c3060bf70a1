using BioZ.Acquisition.Modules;

namespace BioZ.Instruments.Modules.Samples;

/// <summary>Tells when a module has just become too hot.</summary>
internal sealed class HeatWatch(ModuleFacts module)
{
    private const double DefaultMaxC = 60;
    private const double CoolingHysteresisC = 2;

    private readonly double _maxC = module.Description.MaxTemperatureC ?? DefaultMaxC;
    private bool _isHot;

    /// <summary>The alarm's text, once each time that the temperature goes over; otherwise null.</summary>
    public string? Observe(double temperatureC)
    {
        var wasHot = _isHot;
        _isHot = temperatureC > _maxC - (wasHot ? CoolingHysteresisC : 0);
        return _isHot && !wasHot ? FormattableString.Invariant($"{module.Id} is over {_maxC:0} °C. Check its cooling.") : null;
    }
}
