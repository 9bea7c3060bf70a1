using System.Numerics;
using BioZ.Impedance.Fitting;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Live;

/// <summary>One number from a row of a track; NaN where it has none.</summary>
public delegate double RowValue(ReadOnlySpan<float> row);

/// <summary>What the time plot can show of an impedance track.</summary>
/// <param name="Reader">Given the track and a tone's index. Each is for one strip, since a fit remembers the last one.</param>
public sealed record LiveQuantity(string Name, string Unit, bool IsOfOneTone, Func<Track, int, RowValue> Reader)
{
    public static IReadOnlyList<LiveQuantity> All { get; } =
    [
        OfTone("|Z|", "Ω", ohms => ohms.Magnitude),
        OfTone("Phase", "°", ohms => double.RadiansToDegrees(ohms.Phase)),
        OfTone("Resistance", "Ω", ohms => ohms.Real),
        OfTone("Reactance", "Ω", ohms => ohms.Imaginary),
        OfCole("Cole R0", "Ω", fit => fit.R0Ohms),
        OfCole("Cole R∞", "Ω", fit => fit.RinfOhms),
        OfCole("Cole τ", "µs", fit => 1e6 * fit.TauS),
        OfCole("Cole α", "", fit => fit.Alpha),
    ];

    private static LiveQuantity OfTone(string name, string unit, Func<Complex, double> value) =>
        new(name, unit, IsOfOneTone: true, (_, tone) => row => value(new Complex(row[2 * tone], row[(2 * tone) + 1])));

    private static LiveQuantity OfCole(string name, string unit, Func<ColeFit, double> value) =>
        new(name, unit, IsOfOneTone: false, (track, _) => ColeReader(track, value));

    private static RowValue ColeReader(Track track, Func<ColeFit, double> value)
    {
        var ohms = new Complex[track.Tones.Count];
        var fitter = ohms.Length < ColeFitter.MinTones ? null : new ColeFitter([.. track.Tones.Select(tone => tone.FrequencyHz)]);
        return row =>
        {
            for (var tone = 0; tone < ohms.Length; tone++)
            {
                ohms[tone] = new Complex(row[2 * tone], row[(2 * tone) + 1]);
            }

            return fitter is not null && fitter.TryFit(ohms, out var fit) && fit.IsDetermined ? value(fit) : double.NaN;
        };
    }
}
