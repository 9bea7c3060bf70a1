namespace BioZ.Storage.Sessions;

/// <summary>One way to read an impedance as a real number. A baseband track has one value, whichever is asked for.</summary>
public enum TrackQuantity
{
    Resistance,
    Reactance,
    Magnitude,

    /// <summary>In degrees, from -180 to 180.</summary>
    Phase,
}

/// <summary>Derives quantities from stored values.</summary>
public static class TrackQuantities
{
    public static float Of(this TrackQuantity quantity, float resistanceOhms, float reactanceOhms) => quantity switch
    {
        TrackQuantity.Resistance => resistanceOhms,
        TrackQuantity.Reactance => reactanceOhms,
        TrackQuantity.Magnitude =>
            (float)Math.Sqrt(((double)resistanceOhms * resistanceOhms) + ((double)reactanceOhms * reactanceOhms)),
        _ => float.RadiansToDegrees(MathF.Atan2(reactanceOhms, resistanceOhms)),
    };
}
