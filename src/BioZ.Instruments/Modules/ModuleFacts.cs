using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;
using BioZ.Lxi;
using BioZ.Lxi.Modules;

namespace BioZ.Acquisition.Modules;

/// <summary>Who a module says it is, and what it says it can do.</summary>
/// <param name="Id">Its serial number, or its address if it has none. Requests, tracks and exports name it by this.</param>
public sealed record ModuleFacts(string Id, DeviceIdentity Identity, ModuleDescription Description)
{
    /// <summary>What names and calibrations are stored under.</summary>
    public string Key => $"{Identity.Manufacturer},{Identity.Model},{Id}";

    /// <summary>Counted from 1. The n-th of them measures the current of source n.</summary>
    public IReadOnlyList<int> ImpedanceChannels { get; } =
        [.. Enumerable.Range(1, Description.Channels.Count).Where(channel => Description.Channels[channel - 1].IsImpedance)];

    public ChannelDescription Channel(int channel) => Description.Channels[channel - 1];

    /// <summary>The source that an impedance channel measures, or null if it can only listen.</summary>
    public int? SourceOf(int channel) =>
        ImpedanceChannels.Count(each => each <= channel) is var source && source <= Description.Sources ? source : null;

    /// <summary>What an impedance channel uses unless it is told otherwise. Null without a switch matrix.</summary>
    public ElectrodePattern? UsualElectrodes(int channel) =>
        Description.Has("matrix") ? ElectrodePattern.InRow(ImpedanceChannels.Count(each => each <= channel)) : null;

    public ToneBand Band(int channel) => new(Channel(channel).SamplesPerFrame, Description.MinHz, Description.MaxHz);

    /// <summary>Peak volts, ascending.</summary>
    public double[] RangesV(int channel) => [.. Channel(channel).RangesV.Distinct().Order()];

    internal double FullScaleCode(int channel) => 1 << (Channel(channel).Bits - 1);
}
