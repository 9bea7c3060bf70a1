using BioZ.Impedance.Calibration;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Reports.Sections;

/// <summary>The calibrations that the values rest on: their age at the time, and their standing today.</summary>
internal static class CalibrationSection
{
    private const int MaxInFull = 4;

    public static IEnumerable<CalibrationRecord> Used(ReportSource source) =>
        source.Slice.Session.Calibrations().Where(used => source.Tracks.Any(each => each.Track.CalibrationId == used.Id));

    public static IEnumerable<ReportPart> Parts(ReportSource source)
    {
        var without = source.Tracks.Select(each => each.Track)
            .Where(track => track.Kind != TrackKind.Baseband && track.CalibrationId is null).ToList();
        var calibrations = Used(source).ToList();
        yield return new Heading("Calibration");
        if (without.Count > 0 || calibrations.Count == 0)
        {
            yield return new Paragraph(
                $"BioZ applied no calibration{(calibrations.Count == 0 ? "" : $" to: {Names(source, without)}")}.");
        }

        if (calibrations.Count > MaxInFull)
        {
            yield return new Table(
                ["No.", "Input", "Made", "Verified on", "Standing now"],
                calibrations.ConvertAll(used => new[]
                {
                    $"{used.Id}", $"{used.SerialNumber}, {used.Channel}", $"{used.CreatedUtc:yyyy-MM-dd} UTC by {used.Person}",
                    Verified(used.ReadResult())?.Split(" (allowed")[0] ?? "", Standing(source.Job.Current(used)),
                }));
            yield break;
        }

        foreach (var used in calibrations)
        {
            var (result, age) = (used.ReadResult(), source.Header.StartedUtc - used.CreatedUtc);
            yield return new Heading(
                $"Calibration {used.Id}: {used.SerialNumber}, input {used.Channel}{(used.IsVirtual ? " (virtual)" : "")}",
                IsMinor: true);
            yield return new Facts(
                ("Made", $"{Words.Utc(used.CreatedUtc)} by {used.Person}"),
                ("Module then", $"{Words.Fixed(used.TemperatureC, 1)} °C, firmware {used.Firmware}"),
                ("Age", $"Made {Words.Duration(TimeSpan.FromSeconds(Math.Round(Math.Abs(age.TotalSeconds))))} "
                    + $"{(age < TimeSpan.Zero ? "after" : "before")} the session began"),
                ("Fitted on", result.Standards),
                ("Verified on", Verified(result)),
                ("Standing now", Standing(source.Job.Current(used))));
        }
    }

    private static string Names(ReportSource source, List<Track> tracks) =>
        Words.Shortened(string.Join("; ", tracks.Select(source.NameOf).Distinct()));

    private static string? Verified(CalibrationResult result) => result.Checks.Count == 0
        ? null
        : $"{result.VerifiedOn}: within {Words.Fixed(result.Checks.Max(check => Math.Abs(check.ErrorPercent())), 3)} % and "
            + $"{Words.Fixed(result.Checks.Max(check => Math.Abs(check.ErrorDeg())), 3)}° "
            + $"(allowed: {CalibrationCheck.TolerancePercent} % and {CalibrationCheck.ToleranceDeg}°)";

    private static string Standing(CalibrationRecord? now) => now?.Status switch
    {
        null => "Not known: it was made on another installation",
        CalibrationStatus.Usable => "Passed, and not retired",
        CalibrationStatus.AwaitingApproval => "Awaiting approval",
        CalibrationStatus.RetiredAsWrong => "Retired as wrong",
        var status => $"{status}",
    }
        + (now?.DecidedUtc is { } decided ? $" by {now.DecidedBy} on {Words.Utc(decided)}" : "")
        + (string.IsNullOrEmpty(now?.DecisionReason) ? "" : $": {now.DecisionReason}");
}
