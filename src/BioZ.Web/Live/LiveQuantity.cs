using BioZ.Acquisition.Live;
using BioZ.Analysis.Cole;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Live;

/// <summary>One number from a row of a track; NaN where it has none.</summary>
public delegate double RowValue(long row, ReadOnlySpan<float> values);

/// <summary>What the time plot can show of an impedance track.</summary>
/// <param name="Reader">Given the track and a tone's index.</param>
public sealed record LiveQuantity(string Name, string Unit, bool IsOfOneTone, Func<LiveTrack, int, RowValue> Reader)
{
    public static IReadOnlyList<LiveQuantity> All { get; } =
    [
        OfTone("|Z|", "Ω", TrackQuantity.Magnitude),
        OfTone("Phase", "°", TrackQuantity.Phase),
        OfTone("Resistance", "Ω", TrackQuantity.Resistance),
        OfTone("Reactance", "Ω", TrackQuantity.Reactance),
        OfCole(ColeParameter.R0),
        OfCole(ColeParameter.Rinf),
        OfCole(ColeParameter.Tau, "µs", 1e6),
        OfCole(ColeParameter.Alpha),
    ];

    private static LiveQuantity OfTone(string name, string unit, TrackQuantity quantity) =>
        new(name, unit, IsOfOneTone: true, (_, tone) => (_, values) => quantity.Of(values[2 * tone], values[(2 * tone) + 1]));

    private static LiveQuantity OfCole(ColeParameter parameter, string? unit = null, double scale = 1) =>
        new($"Cole {parameter.Symbol}", unit ?? parameter.Unit, IsOfOneTone: false, (live, _) =>
        {
            var fits = LiveColeFits.Of(live);
            return (row, values) => fits.At(row, values) is { } fit ? scale * parameter.Of(fit) : double.NaN;
        });
}
