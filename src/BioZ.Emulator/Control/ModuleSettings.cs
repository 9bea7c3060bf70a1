using System.Collections.Immutable;
using BioZ.Emulator.Analog;
using BioZ.Emulator.Timing;
using BioZ.Lxi.Modules;

namespace BioZ.Emulator.Control;

/// <summary>What one source is set to: tones, a waveform or nothing.</summary>
internal sealed record SourceSettings(ElectrodePair Electrodes)
{
    public IReadOnlyList<VirtualTone> Tones { get; init; } = [];
    public HeldWaveform? Waveform { get; init; }

    /// <summary>A source with nothing to drive is cut off from its electrodes.</summary>
    public bool IsConnected => Tones.Count > 0 || Waveform is not null;

    public bool DrivesLike(SourceSettings other) =>
        Tones.SequenceEqual(other.Tones) && (Waveform, Electrodes) == (other.Waveform, other.Electrodes);
}

/// <summary>What one channel is set to.</summary>
internal sealed record InputSettings(double RangeV, ElectrodePair Electrodes)
{
    public IReadOnlyList<CompensatingTone> Compensation { get; init; } = [];

    /// <summary>True time of the last change that it must settle from.</summary>
    public long DisturbedNs { get; init; }
}

/// <summary>Everything that SCPI can set, under one value of the settings counter. Sources and inputs count from 0.</summary>
/// <param name="Clock">The clock that times the tones; none before the first power-up.</param>
internal sealed record ModuleSettings(
    VirtualOscillator? Clock, ImmutableArray<SourceSettings> Sources, ImmutableArray<InputSettings> Inputs)
{
    public const double DefaultWatchdogS = 1;
    public const string NoTrip = "NONE";

    public uint Counter { get; init; }
    public double? FixtureOhms { get; init; }

    /// <summary>How many times larger the resistor is that is switched across the fixture's.</summary>
    public double? FixtureModulation { get; init; }

    public double? RingOhms { get; init; }
    public double WatchdogS { get; init; } = DefaultWatchdogS;
    public string Trip { get; init; } = NoTrip;
    public bool IsOutputOn { get; init; }

    /// <summary>True time at which the output last went on.</summary>
    public long OutputOnNs { get; init; }

    public bool IsOnElectrodes => FixtureOhms is null && RingOhms is null;

    public VirtualOutput Output => new(IsOutputOn, [.. Sources.SelectMany(source => source.Tones)], !IsOnElectrodes, Trip)
    {
        Waveform = Sources[0].Waveform?.Amperes ?? [],
    };

    public static ModuleSettings AtPowerUp(ModuleDescription model, VirtualOscillator? clock) => new(
        clock,
        [.. Enumerable.Range(0, model.Sources).Select(source => new SourceSettings(ElectrodePair.DriveOf(source)))],
        [.. model.Channels.Select((channel, input) => new InputSettings(channel.RangesV[^1], ElectrodePair.SenseOf(input)))]);

    /// <summary>After <c>*RST</c>, which leaves the ranges and a trip.</summary>
    public ModuleSettings Cleared() => this with
    {
        Sources = [.. Sources.Select((_, source) => new SourceSettings(ElectrodePair.DriveOf(source)))],
        Inputs = [.. Inputs.Select((old, input) => old with { Electrodes = ElectrodePair.SenseOf(input), Compensation = [] })],
        FixtureOhms = null,
        FixtureModulation = null,
        RingOhms = null,
        WatchdogS = DefaultWatchdogS,
    };

    /// <summary>These settings as the successor of others.</summary>
    public ModuleSettings Following(ModuleSettings before, long nowNs)
    {
        var disturbsAll = (IsOutputOn, FixtureOhms, RingOhms) != (before.IsOutputOn, before.FixtureOhms, before.RingOhms)
            || (IsOutputOn && !Sources.Zip(before.Sources).All(pair => pair.First.DrivesLike(pair.Second)))
            || Inputs.Zip(before.Inputs).Any(pair => pair.First.Electrodes != pair.Second.Electrodes);
        return this with
        {
            Counter = before.Counter + 1,
            OutputOnNs = IsOutputOn && !before.IsOutputOn ? nowNs : OutputOnNs,
            Inputs = [.. Inputs.Zip(before.Inputs, (input, old) =>
                disturbsAll || input.RangeV != old.RangeV || !input.Compensation.SequenceEqual(old.Compensation)
                    ? input with { DisturbedNs = nowNs }
                    : input)],
        };
    }
}
