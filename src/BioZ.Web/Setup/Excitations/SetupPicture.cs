using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Impedance.Excitation;
using BioZ.Storage.Protocols;

namespace BioZ.Web.Setup.Excitations;

/// <summary>The currents of a set-up, for showing. There is one even for a set-up that would be refused.</summary>
/// <param name="Share">Of the limit, for all inputs together.</param>
public sealed record SetupPicture(IReadOnlyList<InputPicture> Inputs, double? Share)
{
    internal static SetupPicture Empty { get; } = new([], null);

    internal InputPicture? Find(string module, int? channel) =>
        Inputs.FirstOrDefault(picture => picture.Module == module && picture.Input.Channel == channel);

    /// <summary>The picture of a protocol. What has not changed stays the same object, and so is not redrawn.</summary>
    /// <param name="plan">If there is one, it knows which frequencies the other inputs leave free.</param>
    internal SetupPicture Updated(Protocol protocol, IReadOnlyList<ModuleStatus> modules, RunPlan? plan)
    {
        List<InputPicture> inputs = [.. protocol.Modules.SelectMany(part => part.Inputs.Select(input =>
        {
            var module = modules.FirstOrDefault(each => each.Facts?.Id == part.SerialNumber);
            var picture = Find(part.SerialNumber, input.Channel) is { } old && old.Input == input ? old
                : new InputPicture(part.SerialNumber, TitleOf(module, part, input), input)
                    .WorkedOut(module?.Facts?.Band(input.Channel ?? 1));
            var planned =
                plan?.Sites.FirstOrDefault(site => site.Module.Id == part.SerialNumber && site.Channel == input.Channel);
            return planned is null || planned.Tones.SequenceEqual(picture.Measured) ? picture
                : picture with { Measured = planned.Tones };
        }))];

        var isSame = inputs.SequenceEqual(Inputs);
        var isKnown = inputs.Exists(each => each.Input.IsDriven()) && inputs.TrueForAll(each => each.Share is not null);
        var share = !isKnown ? null : plan?.ShareOfLimit ?? (isSame ? Share : protocol.ShareOfLimit());
        return isSame && share == Share ? this : new(inputs, share);
    }

    internal static string TitleOf(ModuleStatus? module, ProtocolModule part, ProtocolInput input) =>
        (module?.Title ?? part.SerialNumber) + (module?.Facts?.ImpedanceChannels.Count > 1 ? $", channel {input.Channel}" : "");

    /// <summary>Rounded up, so that nothing over the limit reads as 100 %.</summary>
    internal static string Percent(double share) => $"{Math.Ceiling((1000 * share) - 1e-6) / 10:0.0} %";

    /// <summary>Where an input's converter sees a frequency.</summary>
    internal static string AliasOf(double frequencyHz, ToneBand band)
    {
        var (line, bin) = ((long)Math.Round(frequencyHz / 1000), band.BinOf(frequencyHz));
        return line == bin ? "direct" : $"{bin} kHz{(line % band.SamplesPerFrame == bin ? "" : ", mirrored")}";
    }

    /// <summary>Such as <c>3, 10 to 52, 60 kHz</c>.</summary>
    internal static string Frequencies(IReadOnlyList<Tone> ascending) => string.Join(", ", ascending
        .Select((tone, index) => (Khz: tone.CyclesPerFrame(), Index: index))
        .GroupBy(each => each.Khz - each.Index, each => each.Khz)
        .Select(run => run.Count() > 2 ? $"{run.First()} to {run.Last()}" : string.Join(", ", run))) + " kHz";
}
