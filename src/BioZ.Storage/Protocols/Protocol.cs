using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;

namespace BioZ.Storage.Protocols;

/// <summary>One module's part in a protocol. Any module that can do the same may take its place.</summary>
/// <param name="Inputs">Empty for a module with baseband signals alone.</param>
/// <param name="Site">Where its electrodes go.</param>
/// <param name="SerialNumber">The module that it was set up with, which is preferred if it is there.</param>
public sealed record ProtocolModule(IReadOnlyList<ProtocolInput> Inputs, string Site = "", string SerialNumber = "")
{
    internal void RequireWellFormed()
    {
        foreach (var input in Inputs)
        {
            input.RequireWellFormed();
        }

        // Inputs that step take turns, and so may share electrodes.
        var driven = Inputs.Where(input => input.IsDriven() && !input.IsStepping())
            .Select(input => input.Electrodes).OfType<ElectrodePattern>();
        if (ElectrodePattern.Objection([.. driven], ElectrodePattern.MaxElectrodes) is { } objection)
        {
            throw new InvalidRequestException(objection);
        }
    }
}

/// <summary>A set-up that can be repeated. Measuring uncalibrated or unsynchronised is never part of one.</summary>
public sealed record Protocol
{
    public const int MaxNameLength = 70;
    public const int MaxModules = 256;
    public const int MaxInputs = 32;
    public const int MaxWaveforms = 64;

    public required string Name { get; init; }

    /// <summary>Counted from 1 by the installation that saved it; 0 if none did.</summary>
    public int Version { get; init; }

    public string Description { get; init; } = "";
    public Purpose? Purpose { get; init; }
    public bool SeparateSamples { get; init; }
    public bool Transfer { get; init; }
    public bool CompensateCarrier { get; init; }
    public Demodulation Demodulation { get; init; }
    public required IReadOnlyList<ProtocolModule> Modules { get; init; }

    /// <summary>What a session stores.</summary>
    public string Label() => Version > 0 ? FormattableString.Invariant($"{Name} v{Version}") : Name;

    /// <summary>
    /// Equal for two protocols that measure the same, whatever they are called and whichever modules they name.
    /// </summary>
    public string Fingerprint() => Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(
        System.Text.Encoding.UTF8.GetBytes(StoredJson.Write(new
        {
            SeparateSamples,
            Transfer,
            CompensateCarrier,
            Demodulation,
            modules = Modules.Select(module => new { module.Site, module.Inputs }),
        }))));

    public IReadOnlyList<ProtocolInput> AllInputs() => [.. Modules.SelectMany(module => module.Inputs)];

    /// <summary>Of the patient current limit, as far as it is known without modules. A run's plan checks every step.</summary>
    /// <exception cref="InvalidRequestException">A waveform cannot be built.</exception>
    public double ShareOfLimit()
    {
        List<Tone> steady = [.. AllInputs().Where(input => !input.IsStepping()).SelectMany(input => input.LimitTones())];
        var steadyShare = PatientCurrentLimit.ShareOf(steady);

        // On one body, inputs that step take turns, and a sweep steps around the frequencies of the others.
        var inTurn = AllInputs().Where(input => input.IsStepping()).Select(input => input.Sweep is null
            ? PatientCurrentLimit.ShareOf(steady.Concat(input.LimitTones()))
            : double.Hypot(steadyShare, PatientCurrentLimit.ShareOf(input.LimitTones())));
        var sideBySide = Modules.Where(_ => SeparateSamples)
            .SelectMany(module => module.Inputs.Where(input => input.IsStepping()).Take(1))
            .SelectMany(input => input.LimitTones());
        return inTurn.Append(PatientCurrentLimit.ShareOf(steady.Concat(sideBySide))).Max();
    }

    /// <exception cref="InvalidRequestException">Something is missing, or beyond its limit.</exception>
    /// <exception cref="SafetyRefusalException">It has direct current, or is over the patient current limit.</exception>
    public Protocol Checked()
    {
        if (Version < 0 || Modules.Count is < 1 or > MaxModules
            || Modules.Any(module => module is not { Inputs.Count: <= MaxInputs }))
        {
            throw new InvalidRequestException(
                $"A protocol has a version of 0 or more, and 1 to {MaxModules} modules with at most {MaxInputs} inputs each.");
        }

        if (AllInputs().Any(input => input is null) || AllInputs().Count(input => input.Waveform is not null) > MaxWaveforms)
        {
            throw new InvalidRequestException($"No input of a protocol is null, and at most {MaxWaveforms} play a waveform.");
        }

        foreach (var module in Modules)
        {
            module.RequireWellFormed();
        }

        PatientCurrentLimit.RequireShare(ShareOfLimit());
        return this with
        {
            Name = UserText.Required(Name, "The protocol's name", MaxNameLength),
            Description = UserText.Optional(Description, "The description", UserText.MaxLineLength),
            Modules = [.. Modules.Select(module => module with
            {
                // Written out in full, so that a saved protocol never depends on what is usual.
                Inputs = [.. module.Inputs.Select(input => input with { Waveform = input.Waveform?.Completed() })],
                Site = UserText.Optional(module.Site, "The site", UserText.MaxNameLength),
                SerialNumber = UserText.Optional(module.SerialNumber, "The serial number", UserText.MaxLineLength),
            })],
        };
    }
}
