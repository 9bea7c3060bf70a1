using BioZ.Storage.Sessions;

namespace BioZ.Web.Scans;

/// <summary>Sorts values into the shades of the matrix.</summary>
/// <param name="IsLogarithmic">For magnitudes, which fall by decades away from the driven pair.</param>
internal sealed record ScanScale(double Least, double Greatest, bool IsLogarithmic)
{
    public const int Shades = 8;

    /// <summary>Over the usable values, so that a flagged one cannot squeeze the rest. Null without any.</summary>
    public static ScanScale? Of(IEnumerable<ScanCell> cells, int tone, TrackQuantity quantity)
    {
        var values = cells.Where(cell => cell.IsUsable).Select(cell => cell.ValueOf(tone, quantity))
            .Where(double.IsFinite).ToList();
        return values is [] ? null : new(values.Min(), values.Max(), quantity == TrackQuantity.Magnitude && values.Min() > 0);
    }

    /// <summary>From 0.</summary>
    public int ShadeOf(double value) => Greatest > Least
        ? (int)Math.Clamp(Shades * (Along(value) - Along(Least)) / (Along(Greatest) - Along(Least)), 0, Shades - 1)
        : 0;

    /// <summary>Where a shade begins.</summary>
    public double EdgeOf(int shade) => double.Lerp(Along(Least), Along(Greatest), (double)shade / Shades) is var along
        && IsLogarithmic ? Math.Exp(along) : along;

    private double Along(double value) => IsLogarithmic ? Math.Log(value) : value;
}
