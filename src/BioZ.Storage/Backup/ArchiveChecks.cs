using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using BioZ.Impedance;
using BioZ.Impedance.Calibration;
using BioZ.Storage.Sessions;
using BioZ.Storage.Sessions.Annotations;

namespace BioZ.Storage.Backup;

/// <summary>Reads an archive as untrusted input, and refuses what no BioZ would have written.</summary>
/// <remarks>JSON can leave out or null any field, whatever its type says here.</remarks>
internal static class ArchiveChecks
{
    private const int MaxTracks = 20_000;
    private const int MaxTones = 200_000;
    private const int MaxColumns = 1024;
    private const int MaxEvents = 1_000_000;
    private const int MaxTextLength = 100_000;
    private const int MaxCaptureSamples = 1_000_000;
    private const double MaxRows = 1e15;
    private const double MaxDurationS = 1e9;

    public static SessionReader Open(string path, out IReadOnlyList<SessionOrigin> origins)
    {
        var file = SessionFile.OpenUntrusted(path);
        try
        {
            var isSmall = file.Scalar($"""
                SELECT (SELECT COUNT(*) FROM Tracks) <= {MaxTracks} AND (SELECT COUNT(*) FROM Calibrations) <= {MaxTracks}
                   AND (SELECT COUNT(*) FROM Events) <= {MaxEvents}
                   AND (SELECT COUNT(*) FROM Captures) <= {SessionCapture.MaxPerSession}
                   AND (SELECT COUNT(*) FROM Origins) <= 100 AND (SELECT COUNT(*) FROM Header) <= 1
                   AND (SELECT TOTAL(octet_length(Json)) FROM (
                       SELECT Json FROM Tracks UNION ALL SELECT Json FROM Calibrations UNION ALL SELECT Json FROM Events
                       UNION ALL SELECT Json FROM Captures UNION ALL SELECT Json FROM Origins)) <= 256e6
                """) is 1L;
            Require(isSmall, "number of tracks, events or captures");
            Require(SessionFile.VersionOf(file) == 1 || file.Scalar($"""
                SELECT (SELECT COUNT(*) = 1 AND MIN(ChecksumVersion) IN (1, 2) FROM Integrity)
                   AND (SELECT COUNT(*) FROM CalibrationIds) <= {MaxTracks}
                   AND (SELECT COUNT(*) <= {SessionAnnotation.MaxPerSession} AND TOTAL(octet_length(Json)) <= 256e6
                        FROM Annotations)
                """) is 1L, "seal or its number of annotations");
            var archive = new SessionReader(file);
            origins = archive.Origins();
            Check(archive, origins);
            return archive;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public static IReadOnlyList<SessionAnnotation> Annotations(SessionReader archive)
    {
        var annotations = archive.Annotations();
        Require(
            annotations.All(each => Enum.IsDefined(each.Kind) && each.Key?.Length is > 0 and <= SessionAnnotation.MaxKeyLength
                && each.Author?.Length <= UserText.MaxLineLength && each.TimeUtc.Kind == DateTimeKind.Utc
                && each.Json?.Length <= SessionAnnotation.MaxJsonLength && IsJson(each.Json))
            && annotations.GroupBy(each => (each.Kind, each.Key))
                .All(revisions => revisions.Select(each => each.Revision).SequenceEqual(Enumerable.Range(1, revisions.Count()))),
            "annotations");
        return annotations;
    }

    /// <param name="checksum">As worked out from what the archive holds, like <paramref name="content"/>.</param>
    public static void RequireUnchanged(SessionReader archive, SessionOrigin origin, string checksum, string content)
    {
        var problem = checksum != origin.Checksum ? "values, notes or events do not match its checksum"
            : archive.FormatVersion == 1
                ? HasLoggedSubject(archive.Header, archive.Origins()) ? null : "subject code is not the one in its audit entries"
            : SessionChecksum.SealOf(archive, content) != archive.Texts("SELECT Seal FROM Integrity").First()
                ? "notes, events, settings or audit entries do not match its seal"
            : null;
        if (problem is not null)
        {
            throw new InvalidDataException($"The archive's {problem}. Archive the session again.");
        }
    }

    public static IEnumerable<Block> Blocks(SessionReader archive, Track track)
    {
        var (endRow, latestS) = (0L, 0.0);
        foreach (var block in archive.Blocks(track))
        {
            Require(
                block.RowCount > 0 && block.FirstRow >= endRow && block.FirstRow <= Math.Min(MaxRows, MaxDurationS * track.RateHz)
                && (block.Conditions.Corrections.Length == 0 || block.Conditions.Corrections.Length == track.Tones.Count),
                $"rows of track {track.Id}");
            foreach (var stampS in block.StampsS)
            {
                Require(block.FirstRow == endRow && stampS >= latestS && stampS <= MaxDurationS, $"times of track {track.Id}");
                latestS = stampS;
            }

            endRow = block.EndRow;
            yield return block;
        }
    }

    public static IEnumerable<(string Json, float[] Volts)> Captures(SessionReader archive) =>
        archive.Texts("SELECT Json FROM Captures ORDER BY Id").Select((json, index) =>
        {
            var (capture, volts) = (StoredJson.Read<SessionCapture>(json), archive.CaptureVolts(index));
            Require(
                volts.Length is > 1 and <= MaxCaptureSamples && volts.All(float.IsFinite) && IsTime(capture.TimeMs)
                && IsRate(capture.SampleRateHz) && IsRate(capture.RangeV) && AreTexts(capture.Module, capture.Author),
                "raw samples");
            return (json, volts);
        });

    private static void Check(SessionReader archive, IReadOnlyList<SessionOrigin> origins)
    {
        if (origins.Count == 0)
        {
            throw new InvalidDataException(
                "The file is a session's working file, not an archive. Make one with 'bioz sessions archive'.");
        }

        Require(origins.All(origin => origin.State is SessionState.Complete or SessionState.Interrupted
            && AreTexts(origin.ArchivedBy, origin.Checksum, origin.AuditProblem ?? "") && IsSound(origin.Ending)
            && origin.AuditEntries?.All(entry => entry is not null
                && AreTexts(entry.Actor, entry.Action, entry.Subject, entry.Summary, entry.Hash)
                && entry.Details is not null) == true),
            "account of its origin");

        var header = archive.Header;
        Require(
            SessionFiles.IsId(header.Id) && SessionFiles.IsId(header.RecomputedFrom ?? "0")
                && SessionFiles.IsId(header.RunId ?? "0"), "id");
        Require(
            header.StartedUtc is { Kind: DateTimeKind.Utc, Year: >= 1900 and < 9000 }
                && header.Operator.Length <= UserText.MaxLineLength
            && AreTexts(header.SoftwareVersion, header.ImportedFrom ?? "") && header.Modules.Count <= MaxTracks
            && header.Modules.All(module => module is not null && AreTexts(
                module.Id, module.Identity, module.Name, module.Site, module.Address, module.ClockState, module.Grandmaster)),
            "header");
        header.Notes.Checked();

        Require(archive.Events().All(each => IsTime(each.TimeMs) && IsTime(each.DurationMs) && Enum.IsDefined(each.Kind)
            && AreTexts(each.Text, each.Module ?? "", each.Author ?? "") && IsSound(each.Ending)), "events");

        var calibrations = archive.Calibrations();
        var ids = calibrations.Select(calibration => calibration.Id).ToHashSet();
        Require(
            ids.Count == calibrations.Count && ids.All(id => id is > int.MinValue and < int.MaxValue)
            && calibrations.All(each => IsWhole(each.ReadResult())),
            "calibrations");

        var tracks = archive.Tracks;
        Require(
            tracks.DistinctBy(track => track.Id).Count() == tracks.Count
                && tracks.All(track => track.HasTimes == tracks[0].HasTimes)
                && tracks.Sum(track => (long)track.Tones.Count + (track.DeclaredColumns?.Length ?? 0)) <= MaxTones
            && tracks.All(
                track => Enum.IsDefined(track.Kind) && IsRate(track.RateHz) && AreTexts(track.Module, track.Signal, track.Unit)
                && (track.Kind == TrackKind.Baseband) == (track.Tones.Count == 0)
                && HasSoundAxis(track) && HasSoundColumns(track) && AreTexts(track.Site ?? "", track.SourceSite ?? "")
                && (archive.ChecksumVersion > 1 || FitsFormat1(track))
                && (track.CalibrationId is not { } id || ids.Contains(id))
                && track.Tones.All(tone => tone is not null && IsRate(tone.FrequencyHz) && AreTexts(tone.SourceModule))),
            "tracks");
    }

    private static bool HasSoundAxis(Track track) => Enum.IsDefined(track.Axis)
        && (track.OffsetS == 0 || (track.Axis == TrackAxis.Regular && track.OffsetS > 0 && track.OffsetS < 1 / track.RateHz))
        && (track.Clock is not { } clock || (AreTexts(clock.Name) && double.IsFinite(clock.OffsetS)
            && Math.Abs(clock.DriftPpm) < 1e6 && clock.UncertaintyS is null or (>= 0 and <= MaxDurationS)));

    // Its checksum does not cover what format 2 added to a track, so that could be slipped in unseen.
    private static bool FitsFormat1(Track track) =>
        track is { Axis: not TrackAxis.Stamped, OffsetS: 0, Clock: null, Site: null, SourceSite: null, DeclaredColumns: null };

    private static bool HasSoundColumns(Track track) => track.DeclaredColumns is not { } columns
        || (track.Kind == TrackKind.Baseband && columns.Length is > 0 and <= MaxColumns && columns.All(column =>
            column is { Type: TrackColumnType.Real or TrackColumnType.WholeNumber } && AreTexts(column.Name, column.Unit)));

    // Format 1 has no seal, but the audit entry of the session's start, which came along, names the subject.
    private static bool HasLoggedSubject(SessionHeader header, IReadOnlyList<SessionOrigin> origins) => origins
        .SelectMany(origin => origin.AuditEntries).Where(entry => entry.Action == "session.start" && entry.Subject == header.Id)
        .All(
            entry => StoredJson.Read<StartDetails>(entry.Details).SubjectCode is not { } code
                || code == header.Notes.SubjectCode);

    private static bool IsJson(string text)
    {
        try
        {
            JsonElement.Parse(text);
            return true;
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private static bool IsWhole(CalibrationResult result) =>
        result is { Curve: { RangesV.Count: > 0, Points.Count: > 0 } curve, Checks: not null, Resolution: not null }
        && curve.Points.All(point => point?.RangeGains?.Count == curve.RangesV.Count)
        && result.Checks.All(check => check is not null) && result.Resolution.All(check => check is not null);

    private static bool IsSound(Ending? ending) =>
        ending is null || (ending.IsWhole && ending.Actor.Length <= UserText.MaxLineLength && AreTexts(ending.Reason));

    private static bool IsTime(double ms) => ms is >= 0 and <= 1000 * MaxDurationS;

    private static bool IsRate(double value) => value is >= 1e-9 and <= 1e12;

    private static bool AreTexts(params string?[] texts) => texts.All(text => text?.Length <= MaxTextLength);

    private static void Require([DoesNotReturnIf(false)] bool isSound, string part)
    {
        if (!isSound)
        {
            throw new InvalidDataException(
                $"The archive is refused for its {part}, which BioZ would not have written. Archive the session again.");
        }
    }

    private sealed record StartDetails(string? SubjectCode);
}
