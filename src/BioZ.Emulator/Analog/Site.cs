using System.Numerics;
using BioZ.Emulator.Control;
using BioZ.Emulator.Loads;
using BioZ.Emulator.Subjects;
using BioZ.Emulator.Timing;
using BioZ.Lxi.Modules;

namespace BioZ.Emulator.Analog;

/// <summary>One module as a piece of physics: everything that its samples, and its neighbours', are made from.</summary>
internal sealed class Site(int serial, int position, ModuleDescription model, VirtualLoad subject, Body body)
{
    private const int FixtureSwitchFrames = 50;

    public int Serial => serial;

    /// <summary>Its place in the row of sites, from 0.</summary>
    public int Position => position;

    public ModuleDescription Model => model;

    public Body Body => body;

    public FrontEnd FrontEnd { get; } = new(serial, model.Channels[0].RangesV);

    public Timeline<ModuleSettings> Settings { get; } = new(ModuleSettings.AtPowerUp(model, null));

    public Timeline<Surroundings> Surroundings { get; } = new(new Surroundings(subject));

    /// <summary>What feeds the baseband channels, if there are any.</summary>
    public SubjectSignals? Signals { get; init; }

    /// <summary>The sites whose tones reach this one's input.</summary>
    public IReadOnlyList<Site> Neighbours { get; set; } = [];

    /// <summary>The load on the input, without its modulation.</summary>
    public static Complex SteadyLoad(ModuleSettings settings, Surroundings surroundings, double hertz) =>
        settings.FixtureOhms ?? surroundings.AtElectrodes.Spectrum(hertz);

    public double TemperatureC(PowerUp powerUp, long trueNs) =>
        Surroundings.At(trueNs).HeldTemperatureC ?? FrontEnd.WarmUpTemperatureC((trueNs - powerUp.ReadyNs) / 1e9);

    /// <summary>The factor by which modulation and events change that load during a frame.</summary>
    public double LoadScale(ModuleSettings settings, Surroundings surroundings, long frameNumber, long startNs, long endNs)
    {
        if (settings.FixtureOhms is not null)
        {
            return settings.FixtureModulation is { } ratio && frameNumber / FixtureSwitchFrames % 2 == 1
                ? ratio / (ratio + 1)
                : 1;
        }

        var centreNs = startNs + ((endNs - startNs) / 2);
        return 1 + (surroundings.AtElectrodes.Modulation?.Invoke(centreNs / 1e9, (centreNs - settings.OutputOnNs) / 1e9) ?? 0)
            + (surroundings.TouchesSubject ? body.EventFraction(startNs, endNs) : 0);
    }
}
