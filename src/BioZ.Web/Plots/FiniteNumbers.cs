namespace BioZ.Web.Plots;

/// <summary>JSON has no NaN, so plots and routes carry null in its place.</summary>
internal static class FiniteNumbers
{
    public static double? OrNull(this double value) => double.IsFinite(value) ? value : null;
}
