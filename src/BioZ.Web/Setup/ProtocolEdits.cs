using BioZ.Impedance.Excitation;
using BioZ.Storage.Protocols;

namespace BioZ.Web.Setup;

/// <summary>Changed copies of a protocol whose modules and channels are all named.</summary>
internal static class ProtocolEdits
{
    public static ProtocolModule? Part(this Protocol protocol, string module) =>
        protocol.Modules.FirstOrDefault(part => part.SerialNumber == module);

    public static List<Tone> AllTones(this Protocol protocol) =>
        [.. protocol.Modules.SelectMany(part => part.Inputs).SelectMany(input => input.Tones)];

    public static bool IsFilledIn(this Tone tone) => double.IsFinite(tone.FrequencyHz + tone.CurrentA + tone.PhaseDeg);

    /// <summary>Replaces or adds a module's part; null takes it out.</summary>
    public static Protocol With(this Protocol protocol, string module, ProtocolModule? part) => protocol with
    {
        Modules = [.. protocol.Modules.Select(each => each.SerialNumber == module ? part : each)
            .Append(protocol.Part(module) is null ? part : null).OfType<ProtocolModule>()],
    };

    public static Protocol With(this Protocol protocol, ProtocolModule part, ProtocolInput input) => protocol.With(
        part.SerialNumber, part with { Inputs = [.. part.Inputs.Select(each => each.Channel == input.Channel ? input : each)] });

    /// <summary>Takes the proposal's tones only for the inputs that were not there before.</summary>
    public static Protocol FilledFrom(this Protocol chosen, Protocol proposed, Protocol before) => chosen with
    {
        Modules = [.. proposed.Modules.Select(part => part with
        {
            Inputs = [.. part.Inputs.Select(input =>
                before.Part(part.SerialNumber)?.Inputs.FirstOrDefault(old => old.Channel == input.Channel) ?? input)],
        })],
    };
}
