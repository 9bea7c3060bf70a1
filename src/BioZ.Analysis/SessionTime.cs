using System.Globalization;

namespace BioZ.Analysis;

/// <summary>Times since a session's start.</summary>
internal static class SessionTime
{
    // A place that is meant to be a whole number can come out a hair off it.
    private const double RoundingSlack = 1e-4;

    private static readonly double[] ClockStepsS =
        [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200];

    /// <summary>Such as <c>2:03.456</c> or <c>26:00:00</c>, with the decimals that the resolution needs.</summary>
    public static string Text(double seconds, double resolutionS = 0.001)
    {
        var decimals = Math.Clamp((int)Math.Ceiling(-Math.Log10(resolutionS) - 1e-9), 0, 9);
        var rounded = Math.Round((decimal)seconds, decimals);
        var (hours, minutes) = ((long)(rounded / 3600), (long)(rounded / 60) % 60);
        var rest = (rounded % 60).ToString($"00.{new string('0', decimals)}", CultureInfo.InvariantCulture);
        return hours > 0 ? $"{hours}:{minutes:00}:{rest}" : $"{minutes}:{rest}";
    }

    /// <summary>About eight round times within the range.</summary>
    public static (double[] TimesS, string[] Texts) Ticks(double fromS, double toS)
    {
        var leastS = (toS - fromS) / 9;
        var unit = leastS > ClockStepsS[^1] ? 86_400 : 1;
        var decade = unit * Math.Pow(10, Math.Floor(Math.Log10(leastS / unit)));
        double[] steps = leastS >= 1 && unit == 1 ? ClockStepsS : [decade, 2 * decade, 5 * decade, 10 * decade];
        var stepS = steps.First(step => step >= leastS);
        double[] times =
            [.. Enumerable.Range(0, 11).Select(tick => (Math.Ceiling(fromS / stepS) + tick) * stepS).Where(time => time <= toS)];
        return (times, [.. times.Select(time => Text(time, stepS))]);
    }

    /// <summary>Without a time axis, spectrum <c>n</c> reaches from <c>n - 1</c> to <c>n</c>.</summary>
    /// <param name="isEnd">The place ends a range, and is not in it.</param>
    public static long SpectrumAt(double place, bool isEnd = false) =>
        isEnd ? (long)Math.Ceiling(place - RoundingSlack) : 1 + (long)Math.Floor(place + RoundingSlack);
}
