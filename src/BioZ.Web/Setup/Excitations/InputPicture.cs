using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Storage.Protocols;

namespace BioZ.Web.Setup.Excitations;

/// <summary>What one input would send and measure. Whatever cannot be worked out from its settings is null or empty.</summary>
public sealed record InputPicture(string Module, string Title, ProtocolInput Input)
{
    public Waveform? Waveform { get; private init; }

    /// <summary>Its tones, its sweep's steps or its waveform's usable lines.</summary>
    public IReadOnlyList<Tone> Measured { get; init; } = [];

    public double? CrestFactor { get; private init; }

    /// <summary>Of the limit, with no other input.</summary>
    public double? Share { get; private init; }

    /// <param name="band">Null if the module is gone.</param>
    internal InputPicture WorkedOut(ToneBand? band)
    {
        var picture = this;
        try
        {
            if (Input.Waveform?.Build() is { } wave)
            {
                picture = this with { Waveform = wave, CrestFactor = wave.CrestFactor, Share = wave.ShareOfLimit };
                return picture with { Measured = band is null ? [] : UsableLines.Of(wave, band) };
            }

            foreach (var tone in Input.Tones)
            {
                tone.RequireDrivable();
            }

            var (tones, share) = (Input.Tones, PatientCurrentLimit.ShareOf(Input.LimitTones()));
            if (Input.Sweep is not { } sweep)
            {
                double? crestFactor = tones is [] ? null : Multisine.CrestFactor(tones);
                return this with { Share = share, Measured = tones, CrestFactor = crestFactor };
            }

            picture = this with { Share = double.IsFinite(share) && Input.LimitTones()[0].CurrentA > 0 ? share : null };
            return picture with { CrestFactor = Math.Sqrt(2), Measured = band is null ? [] : sweep.Steps(band) };
        }
        catch (Exception failure) when (failure is InvalidRequestException or SafetyRefusalException)
        {
            // The run's preview gives the reason.
            return picture;
        }
    }
}
