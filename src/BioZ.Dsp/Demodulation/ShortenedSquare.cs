namespace BioZ.Dsp.Demodulation;

/// <summary>
/// A square wave of height 1 that rests at zero for some degrees either side of each crossing, or a weighted sum of such waves.
/// Like a sine, it is positive in the first half of its period.
/// </summary>
public sealed class ShortenedSquare
{
    private readonly (double RestTurns, double Weight)[] _parts;

    /// <param name="restDegrees">From 0 to under 90. 30 removes the third harmonic, and 18 the fifth.</param>
    public ShortenedSquare(double restDegrees)
        : this([(restDegrees, 1)])
    {
    }

    private ShortenedSquare(IEnumerable<(double RestDegrees, double Weight)> parts)
    {
        _parts = [.. parts.Select(part => (part.RestDegrees / 360, part.Weight)).Order()];
        if (_parts.Length == 0 || !_parts.All(part => part.RestTurns is >= 0 and < 0.25 && double.IsFinite(part.Weight)))
        {
            throw new ArgumentOutOfRangeException(nameof(parts), "Give finite weights, and rests from 0 to under 90 degrees.");
        }

        // In the first quarter period each part adds its weight to the level, where its rest ends.
        var level = 0.0;
        for (var part = 0; part < _parts.Length; part++)
        {
            level += _parts[part].Weight;
            var turns = (part + 1 < _parts.Length ? _parts[part + 1].RestTurns : 0.25) - _parts[part].RestTurns;
            Peak = turns > 0 ? Math.Max(Peak, Math.Abs(level)) : Peak;
        }
    }

    public static ShortenedSquare Square { get; } = new(0);

    public double Peak { get; }

    public static ShortenedSquare Sum(params IEnumerable<(double RestDegrees, double Weight)> parts) => new(parts);

    /// <summary>The signed amplitude of <c>sin(n x)</c> in the wave.</summary>
    public double Harmonic(int n) =>
        n % 2 == 0 ? 0 : _parts.Sum(part => part.Weight * double.CosPi(2 * n * part.RestTurns)) * 4 / (Math.PI * n);

    /// <summary>The level at a phase, a turn being one period.</summary>
    public double At(double turns)
    {
        var fromCrossing = Math.Abs(Math.IEEERemainder(turns, 0.5));
        var level = 0.0;
        foreach (var (restTurns, weight) in _parts)
        {
            level += fromCrossing > restTurns ? weight : 0;
        }

        return turns - Math.Floor(turns) < 0.5 ? level : -level;
    }

    /// <summary>The mean level between two phases.</summary>
    internal double MeanOver(double fromTurns, double toTurns) =>
        (Integral(toTurns) - Integral(fromTurns)) / (toTurns - fromTurns);

    private double Integral(double turns)
    {
        var folded = Math.Abs(Math.IEEERemainder(turns, 1));
        return _parts.Sum(part => part.Weight * (Math.Clamp(folded, part.RestTurns, 0.5 - part.RestTurns) - part.RestTurns));
    }
}
