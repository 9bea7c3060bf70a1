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

    private static TrackChoice ChoiceOf(SessionReader session, Track track, string? source)
    {
        string NameOf(string id) =>
            session.Header.Modules.FirstOrDefault(module => module.Id == id)?.Name is { Length: > 0 } name ? name : id;
        var siblings = session.Tracks.Where(each => each.Module == track.Module && each.Kind == track.Kind).ToList();
        var settings = siblings.FindAll(each => each.Channel == track.Channel);
        return new TrackChoice(track.Id, string.Concat(
            !track.HasTimes ? "File" : NameOf(track.Module),
            settings.Count < siblings.Count ? $" channel {track.Channel}" : "",
            source is null ? "" : $" transfer from {NameOf(source)}",
            track.ScanStep is { } step ? $", pattern {step + 1} ({track.Electrodes})"
                : settings.Count > 1 ? $", tone set {settings.IndexOf(track) + 1}" : ""))
        {
            Source = source,
        };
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
        var sources = track.TonesBySource().ToList();
        var (source, tones) = sources.Find(each => each.Source == (address.Source ?? each.Source));
        if (tones is null)
        {
            throw new InvalidRequestException(sources[0].Source is null
                ? $"Track {track.Id} is not of transfer impedance. Leave the source out."
                : $"Track {track.Id} has no such source. Choose from {string.Join(", ", sources.Select(each => each.Source))}.");
        }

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
        var name = $"{subject} {ChoiceOf(session, track, source).Title}, {fromS:0.###}–{toS:0.###} s";
        var measured = tones.FindAll(tone => Complex.IsFinite(ohms[tone]));
        var quality = TransferPhases.Degrees(session, track, fromRow, toRow, rows.Quality)
            .Where((_, tone) => tones.Contains(tone))
            .Aggregate(rows.Quality, (flags, degrees) => flags | TransferPhases.FlagOf(degrees));
        var change = new Steadiness(session, track, fromRow, toRow).Largest;
        var spectrum = new Spectrum(measured.Select(tone => track.Tones[tone].FrequencyHz), measured.Select(tone => ohms[tone]));
        return new LoadedSpectrum(name, spectrum)
        {
            Address = new SpectrumAddress(session.Header.Id, null, track.Id, fromS, toS) { Source = source },
            Tracks = [.. tracks.SelectMany(each => each.TonesBySource(), (each, pair) => ChoiceOf(session, each, pair.Source))],
            Flags = [.. (quality & ~FrameQuality.Unusable).Words(), .. change is null ? [] : (string[])["not-steady"]],
            Remark = $"mean of {rows.UsableRows:N0} {track.RowWord(rows.UsableRows)}"
                + (leftOut > 0 ? $"; {leftOut:N0} unusable or missing left out" : "")
                + (measured.Count < tones.Count ? $"; frequencies without a value: {tones.Count - measured.Count}" : "")
                + (change is null ? "" : $"; {change}, which a fit's standard errors leave out"),
        };
    }
}
