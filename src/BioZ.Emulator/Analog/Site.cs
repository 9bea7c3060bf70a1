using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using BioZ.Emulator.Control;
using BioZ.Emulator.Loads;
using BioZ.Emulator.Subjects;
using BioZ.Emulator.Timing;
using BioZ.Lxi.Modules;

namespace BioZ.Emulator.Analog;

/// <summary>One module as a piece of physics: everything that its samples, and its neighbours', are made from.</summary>
/// <param name="loads">One for each source.</param>
internal sealed class Site(int serial, int position, ModuleDescription model, IReadOnlyList<VirtualLoad> loads, Body body)
{
    private readonly ConditionalWeakTable<IReadOnlyList<VirtualLoad>, ConcurrentDictionary<double, Network>> _networks = [];

    public int Serial => serial;

    /// <summary>The place of its first source in the row of sites, from 0. The others follow.</summary>
    public int Position => position;

    public ModuleDescription Model => model;

    public Body Body => body;

    /// <summary>Of each source and its input.</summary>
    public FrontEnd[] FrontEnds { get; } =
        [.. Enumerable.Range(0, model.Sources).Select(input => new FrontEnd(serial, model.Channels[input].RangesV, input))];

    public Timeline<ModuleSettings> Settings { get; } = new(ModuleSettings.AtPowerUp(model, null));

    public Timeline<Surroundings> Surroundings { get; } = new(new Surroundings(loads));

    /// <summary>What feeds the baseband channels, if there are any.</summary>
    public SubjectSignals? Signals { get; init; }

    /// <summary>The modules whose current reaches this one's inputs.</summary>
    public IReadOnlyList<Site> Neighbours { get; set; } = [];

    public Hookup At(long trueNs) => new(this, Settings.At(trueNs), Surroundings.At(trueNs));

    public double TemperatureC(PowerUp powerUp, long trueNs) =>
        Surroundings.At(trueNs).HeldTemperatureC ?? FrontEnd.WarmUpTemperatureC((trueNs - powerUp.ReadyNs) / 1e9);

    /// <summary>The body between the electrodes of a matrix. It is kept, since a scan asks for it at every step.</summary>
    public Network Network(Surroundings surroundings, double hertz) => _networks.GetOrCreateValue(surroundings.Loads)
        .GetOrAdd(hertz, _ => body.Between([.. surroundings.Loads.Select(load => load.Spectrum(hertz))]));
}
