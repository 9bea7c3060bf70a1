using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Setup;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;
using BioZ.Storage.Protocols;

namespace BioZ.Web.Setup.Excitations;

/// <summary>One entry of an input's list of excitations.</summary>
internal sealed record ExcitationChoice(string Name, WaveformKind? Kind = null)
{
    // More would clip the largest range at the top of the band on a load of 1 kΩ.
    private const double MaxSweepShare = 0.5;

    public static ExcitationChoice Multisine { get; } = new("Multisine");
    public static ExcitationChoice Sweep { get; } = new("Stepped sweep");

    public static ExcitationChoice Of(ProtocolInput input) =>
        input.Waveform is { Kind: var kind } ? Of(kind) : input.Sweep is null ? Multisine : Sweep;

    /// <summary>What the module's description allows this input.</summary>
    public static IReadOnlyList<ExcitationChoice> Offered(ModuleFacts module, ProtocolInput input) =>
        input.Scan is not null || module.SourceOf(input.Channel ?? 0) is not > 0 ? [Multisine]
        : new ModuleOffers(module).PlaysWaveforms ? [Multisine, Sweep, .. Enum.GetValues<WaveformKind>().Select(Of)]
        : [Multisine, Sweep];

    /// <summary>The input with this excitation's usual settings. A multisine's tones are left to the planner.</summary>
    /// <param name="share">Of the limit: what the input had, so that the whole stays as it was.</param>
    public ProtocolInput ApplyTo(ProtocolInput input, ToneBand band, double share) => input with
    {
        Tones = [],
        Waveform = Kind is { } kind ? new WaveformSpec(kind, 0).Completed().ScaledToShare(share) : null,
        Sweep = this != Sweep ? null : new SteppedSweep(Math.Max(1e3, band.MinHz), Math.Min(999e3, band.MaxHz))
        {
            ShareOfLimit = Math.Min(Quantity.RoundedDown(share, 3), MaxSweepShare),
        },
    };

    private static ExcitationChoice Of(WaveformKind kind) =>
        new(char.ToUpperInvariant(WaveformSpec.Name(kind)[0]) + WaveformSpec.Name(kind)[1..], kind);
}
