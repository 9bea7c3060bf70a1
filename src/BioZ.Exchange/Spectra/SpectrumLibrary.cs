using BioZ.Formats.Spectra;
using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Spectra;

/// <summary>What became of a file.</summary>
internal sealed record ImportedSession(
    string SessionId, int Spectra, int Points, SpectrumInterpretation Interpretation, IReadOnlyList<string> Warnings)
{
    public string Sentence() =>
        $"Stored {Spectra} {(Spectra == 1 ? "spectrum" : "spectra")}, {Points} points, as session {SessionId}.";
}

/// <summary>A small file for the user to save.</summary>
internal sealed record SavedFile(string Name, byte[] Bytes);

/// <summary>Spectra into sessions and out of them, for pages, routes and commands alike.</summary>
internal sealed class SpectrumLibrary(SessionStore sessions, AuditLog audit, TimeProvider time)
{
    private const int MaxFileNameLength = 255;
    private const string WhatIsNotKnown = "BioZ read no times, currents or temperatures from the file.";

    public static void RequireImporter(Actor actor) => actor.Require(Roles.Operator, "import a spectrum");

    /// <summary>Stores all of the file or none. The session's events say how it was read.</summary>
    public ImportedSession Import(Actor actor, string path, SpectrumFile file, SessionNotes notes)
    {
        RequireImporter(actor);
        var now = time.GetUtcNow().UtcDateTime;
        var header = new SessionHeader
        {
            Id = SessionHeader.NewId(now),
            StartedUtc = now,
            Operator = actor.Name,
            Notes = notes.Checked(),
            ImportedFrom = UserText.Required(Path.GetFileName(path), "The file's name", MaxFileNameLength),
            HasNoTimeAxis = true,
        };
        var tracks = new ImportedTracks(file.Spectra);
        var imported = new ImportedSession(
            header.Id, file.Spectra.Count, file.Spectra.Sum(spectrum => spectrum.Count), file.Interpretation,
            tracks.Rounding is { } rounding ? [.. file.Warnings, rounding] : file.Warnings);
        var reading = string.Join(". ", file.Interpretation.Describe());
        string[] remarks =
            [$"{reading}.", WhatIsNotKnown, .. imported.Warnings.Select(warning => SessionSpectra.WarningPrefix + warning)];
        var labels = file.Spectra.Index().Where(each => each.Item.Label != "")
            .Select(each => new SessionEvent(each.Index * ImportedTracks.MsPerRow, SessionEventKind.Mark, each.Item.Label));

        sessions.CreateWhole(actor, header, writer =>
        {
            writer.Commit(
                tracks.Blocks, [.. remarks.Select(text => new SessionEvent(0, SessionEventKind.Settings, text)), .. labels], []);
            audit.Append(new AuditEvent(actor, "spectrum.import", $"Imported {header.ImportedFrom}. {imported.Sentence()}")
            {
                Subject = header.Id,
                Details = new { file = header.ImportedFrom, imported.Spectra, imported.Points, reading, imported.Warnings },
            });
        });
        return imported;
    }

    public LoadedSpectrum Load(Actor actor, SpectrumAddress address)
    {
        using var session = sessions.Open(actor, address.SessionId);
        return session.Load(address);
    }

    /// <summary>Neither format has a place for quality flags, so they go into the file's name.</summary>
    /// <param name="ending"><c>csv</c> for impedance.py or <c>z</c> for ZView.</param>
    public SavedFile Export(Actor actor, LoadedSpectrum loaded, string ending)
    {
        actor.Require(Roles.Any, "export a spectrum");
        var format = SpectrumExport.FormatOf($"spectrum.{UserText.Required(ending, "The format", UserText.MaxNameLength)}");
        audit.Append(new AuditEvent(actor, "spectrum.export", $"Exported the spectrum {loaded.Name} as .{ending}.")
        {
            Subject = loaded.Address?.SessionId ?? "",
            Details = new { address = loaded.Address, points = loaded.Spectrum.Count, format },
        });
        var words = string.Join(' ', [loaded.Name, .. loaded.Flags])
            .Select(letter => char.IsLetterOrDigit(letter) ? letter : ' ');
        var stem = string.Join('-', string.Concat(words).Split(' ', StringSplitOptions.RemoveEmptyEntries).Prepend("spectrum"));
        return new SavedFile($"{stem}.{ending}", SpectrumExport.ToBytes(loaded.Spectrum, format));
    }
}
