namespace BioZ.Analysis;

/// <summary>From one time in a session up to, but without, another.</summary>
public readonly record struct Stretch(double FromS, double ToS)
{
    public double LengthS => ToS - FromS;

    public double At(double fraction) => FromS + (fraction * LengthS);

    public double FractionOf(double seconds) => (seconds - FromS) / LengthS;

    public bool Holds(double seconds) => FromS <= seconds && seconds <= ToS;
}
