using System.CommandLine;
using System.Globalization;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Impedance;
using BioZ.Impedance.Planning;
using BioZ.Lxi;
using BioZ.Storage.Accounts;

namespace BioZ.Web.Runs;

/// <summary>The options that say which inputs measure, on which electrodes, and with what besides tones.</summary>
internal static class SiteOptions
{
    public static Option<string> Excitation { get; } = new("--excitation")
    {
        Description = $"In place of --tone: KIND[:NAME=VALUE,...], such as sweep:from=5k,to=500k. Kinds: {SiteText.Excitations}.",
        HelpName = "EXCITATION",
    };

    public static Option<string> Channels { get; } = new("--channels")
    {
        Description = "Impedance inputs, such as 1,2,3,4. Each module takes those of them that it has.",
        HelpName = "LIST",
    };

    public static Option<string[]> Electrodes { get; } = new("--electrodes")
    {
        Description = "SOURCE+,SOURCE-,SENSE+,SENSE-, such as 1,4,2,3; once for each input that has a switch matrix.",
        HelpName = "PATTERN",
    };

    public static Option<string> Scan { get; } = new("--scan")
    {
        Description = "Measures the tones on every pattern of the adjacent or the opposite drive, such as adjacent:electrodes=8.",
        HelpName = "SCAN",
    };

    public static bool Has(this ParseResult call, Option option) => call.GetResult(option) is { Implicit: false };

    /// <summary>Empty if none were given.</summary>
    public static List<int> ChannelList(this ParseResult call) => [.. (call.GetValue(Channels)?.Split(',') ?? []).Select(word =>
        int.TryParse(word, CultureInfo.InvariantCulture, out var channel) && channel > 0
            ? channel
            : throw new FormatException("Give --channels as numbers from 1, such as 1,2,3,4.")).Distinct()];

    /// <summary>Null unless <c>--excitation</c> is given, and then none of the alternatives may be.</summary>
    public static SiteRequest? ExcitedSite(this ParseResult call, params Option[] alternatives) =>
        call.GetValue(Excitation) is not { } text ? null
        : alternatives.FirstOrDefault(call.Has) is { } other
            ? throw new InvalidRequestException($"Give either --excitation or {other.Name}.")
            : SiteText.Parse(text, call.GetValue(Scan));

    /// <summary>Reads the options at once. The sites follow when the modules have said what inputs they have.</summary>
    public static Func<ModuleRoster, Task<List<SiteRequest>>> Sites(
        this ParseResult call, List<DeviceAddress> modules, SiteRequest each)
    {
        var channels = call.ChannelList();
        List<ElectrodePattern> patterns = [.. (call.GetValue(Electrodes) ?? []).Select(ElectrodePattern.Parse)];
        return async roster =>
        {
            var sites = modules.ConvertAll(address => each with { Module = address.ToString() });
            if (channels.Count == 0 && patterns.Count == 0)
            {
                return sites;
            }

            await roster.RefreshAsync();
            var known = roster.List(Actor.CommandLine);
            var inputs = modules.Zip(sites).SelectMany(module =>
            {
                var status = known.First(each => each.Address == module.First);
                var facts = status.Facts ?? throw new IOException(status.Problem);
                return channels.Intersect(facts.ImpedanceChannels).Cast<int?>().DefaultIfEmpty().Select(channel =>
                    (Site: module.Second with { Channel = channel }, HasMatrix: facts.Description.Has("matrix")));
            }).ToList();
            if (channels.Except(inputs.Select(input => input.Site.Channel ?? 0)).FirstOrDefault() is > 0 and var missing)
            {
                throw new InvalidRequestException($"No module has an impedance input {missing}. Leave it out of --channels.");
            }

            var (routed, waiting) = (inputs.Count(input => input.HasMatrix), new Queue<ElectrodePattern>(patterns));
            return patterns.Count > 0 && patterns.Count != routed
                ? throw new InvalidRequestException(
                    $"Give --electrodes once for each of the {routed} inputs with a switch matrix.")
                : inputs.ConvertAll(input =>
                    input.HasMatrix && waiting.TryDequeue(out var pattern)
                        ? input.Site with { Electrodes = pattern }
                        : input.Site);
        };
    }
}
