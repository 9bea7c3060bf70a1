using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;
using BioZ.Storage.Protocols;

namespace BioZ.Web.Setup;

/// <summary>Changed copies of a protocol whose modules and channels are all named.</summary>
internal static class ProtocolEdits
{
    public static ProtocolModule? Part(this Protocol protocol, string module) =>
        protocol.Modules.FirstOrDefault(part => part.SerialNumber == module);

    public static List<Tone> AllTones(this Protocol protocol) => [.. protocol.AllInputs().SelectMany(input => input.Tones)];

    public static bool IsFilledIn(this Tone tone) => double.IsFinite(tone.FrequencyHz + tone.CurrentA + tone.PhaseDeg);

    /// <summary>Replaces or adds a module's part; null takes it out.</summary>
    public static Protocol With(this Protocol protocol, string module, ProtocolModule? part) => protocol with
    {
        Modules = [.. protocol.Modules.Select(each => each.SerialNumber == module ? part : each)
            .Append(protocol.Part(module) is null ? part : null).OfType<ProtocolModule>()],
    };

    public static Protocol With(this Protocol protocol, ProtocolModule part, ProtocolInput input) =>
        protocol.With(part.SerialNumber, part.With(input));

    public static ProtocolModule With(this ProtocolModule part, ProtocolInput input) =>
        part with { Inputs = [.. part.Inputs.Select(each => each.Channel == input.Channel ? input : each)] };

    /// <summary>Just these inputs, each on the electrodes it had, with their tones left to the planner.</summary>
    public static ProtocolModule On(this ProtocolModule part, IEnumerable<int> channels) => part with
    {
        Inputs = [.. channels.Select(channel => new ProtocolInput([], channel)
        {
            Electrodes = part.Inputs.FirstOrDefault(input => input.Channel == channel)?.Electrodes,
        })],
    };

    /// <summary>A scan moves the whole matrix, so the module keeps only its first input. Null ends the scan.</summary>
    public static ProtocolModule Scanning(this ProtocolModule part, ElectrodeScan? scan) => part with
    {
        Inputs = scan is null ? [.. part.Inputs.Select(input => input.Scan is null ? input : input with { Scan = null })]
        : [
            new(part.Inputs is [var only] ? only.Tones : [], part.Inputs[0].Channel, part.Inputs[0].RangeV) { Scan = scan },
        ],
    };

    /// <summary>Takes the proposal's tones for inputs with nothing to send, except those that were listening before.</summary>
    public static Protocol FilledFrom(this Protocol chosen, Protocol proposed, Protocol before) => chosen with
    {
        Modules = [.. proposed.Modules.Zip(chosen.Modules, (part, own) => part with
        {
            Inputs = [.. part.Inputs.Zip(own.Inputs, (input, kept) =>
                kept.IsDriven() || before.Part(part.SerialNumber)?.Inputs.Any(old => ReferenceEquals(old, kept)) == true
                    ? kept
                    : input)],
        })],
    };

    /// <summary>Every current times the factor, rounded down.</summary>
    public static Protocol Scaled(this Protocol protocol, double factor)
    {
        double Scale(double value) => Quantity.RoundedDown(factor * value, 3);
        return protocol with
        {
            Modules = [.. protocol.Modules.Select(part => part with
            {
                Inputs = [.. part.Inputs.Select(input => input with
                {
                    Tones = [.. input.Tones.Select(tone => tone with { CurrentA = Scale(tone.CurrentA) })],
                    Waveform = input.Waveform is { } spec ? spec with { CurrentA = Scale(spec.CurrentA) } : null,
                    Sweep = input.Sweep is not { } sweep ? null
                        : sweep.CurrentA is { } currentA ? sweep with { CurrentA = Scale(currentA) }
                        : sweep with { ShareOfLimit = Scale(sweep.ShareOfLimit) },
                })],
            })],
        };
    }
}
