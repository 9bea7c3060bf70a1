using BioZ.Impedance.Excitation;

namespace BioZ.Instruments;

/// <summary>Which rules an output comes under.</summary>
public enum OutputKind
{
    /// <summary>It may be on a person. The sum over all such outputs is held within the patient current limit.</summary>
    PatientLimited,

    /// <summary>It is not patient-rated. It needs "no person connected" confirmed, and never runs beside a module.</summary>
    BenchOnly,

    /// <summary>It drives current that BioZ can neither set nor stop. No module starts while it is in a run.</summary>
    NotControllable,
}

/// <summary>How any process can reach an output to switch it off.</summary>
/// <param name="Driver">The <see cref="InstrumentDriver.Name"/> of the driver that can.</param>
/// <param name="Id">The instrument's serial number, since its address may pass to another instrument.</param>
/// <param name="Title">What people call it.</param>
public sealed record OutputRoute(string Driver, string Address, string Id, string Title);

/// <summary>An output, with the most that a run may put through it.</summary>
/// <param name="Tones">Empty unless it is <see cref="OutputKind.PatientLimited"/>.</param>
public sealed record PlannedOutput(IOutput Output, IReadOnlyList<Tone> Tones);

/// <summary>The part of an instrument that drives current. It goes on only through <see cref="OutputGate.SwitchOn"/>.</summary>
public interface IOutput
{
    string Title { get; }

    OutputKind Kind { get; }

    /// <summary>
    /// For an output that would stay on if this process died. The data folder then lists it as on until it is seen off. Null for
    /// one that has a watchdog, or that cannot be controlled.
    /// </summary>
    OutputRoute? Route { get; }

    /// <summary>Sends the command to switch off, behind any command to switch on that was sent before.</summary>
    /// <remarks>STOP calls this under its lock, so it must neither wait nor throw.</remarks>
    void SwitchOff();

    /// <summary>Follows the last <see cref="SwitchOff"/>. It gives up by itself if the instrument stays silent.</summary>
    /// <returns>Null once the instrument has confirmed that it is off, and otherwise why not.</returns>
    Task<string?> ConfirmOffAsync();
}
