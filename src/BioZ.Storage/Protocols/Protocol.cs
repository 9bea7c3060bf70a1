using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;

namespace BioZ.Storage.Protocols;

/// <summary>One impedance input's settings.</summary>
/// <param name="Tones">Empty if it only listens.</param>
/// <param name="Channel">Null for the module's first impedance input.</param>
/// <param name="RangeV">Peak volts. Null follows the signal.</param>
public sealed record ProtocolInput(IReadOnlyList<Tone> Tones, int? Channel = null, double? RangeV = null);

/// <summary>One module's part in a protocol. Any module that can do the same may take its place.</summary>
/// <param name="Inputs">Empty for a module with baseband signals alone.</param>
/// <param name="Site">Where its electrodes go.</param>
/// <param name="SerialNumber">The module that it was set up with, which is preferred if it is there.</param>
public sealed record ProtocolModule(IReadOnlyList<ProtocolInput> Inputs, string Site = "", string SerialNumber = "");

/// <summary>A set-up that can be repeated. Measuring uncalibrated or unsynchronised is never part of one.</summary>
public sealed record Protocol
{
    public const int MaxNameLength = 70;
    public const int MaxModules = 256;
    public const int MaxInputs = 32;

    public required string Name { get; init; }

    /// <summary>Counted from 1 by the installation that saved it; 0 if none did.</summary>
    public int Version { get; init; }

    public string Description { get; init; } = "";
    public Purpose? Purpose { get; init; }
    public bool SeparateSamples { get; init; }
    public bool Transfer { get; init; }
    public required IReadOnlyList<ProtocolModule> Modules { get; init; }

    /// <summary>What a session stores.</summary>
    public string Label() => Version > 0 ? FormattableString.Invariant($"{Name} v{Version}") : Name;

    /// <summary>
    /// Equal for two protocols that measure the same, whatever they are called and whichever modules they name.
    /// </summary>
    public string Fingerprint() => Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(
        System.Text.Encoding.UTF8.GetBytes(StoredJson.Write(
            new { SeparateSamples, Transfer, modules = Modules.Select(module => new { module.Site, module.Inputs }) }))));

    /// <exception cref="InvalidRequestException">Something is missing, or beyond its limit.</exception>
    /// <exception cref="SafetyRefusalException">Its tones are over the patient current limit.</exception>
    public Protocol Checked()
    {
        if (Version < 0 || Modules.Count is < 1 or > MaxModules
            || Modules.Any(module => module is not { Inputs.Count: <= MaxInputs }))
        {
            throw new InvalidRequestException(
                $"A protocol has a version of 0 or more, and 1 to {MaxModules} modules with at most {MaxInputs} inputs each.");
        }

        var inputs = Modules.SelectMany(module => module.Inputs).ToList();
        if (inputs.Exists(input => input is not
            { Tones.Count: <= Tone.MaxPerChannel, Channel: null or (>= 1 and <= MaxInputs), RangeV: null or (> 0 and < 1e4) }))
        {
            throw new InvalidRequestException(
                $"Each input has at most {Tone.MaxPerChannel} tones, a channel from 1 to {MaxInputs}, and any range above 0.");
        }

        PatientCurrentLimit.Require([.. inputs.SelectMany(input => input.Tones)]);
        return this with
        {
            Name = UserText.Required(Name, "The protocol's name", MaxNameLength),
            Description = UserText.Optional(Description, "The description", UserText.MaxLineLength),
            Modules = [.. Modules.Select(module => module with
            {
                Site = UserText.Optional(module.Site, "The site", UserText.MaxNameLength),
                SerialNumber = UserText.Optional(module.SerialNumber, "The serial number", UserText.MaxLineLength),
            })],
        };
    }
}
