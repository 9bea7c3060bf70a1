using System.Globalization;
using BioZ.Formats.Tables;

namespace BioZ.Formats.Signals;

/// <summary>Collects a table's times, written as numbers, as <c>[h:]m:s</c>, or as ISO dates with a time.</summary>
internal sealed class TimeColumn(int column, double secondsPerUnit)
{
    private const double DayS = 86_400;

    // Unix time in seconds stays below this for three thousand years; in milliseconds it has been above it since 1973.
    private const double LatestStartS = 1e11;

    private DateTimeOffset? _start;
    private double _daysS;

    public int Column => column;

    public List<double> TimesS { get; } = [];

    /// <summary>The first row's date and time as it is written, where the column has dates.</summary>
    public DateTime? Start => _start?.DateTime;

    /// <summary>The longest step from one row to the next, and the line or row of the table at which it ends.</summary>
    public (double LengthS, int Line) LongestStep { get; private set; }

    /// <returns>False if the row has no time.</returns>
    public bool TryAdd(TableReader table)
    {
        var stated = table.TryNumber(column, out var number) ? number * secondsPerUnit : ClockS(table[column].Trim("'[]"));
        if (stated is not { } timeS)
        {
            return false;
        }

        if (TimesS.Count == 0 && timeS > LatestStartS)
        {
            throw table.Problem("the time is too large for its unit; name the true one in the heading, as in 'timestamp_ms'.");
        }

        if (TimesS.Count > 0 && timeS < TimesS[^1])
        {
            throw table.Problem("the time runs backwards; sort the rows by time, and keep one recording in a file.");
        }

        if (TimesS.Count > 0 && timeS - TimesS[^1] > LongestStep.LengthS)
        {
            LongestStep = (timeS - TimesS[^1], table.Line);
        }

        TimesS.Add(Math.Abs(timeS) < 1e20 ? timeS : throw table.Problem("the time is out of range; correct or remove that row."));
        return true;
    }

    private double? ClockS(ReadOnlySpan<char> cell)
    {
        var text = cell.ToString().Replace(',', '.');
        if (text is [_, _, _, _, '-', ..]
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var moment))
        {
            _start ??= moment;
            return (moment - _start.Value).TotalSeconds;
        }

        var (seconds, parts) = (0.0, text.Split(':'));
        foreach (var part in parts)
        {
            var isNumber = double.TryParse(part, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var value);
            seconds = isNumber ? (60 * seconds) + value : double.NaN;
        }

        // A time of day starts again at midnight.
        _daysS += parts.Length == 3 && TimesS.Count > 0 && seconds + _daysS < TimesS[^1] - (DayS / 2) ? DayS : 0;
        return parts.Length is 2 or 3 && double.IsFinite(seconds) ? seconds + _daysS : null;
    }
}
