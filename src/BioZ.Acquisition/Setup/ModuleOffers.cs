using BioZ.Acquisition.Modules;
using BioZ.Impedance.Planning;
using BioZ.Storage.Protocols;

namespace BioZ.Acquisition.Setup;

/// <summary>The first so many inputs of a module, sharing its tones equally.</summary>
public sealed record ToneGrouping(IReadOnlyList<int> Channels, int TonesEach)
{
    /// <summary>Such as <c>4+4</c>.</summary>
    public override string ToString() => string.Join('+', Channels.Select(_ => TonesEach));
}

/// <summary>What a set-up may ask of a module, by its description alone.</summary>
public sealed class ModuleOffers(ModuleFacts module)
{
    public bool PlaysWaveforms => module.Description.Has("waveform");

    public bool Compensates => module.Description.Has("compensation");

    /// <summary>0 without a switch matrix.</summary>
    public int Electrodes => module.Description.Has("matrix") && module.Description.Electrodes >= 2
        ? Math.Min(module.Description.Electrodes, ElectrodePattern.MaxElectrodes)
        : 0;

    public bool TestsLeads => Electrodes >= LeadDiagnosis.MinLeads && module.Description.Has("ring");

    /// <summary>Each way to share the tones equally, fewest inputs first.</summary>
    public IReadOnlyList<ToneGrouping> Groupings()
    {
        var (driven, tones) = (module.ImpedanceChannels.Take(module.Description.Sources).ToList(), module.Description.MaxTones);
        return [.. Enumerable.Range(1, Math.Min(driven.Count, tones)).Where(inputs => tones % inputs == 0)
            .Select(inputs => new ToneGrouping(driven[..inputs], tones / inputs))];
    }

    /// <summary>The electrodes that an input is on when it does not scan.</summary>
    public ElectrodePattern ElectrodesOf(ProtocolInput input) =>
        input.Electrodes ?? module.UsualElectrodes(input.Channel ?? module.ImpedanceChannels[0]) ?? ElectrodePattern.InRow(1);

    internal bool HasFeaturesFor(ProtocolInput input) =>
        (input.Waveform is null || PlaysWaveforms) && (input is { Electrodes: null, Scan: null } || Electrodes > 0);
}
