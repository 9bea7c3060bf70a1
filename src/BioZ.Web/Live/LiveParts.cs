namespace BioZ.Web.Live;

/// <summary>Parts of the Live page that are sent only while on the viewer's screen. The script numbers them alike.</summary>
[Flags]
public enum LiveParts
{
    None = 0,
    Cards = 1,
    TimePlot = 2,
    Spectra = 4,
    Tables = 8,
    Measures = 16,
    All = Cards | TimePlot | Spectra | Tables | Measures,
}
