namespace BioZ.Emulator.Subjects;

/// <summary>What feeds a baseband channel.</summary>
public enum Sensor
{
    Ecg,

    /// <summary>Pressure at the module's site.</summary>
    Pulse,

    /// <summary>The slope of that pressure.</summary>
    Piezo,

    /// <summary>On the chest, wherever the module's electrodes are.</summary>
    MainMicrophone,

    ReferenceMicrophone,
}

/// <summary>Where one module sits on the subject, and what it carries.</summary>
/// <param name="DistanceM">Along the arteries from the heart. At 0 the electrodes are across the chest.</param>
/// <param name="Sensors">On the channels from 2 on; channel 1 is the impedance.</param>
public sealed record SubjectSite(double DistanceM, params IReadOnlyList<Sensor> Sensors)
{
    public bool IsChest => DistanceM == 0;
}
