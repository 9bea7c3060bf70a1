namespace BioZ.Instruments;

/// <summary>What an alarm is about.</summary>
internal enum AlarmKind
{
    LeadOff,
    OverTemperature,
    Trip,
    Storage,
    Calibration,
    Clock,
    SlowSamples,

    /// <summary>An exception in BioZ's own background work.</summary>
    Software,

    /// <summary>Anything else that a source reports.</summary>
    Instrument,
}
