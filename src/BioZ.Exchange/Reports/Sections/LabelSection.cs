using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Reports.Sections;

/// <summary>What a reader must know before trusting any number, at the top of the first page.</summary>
internal static class LabelSection
{
    public static IEnumerable<ReportPart> Parts(ReportSource source)
    {
        var (header, job) = (source.Header, source.Job);
        bool Has(FrameQuality flag) => source.Tracks.Any(track => track.FramesWith(flag) > 0);
        Callout? When(bool applies, string title, string text) => applies ? new Callout(title, text) : null;
        return new[]
        {
            new Callout("Research use only", "BioZ is not a medical device. Do not use this for diagnosis or treatment.", false),
            When(header.IsBenchSample, "Bench sample, no person connected",
                $"{header.Operator} confirmed this before a bench meter, which is not patient-rated, measured the sample."),
            When(Has(FrameQuality.Overload), "Overload", "The meter was overloaded at some points, which have no value."),
            When(header.IsVirtual() || Has(FrameQuality.Virtual), "Virtual",
                "Software modules made these data. They are not measurements."),
            When(header.IsUncalibrated || Has(FrameQuality.Uncalibrated), "Uncalibrated",
                "Values were taken without a valid calibration, so their accuracy is not known."),
            When(header.IsUnsynchronised || Has(FrameQuality.Unsynchronised), "Unsynchronised",
                "The modules did not share one clock throughout. Do not compare timing between them."),
            When(Has(FrameQuality.PhaseUncertain), "Phase withheld",
                "At some tones, the modules' clocks were not close enough to give the phase of a transfer impedance."),
            When(Has(FrameQuality.OutsideTemperature), "Outside the calibrated temperature",
                "A module was warmer or colder than its calibrations cover, so its accuracy at that time is not known."),
            When(job.Record.State == SessionState.Interrupted, "Interrupted",
                "The recording was cut off. All that had been stored by then is here."),
            When(job.Record.EndedEarly, "Ended early", job.Record.Ending?.Reason ?? ""),
            When(job.Record.State == SessionState.Recording, "Still recording",
                "The session was growing when this report was made. Its values and checksum will change."),
            When(header.RecomputedFrom is not null, "Recomputed",
                $"These are the readings of session {header.RecomputedFrom}, under other calibrations."),
            When(header.ImportedFrom is not null, "Imported",
                $"Read from the file {header.ImportedFrom}. BioZ did not measure it, and cannot vouch for it."),
            When(!source.Slice.HasTimes, "No time axis", "When and with what current the spectra were measured is not known."),
            When(job.Record.IsFromArchive, "From an archive",
                "Another installation recorded this. Its audit entries and calibrations cannot be verified here."),
            When(job.Record.UsedWrongCalibration, "Wrong calibration",
                "A calibration of this session has since been retired as wrong. Do not rely on the values that rest on it."),
            When(!source.Verification.IsIntact, "Audit log not intact", source.Verification.Problem ?? ""),
        }.OfType<Callout>();
    }
}
