using System.Collections.Immutable;
using BioZ.Emulator.Timing;
using BioZ.Lxi.Modules;

namespace BioZ.Emulator.Control;

/// <summary>Everything that SCPI can set, under one value of the settings counter.</summary>
/// <param name="Clock">The clock that times the tones; none before the first power-up.</param>
internal sealed record ModuleSettings(VirtualOscillator? Clock, double RangeV)
{
    public const double DefaultWatchdogS = 1;
    public const string NoTrip = "NONE";

    public uint Counter { get; init; }
    public IReadOnlyList<VirtualTone> Tones { get; init; } = [];
    public double? FixtureOhms { get; init; }

    /// <summary>By channel, for the baseband channels that have left their widest range.</summary>
    public ImmutableDictionary<int, double> SensorRangesV { get; init; } = ImmutableDictionary<int, double>.Empty;

    /// <summary>How many times larger the resistor is that is switched across the fixture's.</summary>
    public double? FixtureModulation { get; init; }

    public double WatchdogS { get; init; } = DefaultWatchdogS;
    public string Trip { get; init; } = NoTrip;
    public bool IsOutputOn { get; init; }

    /// <summary>True time at which the output last went on.</summary>
    public long OutputOnNs { get; init; }

    /// <summary>True time of the last change that the input must settle from.</summary>
    public long DisturbedNs { get; init; }

    public VirtualOutput Output => new(IsOutputOn, Tones, FixtureOhms is not null, Trip);

    public static ModuleSettings AtPowerUp(ModuleDescription model, VirtualOscillator? clock) =>
        new(clock, model.Channels[0].RangesV[^1]);

    public double RangeOf(int channel, ModuleDescription model) =>
        channel == 1 ? RangeV : SensorRangesV.GetValueOrDefault(channel, model.Channels[channel - 1].RangesV[^1]);

    public ModuleSettings WithRange(int channel, double rangeV) =>
        channel == 1 ? this with { RangeV = rangeV } : this with { SensorRangesV = SensorRangesV.SetItem(channel, rangeV) };

    /// <summary>These settings as the successor of others.</summary>
    public ModuleSettings Following(ModuleSettings before, long nowNs) => this with
    {
        Counter = before.Counter + 1,
        OutputOnNs = IsOutputOn && !before.IsOutputOn ? nowNs : OutputOnNs,
        DisturbedNs = (IsOutputOn, RangeV, FixtureOhms) != (before.IsOutputOn, before.RangeV, before.FixtureOhms)
            || (IsOutputOn && !Tones.SequenceEqual(before.Tones)) ? nowNs : DisturbedNs,
    };
}
