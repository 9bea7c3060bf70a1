using System.CommandLine;
using BioZ.Impedance.Excitation;
using BioZ.Storage.Protocols;
using BioZ.Web.CommandLine;
using BioZ.Web.Setup.Excitations;

namespace BioZ.Web.Setup;

/// <summary><c>bioz plan --protocol</c> for a protocol that is more than tones flowing together.</summary>
internal static class ProtocolPlan
{
    /// <param name="protocol">Checked, and so within the limit.</param>
    public static void Print(ParseResult call, Protocol protocol, ToneBand band)
    {
        var inputs = protocol.AllInputs().Where(input => input.IsDriven())
            .Select(input => new InputPicture("", "", input).WorkedOut(band))
            .Select(picture => new
            {
                excitation = Describe(picture.Input),
                shareOfLimit = picture.Share,
                picture.CrestFactor,
                tones = picture.Measured,
            }).ToList();
        var (shareOfLimit, crestFactor) = (protocol.ShareOfLimit(), inputs.Max(input => input.CrestFactor));
        call.Print(new { allowed = true, shareOfLimit, crestFactor, inputs }, () => string.Join('\n', inputs
            .Select(input => $"{input.excitation}. Frequencies: {input.tones.Count}. Crest factor {input.CrestFactor:0.00}.")
            .Append($"Allowed: {SetupPicture.Percent(shareOfLimit)} of the limit.")));
    }

    private static string Describe(ProtocolInput input) => input.Waveform?.ToString() ?? input.Sweep?.ToString()
        ?? (input.Scan is null ? "multisine" : "multisine in a scan");
}
