using System.Security.Cryptography;

namespace BioZ.Instruments.Modules;

/// <summary>One link's side of the protocol's claim, by which a host tells other hosts that it is about to measure.</summary>
/// <remarks>Each poll renews or releases the claim, and reads who holds it.</remarks>
internal sealed class ModuleClaim(string hostName)
{
    public const string Feature = "claim";
    private const int MaxNameLength = 64;

    private volatile bool _isWanted;
    private volatile string _holder = "";
    private bool _mayHold;

    public bool IsWanted
    {
        get => _isWanted;
        set => _isWanted = value;
    }

    public bool IsHeld => _isWanted && _holder == hostName;

    /// <summary>The name of another host that held the claim at the last answer, or null.</summary>
    public string? OtherHolder => _holder is var holder && holder != "" && holder != hostName ? holder : null;

    /// <summary>The machine's name, so that people can find it, and random digits that tell its programs apart.</summary>
    public static string NewHostName()
    {
        var machine = Environment.MachineName.Where(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '.').Take(40);
        return $"{string.Concat(machine)}-{RandomNumberGenerator.GetHexString(12, lowercase: true)}";
    }

    /// <summary>The commands to end a poll with. They give one reply, for <see cref="Observe"/>.</summary>
    public string NextCommands()
    {
        var isWanted = _isWanted;
        var change = isWanted ? $":SYST:CLA \"{hostName}\";" : _mayHold ? $":SYST:CLA:REL \"{hostName}\";" : "";
        _mayHold = isWanted;
        return change + ":SYST:CLA?";
    }

    public void Observe(string reply) => _holder = string.Concat(reply.Trim('"').Take(MaxNameLength));

    /// <summary>A module drops a claim when the connection that made it closes.</summary>
    public void Reset() => (_holder, _mayHold) = ("", false);
}
