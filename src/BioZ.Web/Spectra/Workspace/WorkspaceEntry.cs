using BioZ.Exchange.Spectra;
using BioZ.Impedance.Spectra;
using BioZ.Web.Plots;

namespace BioZ.Web.Spectra.Workspace;

/// <summary>One line of the Analysis page: a spectrum of an opened file, or of a session.</summary>
public sealed class WorkspaceEntry
{
    public const int MaxPlottedPoints = 2000;

    private const int CurvePoints = 200;

    /// <summary>Null for a stored spectrum.</summary>
    public OpenedFile? File { get; private set; }

    /// <summary>Its place in the opened file, from 1.</summary>
    public int Number { get; private set; } = 1;

    /// <summary>Null while its file cannot be read.</summary>
    public LoadedSpectrum? Loaded { get; private set; }

    public bool IsShown { get; set; }
    public FitOutcome? Outcome { get; set; }
    public string Name => Loaded?.Name ?? File!.Name;

    public void Show(OpenedFile file, int number)
    {
        var spectra = file.Content?.Spectra;
        (File, Outcome, Number) = (file, null, Math.Clamp(number, 1, spectra?.Count ?? 1));
        Loaded = spectra is null ? null : LoadedSpectrum.OfFile(file.Name, spectra[Number - 1], Number, spectra.Count);
    }

    public void Show(LoadedSpectrum stored) => (File, Outcome, Loaded) = (null, null, stored);

    /// <summary>The fitted curve spans only the points that it was fitted to.</summary>
    public PlottedSpectrum ToPlot()
    {
        var spectrum = Loaded!.Spectrum;
        var plotted = PlottedSpectrum.Of(Name, Thin([.. spectrum.FrequenciesHz.Zip(spectrum.ImpedancesOhms)]));
        if (Outcome is not { Fit: { } fit, Selected: Spectrum selected })
        {
            return plotted;
        }

        var (lowHz, highHz) = (selected.FrequenciesHz.Min(), selected.FrequenciesHz.Max());
        var curve = Enumerable.Range(0, CurvePoints).Select(step => lowHz * Math.Pow(highHz / lowHz, step / (CurvePoints - 1.0)));
        return plotted with { Fit = PlottedSpectrum.Of("", curve.Select(hertz => (hertz, fit.ImpedanceAt(hertz)))) };
    }

    private static IEnumerable<T> Thin<T>(T[] points) => points.Length <= MaxPlottedPoints
        ? points
        : Enumerable.Range(0, MaxPlottedPoints).Select(step => points[step * (points.Length - 1L) / (MaxPlottedPoints - 1)]);
}
