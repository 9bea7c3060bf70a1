using System.Globalization;
using BioZ.Acquisition.Modules;
using BioZ.Impedance.Excitation;
using BioZ.Instruments.Modules.Samples;
using BioZ.Lxi;
using BioZ.Lxi.Modules;
using BioZ.Lxi.Scpi;

namespace BioZ.Instruments.Modules;

/// <summary>The control connection to one module at one address, and what has been learned over it.</summary>
/// <remarks>
/// Once a module has answered, the link is that module's for good: no other device's answer says that it is off.
/// </remarks>
/// <param name="hostName">The name under which this host claims modules.</param>
internal sealed class ModuleLink(DeviceAddress address, TimeProvider time, string hostName = "") : IOutput, IDisposable
{
    private static readonly TimeSpan AnswerLifetime = TimeSpan.FromSeconds(2.5);
    private static readonly TimeSpan TemperatureLifetime = TimeSpan.FromSeconds(5);

    private readonly ScpiClient _scpi = new(address, TimeSpan.FromSeconds(2));
    private readonly SemaphoreSlim _refreshing = new(1, 1);
    private readonly Lock _gate = new();

    // After any failure the address may belong to another device, which must not get our commands.
    private volatile bool _identified;
    private volatile bool _offWanted;
    private string? _key;
    private bool _isOn;
    private int _switchings;
    private long _answeredAt;
    private long _packetSeenAt;

    public DeviceAddress Address => address;
    public OutputKind Kind => OutputKind.PatientLimited;

    /// <summary>None is needed: a module's watchdog switches it off if this process dies.</summary>
    public OutputRoute? Route => null;

    public DeviceIdentity? Identity { get; private set; }
    public ModuleFacts? Facts { get; private set; }
    public ClockReading? Clock { get; private set; }
    public ClockLog ClockLog { get; } = new();
    public double? TemperatureC { get; private set; }
    public uint? BootIdentity { get; private set; }
    public DateTime? LastSeenUtc { get; private set; }
    public Exception? Failure { get; private set; }
    public string? Problem => Failure?.Message;
    public ModuleClaim Claim { get; } = new(hostName);

    /// <summary>The module's settings counter at its last answer, as it gave it.</summary>
    public string SettingsCounter { get; private set; } = "";

    /// <summary>Which module this is, or else which one an earlier process last found at this address.</summary>
    public string? Key => _key ?? (IsOtherInstrument ? null : RememberedKey);

    public string? RememberedKey { private get; set; }

    /// <summary>Set by <see cref="ModuleListing"/>.</summary>
    public bool IsListed { get; set; }

    /// <summary>Another device has answered at the address, so this link will never ask it again.</summary>
    public bool IsDisplaced { get; private set; }

    /// <summary>The timestamp at which the present connection was identified.</summary>
    public long IdentifiedAt { get; private set; }

    /// <summary>It has been told to switch off, and has not yet said that it is.</summary>
    public bool IsStopPending => _offWanted;

    public bool IsOtherInstrument { get; private set; }
    public bool IsReachable => Output != OutputState.Unknown;
    public string Title => Facts?.Id ?? address.ToString();

    /// <summary>The tones that we switched on and have not since seen off. They count towards the limit.</summary>
    public IReadOnlyList<Tone> MayFlow { get; private set; } = [];

    /// <summary>The module's last answer was that it is on for someone else, however long ago that was.</summary>
    public bool WasOnElsewhere
    {
        get
        {
            lock (_gate)
            {
                return _isOn && MayFlow.Count == 0;
            }
        }
    }

    public OutputState Output
    {
        get
        {
            lock (_gate)
            {
                if (!_identified || _answeredAt == 0 || time.GetElapsedTime(_answeredAt) > AnswerLifetime)
                {
                    return OutputState.Unknown;
                }

                if (!_isOn)
                {
                    return OutputState.Off;
                }

                return MayFlow.Count > 0 ? OutputState.On : OutputState.OnElsewhere;
            }
        }
    }

    /// <summary>Only <see cref="OutputGate.SwitchOn"/> leads here.</summary>
    public void SwitchOn(IReadOnlyList<Tone> tones, uint settingsCounter)
    {
        lock (_gate)
        {
            MayFlow = tones;
            _isOn = true;
            _offWanted = false;
            _switchings++;
            TrySend(string.Create(CultureInfo.InvariantCulture, $":OUTP ON,{settingsCounter}"));
        }
    }

    /// <summary>Returns at once. Each refresh repeats the command until the module says that it is off.</summary>
    public void SwitchOff()
    {
        lock (_gate)
        {
            _offWanted = true;
            _switchings++;
            TrySend(":OUTP OFF");
        }
    }

    /// <summary>A module that is away is not waited for. It shows as unknown, and counts until it has answered.</summary>
    public async Task<string?> ConfirmOffAsync()
    {
        await (IsReachable ? RefreshAsync() : Task.CompletedTask);
        return Output == OutputState.Off ? null : Problem ?? $"{Title} has not said that it is off.";
    }

