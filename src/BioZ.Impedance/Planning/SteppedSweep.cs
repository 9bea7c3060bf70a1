using BioZ.Impedance.Excitation;

namespace BioZ.Impedance.Planning;

/// <summary>One tone at a time, evenly spaced in log frequency, over and over.</summary>
/// <param name="Points">Fewer are measured where two would fall on the same whole kilohertz.</param>
public sealed record SteppedSweep(double FromHz = 1e3, double ToHz = 999e3, int Points = 30)
{
    public const int MaxPoints = 1000;

    /// <summary>Amperes rms at every step. Null gives each step its <see cref="ShareOfLimit"/>.</summary>
    public double? CurrentA { get; init; }

    public double ShareOfLimit { get; init; } = 0.5;
    public StepTiming Timing { get; init; } = new();

    /// <exception cref="InvalidRequestException">A number is beyond its limit.</exception>
    /// <exception cref="SafetyRefusalException">A step is direct current, or over the limit by itself.</exception>
    public void RequireWellFormed()
    {
        if (FromHz == 0)
        {
            throw new SafetyRefusalException("Direct current is never allowed. Sweep from 1 kHz or more.");
        }

        if (!(FromHz >= 1000 && ToHz > FromHz && ToHz <= 1e9) || Points is < 2 or > MaxPoints || Timing is null)
        {
            throw new InvalidRequestException($"A sweep rises from 1 kHz or more, in 2 to {MaxPoints} points.");
        }

        Timing.RequireWellFormed();
        var first = ToneAt(WholeKilohertz(FromHz));
        first.RequireDrivable();
        PatientCurrentLimit.Require([first]);
    }

    /// <summary>Its steps, ascending, each moved to the nearest frequency that the input can measure.</summary>
    /// <param name="accepts">False for a frequency that would disturb another site, or be disturbed by one.</param>
    /// <exception cref="InvalidRequestException">It leaves the input's band, or no frequency is free.</exception>
    public IReadOnlyList<Tone> Steps(ToneBand band, Func<double, bool>? accepts = null)
    {
        RequireWellFormed();
        if (FromHz < band.MinHz || ToHz > band.MaxHz)
        {
            throw new InvalidRequestException($"Keep the sweep within the module's band of {Span(band.MinHz, band.MaxHz)}.");
        }

        var (lowHz, highHz) = (WholeKilohertz(FromHz), WholeKilohertz(ToHz));
        return [.. Enumerable.Range(0, Points)
            .Select(point => WholeKilohertz(FromHz * Math.Pow(ToHz / FromHz, point / (Points - 1.0)))).Distinct()
            .Select(wantedHz =>
                band.Nearest(wantedHz, hertz => hertz >= lowHz && hertz <= highHz && accepts?.Invoke(hertz) != false)
                ?? throw new InvalidRequestException($"No frequency from {Span(FromHz, ToHz)} is free. Sweep a wider band."))
            .Distinct().Order().Select(ToneAt)];
    }

    public Tone ToneAt(double hertz) => new(hertz, CurrentA ?? (ShareOfLimit * PatientCurrentLimit.AmperesRmsAt(hertz)));

    public override string ToString() => $"stepped sweep from {Span(FromHz, ToHz)}";

    private static double WholeKilohertz(double hertz) => 1000 * Math.Round(hertz / 1000);

    private static string Span(double lowHz, double highHz) =>
        $"{Quantity.Format(lowHz, "Hz", 7)} to {Quantity.Format(highHz, "Hz", 7)}";
}
