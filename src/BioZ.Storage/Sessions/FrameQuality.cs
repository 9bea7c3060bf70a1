namespace BioZ.Storage.Sessions;

/// <summary>What is known against a value. These bits are stored, and travel with it to every plot and export.</summary>
[Flags]
public enum FrameQuality : ushort
{
    None = 0,
    Clipped = 1,
    Surge = 2,
    LeadOff = 4,
    Settling = 8,

    /// <summary>The module did not share the other modules' clock, so timing between them is not to be trusted.</summary>
    Unsynchronised = 16,

    Uncalibrated = 32,

    /// <summary>From a software module.</summary>
    Virtual = 64,

    /// <summary>The module was warmer or colder than its calibrations cover.</summary>
    OutsideTemperature = 128,

    /// <summary>A neighbour whose tones this input listens to was switched off, or had a lead off.</summary>
    SourceOff = 256,

    /// <summary>
    /// The modules' clocks leave a transfer impedance's phase, and so its resistance and reactance, too uncertain to use. Its
    /// magnitude stands. Never stored: it follows from the tone's frequency and the stored clock offsets.
    /// </summary>
    PhaseUncertain = 512,

    /// <summary>Some tones of the row are NaN, because a meter overloaded.</summary>
    Overload = 8192,

    /// <summary>Some tones of the row are NaN, because they were not measured.</summary>
    Incomplete = 16384,

    /// <summary>There is no value here. Never stored: a gap has no rows.</summary>
    Missing = 32768,

    /// <summary>The value does not describe the load.</summary>
    Unusable = Clipped | Surge | LeadOff | Settling | SourceOff | Missing,
}

/// <summary>The fixed words for quality flags in exports.</summary>
public static class FrameQualityWords
{
    private static readonly (FrameQuality Flag, string Word)[] All =
    [
        (FrameQuality.Clipped, "clipped"), (FrameQuality.Surge, "surge"), (FrameQuality.LeadOff, "lead-off"),
        (FrameQuality.Settling, "settling"), (FrameQuality.Unsynchronised, "unsynchronised"),
        (FrameQuality.Uncalibrated, "uncalibrated"),
        (FrameQuality.Virtual, "virtual"), (FrameQuality.OutsideTemperature, "outside-temperature"),
        (FrameQuality.SourceOff, "source-off"), (FrameQuality.PhaseUncertain, "phase-uncertain"),
        (FrameQuality.Overload, "overload"), (FrameQuality.Incomplete, "incomplete"), (FrameQuality.Missing, "missing"),
    ];

    public static IEnumerable<string> Words(this FrameQuality quality) =>
        All.Where(each => quality.HasFlag(each.Flag)).Select(each => each.Word);
}
