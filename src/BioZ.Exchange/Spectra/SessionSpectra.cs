using System.Numerics;
using BioZ.Analysis;
using BioZ.Analysis.Cole;
using BioZ.Impedance;
using BioZ.Impedance.Spectra;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Spectra;

/// <summary>Takes spectra out of a session.</summary>
internal static class SessionSpectra
{
    public const string WarningPrefix = "Warning: ";

    public static LoadedSpectrum Load(this SessionReader session, SpectrumAddress address)
    {
        if (session.Tracks.All(track => track.Kind == TrackKind.Baseband))
        {
            throw new InvalidRequestException($"Session {session.Header.Id} has no impedances. Choose another.");
        }

        return (!session.HasTimes(), address) switch
        {
            (true, { TrackId: null, FromS: null, ToS: null }) => Imported(session, address.Number ?? 1),
            (true, _) => throw new InvalidRequestException("An imported file has no times. Choose its spectrum by number."),
            (false, { Number: null }) => Averaged(session, address),
            _ => throw new InvalidRequestException("A measured session has no numbered spectra. Choose a track and a time."),
        };
    }

    public static TrackChoice ChoiceOf(this SessionReader session, Track track)
    {
        var name = session.Header.Modules.FirstOrDefault(module => module.Id == track.Module)?.Name;
        var siblings = session.Tracks.Where(each => each.Module == track.Module && each.Kind == track.Kind).ToList();
        var settings = siblings.FindAll(each => each.Channel == track.Channel);
        return new TrackChoice(track.Id, string.Concat(
            !track.HasTimes ? "File" : string.IsNullOrEmpty(name) ? track.Module : name,
            settings.Count < siblings.Count ? $" channel {track.Channel}" : "",
            track.Kind == TrackKind.Transfer ? " transfer" : "",
            track.ScanStep is { } step ? $", pattern {step + 1} ({track.Electrodes})"
                : settings.Count > 1 ? $", tone set {settings.IndexOf(track) + 1}" : ""));
    }

    private static LoadedSpectrum Imported(SessionReader session, int number)
    {
        var count = (int)session.Tracks.Max(session.EndRow);
        var block = session.Tracks.Where(track => track.Kind != TrackKind.Baseband)
            .SelectMany(track => session.Blocks(track, number - 1L, number)).FirstOrDefault()
            ?? throw new InvalidRequestException($"There is no spectrum {number}: choose from 1 to {count}.");
        var row = block.Values.Slice((int)(number - 1 - block.FirstRow) * block.Track.Width, block.Track.Width).ToArray();
        var atMs = (number - 1) * ImportedTracks.MsPerRow;
        var label = session.Events(atMs, atMs).FirstOrDefault(each => each is { Kind: SessionEventKind.Mark, Author: null });
        var ohms = row.Chunk(2).Select(pair => ImportedTracks.Widen(pair[0], pair[1])).ToList();
        var spectrum = ohms.TrueForAll(Complex.IsFinite)
            ? new Spectrum(block.Track.Tones.Select(tone => tone.FrequencyHz), ohms, label?.Text ?? "")
            : throw new InvalidDataException(
                $"Spectrum {number} of session {session.Header.Id} is damaged. Import the file again.");
        return LoadedSpectrum.OfFile(session.Header.ImportedFrom ?? session.Header.Id, spectrum, number, count) with
        {
            Address = new SpectrumAddress(session.Header.Id, number),
            Warnings = [.. session.Events(0, 0).Where(each => each.Kind == SessionEventKind.Settings).Select(each => each.Text)
                .Where(text => text.StartsWith(WarningPrefix, StringComparison.Ordinal))
                .Select(text => text[WarningPrefix.Length..])],
        };
    }

    private static LoadedSpectrum Averaged(SessionReader session, SpectrumAddress address)
    {
        var tracks = session.Tracks.Where(each => each.Kind != TrackKind.Baseband).ToList();
        var track = tracks.Find(each => each.Id == (address.TrackId ?? each.Id)) ?? throw new InvalidRequestException(
            $"Track {address.TrackId} has no impedances. Choose another, such as {tracks[0].Id}.");
        var (fromS, toS) = (address.FromS ?? 0, address.ToS ?? double.MaxValue);
        var (fromRow, toRow) = fromS < toS
            ? session.RowsBetween(track, fromS, toS)
            : throw new InvalidRequestException("The range must end after it starts. Correct its times.");
        var (ohms, rows) = session.Mean(track, fromRow, toRow);
        if (rows.UsableRows == 0)
        {
            throw new InvalidRequestException(rows.StoredRows == 0
                ? $"That range has no frames; the track ends at {session.EndS(track):0.###} s. Choose another."
                : $"No frame of this range is usable ({string.Join(", ", rows.Quality.Words())}). Choose another range.");
        }

        (fromS, toS) = (session.TimeS(track, fromRow), session.TimeS(track, toRow));
        var leftOut = toRow - fromRow - rows.UsableRows;
        var subject = session.Header.Notes.SubjectCode is { Length: > 0 } code ? code : session.Header.Id;
        var name = $"{subject} {session.ChoiceOf(track).Title}, {fromS:0.###}–{toS:0.###} s";
        var points = track.Tones.Zip(ohms).Where(point => Complex.IsFinite(point.Second)).ToList();
        var quality = TransferPhases.Degrees(session, track, fromRow, toRow, rows.Quality)
            .Aggregate(rows.Quality, (flags, degrees) => flags | TransferPhases.FlagOf(degrees));
        var change = new Steadiness(session, track, fromRow, toRow).Largest;
        var spectrum = new Spectrum(points.Select(point => point.First.FrequencyHz), points.Select(point => point.Second));
        return new LoadedSpectrum(name, spectrum)
        {
            Address = new SpectrumAddress(session.Header.Id, null, track.Id, fromS, toS),
            Tracks = [.. tracks.Select(session.ChoiceOf)],
            Flags = [.. (quality & ~FrameQuality.Unusable).Words(), .. change is null ? [] : (string[])["not-steady"]],
            Remark = $"mean of {rows.UsableRows:N0} {track.RowWord(rows.UsableRows)}"
                + (leftOut > 0 ? $"; {leftOut:N0} unusable or missing left out" : "")
                + (points.Count < ohms.Length ? $"; frequencies without a value: {ohms.Length - points.Count}" : "")
                + (change is null ? "" : $"; {change}, which a fit's standard errors leave out"),
        };
    }
}