    /// <summary>For a module that was found at another address, or that a person has declared gone.</summary>
    public void ForgetOutput()
    {
        lock (_gate)
        {
            (MayFlow, _isOn, _offWanted) = ([], false, false);
        }
    }

    /// <summary>Whether both lead to one unit, and not to two that share a serial number.</summary>
    public bool IsSameDeviceAs(ModuleLink other) =>
        BootIdentity is not null && BootIdentity == other.BootIdentity && Identity == other.Identity;

    public bool TrySend(string command)
    {
        if (_identified && _scpi.TrySend(command))
        {
            return true;
        }

        _identified = false;
        return false;
    }

    public async Task<string> QueryAsync(string query, CancellationToken cancel = default)
    {
        try
        {
            if (!_identified)
            {
                throw new IOException(Problem ?? $"The link to {Title} is down.");
            }

            return await _scpi.QueryAsync(query, cancel);
        }
        catch (Exception failure) when (failure is IOException or TimeoutException)
        {
            Fail(failure);
            throw;
        }
    }

    /// <summary>Asks for the output and clock, connecting first if need be. A failure shows in <see cref="Problem"/>.</summary>
    public async Task RefreshAsync()
    {
        await _refreshing.WaitAsync();
        try
        {
            if (!IsDisplaced)
            {
                await (_identified ? Task.CompletedTask : IdentifyAsync());
                await ReadStateAsync();
            }
        }
        catch (Exception failure) when (failure is IOException or TimeoutException)
        {
            Fail(failure);
        }
        finally
        {
            _refreshing.Release();
        }
    }

    /// <summary>Temperature and boot identity come only with samples, so an idle module is asked for a packet at times.</summary>
    public async Task PeekAsync()
    {
        if (Facts is { } facts && (_packetSeenAt == 0 || time.GetElapsedTime(_packetSeenAt) > TemperatureLifetime)
            && await SampleStream.PeekAsync(address with { Port = facts.Description.StreamPort }) is { } header)
        {
            Observe(header);
        }
    }

    public void Observe(in PacketHeader header) =>
        (TemperatureC, BootIdentity, _packetSeenAt) = (header.TemperatureC, header.BootIdentity, time.GetTimestamp());

    public void Dispose() => _scpi.Dispose();

    private void Fail(Exception failure)
    {
        (_identified, Failure) = (false, IsDisplaced ? Failure ?? failure : failure);
        _scpi.Disconnect();
    }

    private async Task IdentifyAsync()
    {
        var (identity, facts) = await Identification.AskAsync(_scpi);
        if (_key is not null && facts?.Key != _key)
        {
            Failure = new IOException(
                $"{Title} has left {address}, where {facts?.Id ?? $"a {identity.Manufacturer} {identity.Model}"} answers now. "
                + "Add its new address, or unplug and forget it.");
            IsDisplaced = true;
            throw Failure;
        }

        (Identity, Facts, _key, IsOtherInstrument) = (identity, facts, facts?.Key, facts is null);
        if (facts is null)
        {
            ForgetOutput();
            throw new IOException(
                $"{address} is a {identity.Manufacturer} {identity.Model}, not a BioZ module. Check the address.");
        }

        lock (_gate)
        {
            _identified = true;
            _answeredAt = _packetSeenAt = 0;
            (BootIdentity, IdentifiedAt) = (null, time.GetTimestamp());
            Claim.Reset();
        }

        // A waiting STOP goes out before anything slow.
        RepeatOff();
        await PeekAsync();
    }

    private int RepeatOff()
    {
        lock (_gate)
        {
            if (_offWanted)
            {
                TrySend(":OUTP OFF");
            }

            return _switchings;
        }
    }

    private async Task ReadStateAsync()
    {
        var switchings = RepeatOff();
        var hasClaim = Facts!.Description.Has(ModuleClaim.Feature);
        var reply = await QueryAsync(":OUTP?;:SYST:CLOC?;:SYST:SETT?" + (hasClaim ? $";{Claim.NextCommands()}" : ""));
        var replies = reply.Split(';', 4, StringSplitOptions.TrimEntries);
        if (replies is not [("0" or "1") and var output, var clock, var counter, ..] || replies.Length != (hasClaim ? 4 : 3))
        {
            throw new IOException(
                $"{Title} answered '{reply[..Math.Min(reply.Length, 80)]}' when asked for its output and clock.");
        }

        lock (_gate)
        {
            Clock = ClockReading.Parse(clock);
            LastSeenUtc = time.GetUtcNow().UtcDateTime;
            (Failure, SettingsCounter) = (null, counter);
            Claim.Observe(hasClaim ? replies[3] : "");
            ClockLog.Add(new ClockSample(LastSeenUtc.Value, Clock.OffsetNs, Clock.IsLocked));

            // An answer to a question asked before the latest switching says nothing about now.
            if (switchings == _switchings)
            {
                _isOn = output == "1";
                _answeredAt = time.GetTimestamp();
                if (!_isOn)
                {
                    MayFlow = [];
                    _offWanted = false;
                }
            }
        }
    }
}
