using BioZ.Emulator.Control;
using BioZ.Emulator.Loads;

namespace BioZ.Emulator.Analog;

/// <summary>What a module's sources and inputs, counted from 0, are connected to at one time.</summary>
internal sealed record Hookup(Site Site, ModuleSettings Settings, Surroundings Surroundings)
{
    private const int FixtureSwitchFrames = 50;

    public bool TouchesSubject => Settings.IsOnElectrodes && Surroundings.TouchesSubject;

    /// <summary>Each source and its input have a part of their own, whatever the matrix says.</summary>
    private bool IsOnStandards =>
        Settings.FixtureOhms is not null || (Settings.RingOhms is null && Surroundings.Standard is not null);

    private bool IsUnplugged => Settings.IsOnElectrodes && Surroundings.IsLeadOff;

    public bool HoldsAt(long trueNs) =>
        ReferenceEquals(Site.Settings.At(trueNs), Settings) && ReferenceEquals(Site.Surroundings.At(trueNs), Surroundings);

    /// <summary>A module notices only that a source cannot drive its current. A loose input goes unnoticed.</summary>
    public bool ShowsLeadOff(int input) => !IsOnStandards && (IsUnplugged
        || (Settings.Sources[input].IsConnected && Settings.Sources[input].Electrodes.SignOf(Surroundings.BrokenLead) != 0));

    /// <summary>The load on a source.</summary>
    public SharedImpedance Driven(int source, double hertz) =>
        Between(source, source, Settings.Sources[source].Electrodes, hertz);

    /// <summary>Volts at an input per ampere that a source delivers.</summary>
    public SharedImpedance Sensed(int source, int input, double hertz) =>
        Between(source, input, Settings.Inputs[input].Electrodes, hertz);

    /// <summary>The factors by which modulation and events change each site's load during a frame.</summary>
    public void ScaleLoads(long frameNumber, long startNs, long endNs, Span<double> scales)
    {
        if (!Settings.IsOnElectrodes)
        {
            var isShunted = Settings.FixtureOhms is not null && frameNumber / FixtureSwitchFrames % 2 == 1;
            scales.Fill(isShunted && Settings.FixtureModulation is { } ratio ? ratio / (ratio + 1) : 1);
            return;
        }

        var centreNs = startNs + ((endNs - startNs) / 2);
        var events = Surroundings.TouchesSubject ? Site.Body.EventFraction(startNs, endNs) : 0;
        for (var site = 0; site < scales.Length; site++)
        {
            var modulation = Surroundings.AtElectrodes(site).Modulation;
            scales[site] = 1 + events + (modulation?.Invoke(centreNs / 1e9, (centreNs - Settings.OutputOnNs) / 1e9) ?? 0);
        }
    }

    private SharedImpedance Between(int source, int input, ElectrodePair sense, double hertz)
    {
        if (IsOnStandards || IsUnplugged)
        {
            return SharedImpedance.Of(
                source != input ? 0 : Settings.FixtureOhms ?? Surroundings.AtElectrodes(source).Spectrum(hertz), source);
        }

        // With a broken lead, a source's whole voltage lies across the break, and a loose input follows its other lead.
        var drive = Settings.Sources[source].Electrodes;
        var (driveSign, senseSign) = (drive.SignOf(Surroundings.BrokenLead), sense.SignOf(Surroundings.BrokenLead));
        return driveSign != 0 || senseSign != 0
            ? SharedImpedance.Of(driveSign * senseSign * VirtualLoad.Open.Spectrum(hertz), source)
            : Settings.RingOhms is { } ohms ? ElectrodeNetworks.Ring(Site.Model.Electrodes, ohms).Transfer(drive, sense)
            : Site.Model.Has("matrix") ? Site.Network(Surroundings, hertz).Transfer(drive, sense)
            : SharedImpedance.Of(Surroundings.Loads[source].Spectrum(hertz), source);
    }
}
