using System.Globalization;
using System.Numerics;
using BioZ.Acquisition.Meters;
using BioZ.Lxi;
using BioZ.Lxi.Scpi;
using BioZ.Storage.Sessions;
using static System.FormattableString;

namespace BioZ.Instruments.BenchMeters;

/// <summary>The Keysight (earlier Agilent) E4980A and E4980AL. Not tried on hardware.</summary>
/// <remarks>It never sends <c>*RST</c>, which would put the default level on the sample and undo the user's set-up.</remarks>
internal sealed class KeysightE4980(ScpiClient scpi, DeviceIdentity identity) : IMeterCommands
{
    /// <summary>The meter writes 9.9E37 where it has no value.</summary>
    private const double NoValue = 9e37;

    /// <summary>Half a step of the level's resolution, at the lowest level.</summary>
    private const double LevelTolerance = 0.051;

    public static bool Recognises(DeviceIdentity identity) => identity.Model is "E4980A" or "E4980AL";

    public async Task<MeterLimits> ReadLimitsAsync(CancellationToken cancel)
    {
        // Early E4980ALs call themselves E4980A, so the option decides.
        var maxHz = (await scpi.QueryAsync("*OPT?", cancel)).Split(',').Min(option => option.Trim(' ', '"') switch
        {
            "030" or "032" => 300e3,
            "050" or "052" => 500e3,
            "100" or "102" => 1e6,
            _ => identity.Model == "E4980AL" ? 1e6 : 2e6,
        });

        // Option 001 reaches 20 V and 100 mA, which are not offered to a source that has no watchdog.
        return new MeterLimits(20, maxHz, MaxV: 2, MaxA: 0.02);
    }

    public async Task SwitchOffAsync(CancellationToken cancel)
    {
        var state = await AskAsync("*CLS;:VOLT 0;:BIAS:STAT OFF;:BIAS:VOLT 0;:VOLT?;:BIAS:STAT?;:BIAS:VOLT?", 3, cancel);
        Require(state.All(value => Number(value) == 0), "its signal and bias are not zero", state);
    }

    public async Task<string> PrepareAsync(MeterSweep sweep, CancellationToken cancel)
    {
        var time = sweep.Speed switch { MeterSpeed.Fast => "SHOR", MeterSpeed.Medium => "MED", _ => "LONG" };
        await AskAsync(":TRIG:SOUR BUS;:TRIG:TDEL 0;:TRIG:DEL 0;:ABOR;:INIT:CONT ON;:DISP:PAGE MEAS;:AMPL:ALC OFF", 0, cancel);
        await AskAsync(":FUNC:IMP RX;:FUNC:IMP:RANG:AUTO ON;:FUNC:DEV1:MODE OFF;:FUNC:DEV2:MODE OFF", 0, cancel);
        await AskAsync(Invariant($":FORM ASC;:FORM:ASC:LONG ON;:APER {time},{sweep.Averages}"), 0, cancel);
        var state = await AskAsync(":CORR:OPEN:STAT?;:CORR:SHOR:STAT?;:CORR:LOAD:STAT?;:CORR:LENG?", 4, cancel);
        string Switch(int index) => Number(state[index]) == 0 ? "off" : "on";
        return Invariant($"The meter's own corrections: open {Switch(0)}, short {Switch(1)}, load {Switch(2)}, ")
            + Invariant($"cable {Number(state[3])} m.");
    }

    public async Task<double> TuneAsync(double frequencyHz, CancellationToken cancel) =>
        Number((await AskAsync(Invariant($":FREQ {frequencyHz};:FREQ?"), 1, cancel))[0]);

    public async Task SwitchOnAsync(MeterSweep sweep, CancellationToken cancel)
    {
        var (command, level) = LevelOf(sweep);
        var state = await AskAsync(Invariant($"{command} {level};{command}?"), 1, cancel);
        Require(Math.Abs((Number(state[0]) / level) - 1) < LevelTolerance, "it took another level", state);
    }

    public async Task<MeterReading> MeasureAsync(MeterSweep sweep, double frequencyHz, CancellationToken cancel)
    {
        await TuneAsync(frequencyHz, cancel);
        var fields = (await scpi.QueryAsync(":TRIG:IMM;:FETC?", cancel)).Split(',');

        // The front panel or another program may have changed a setting, and the numbers would then mean something else.
        var (command, level) = LevelOf(sweep);
        var state = await AskAsync($":FUNC:IMP?;:FREQ?;{command}?;:BIAS:STAT?", 4, cancel);
        Require(
            state[0] == "RX" && Number(state[1]) == frequencyHz && Math.Abs((Number(state[2]) / level) - 1) < LevelTolerance
                && Number(state[3]) == 0,
            "its function, frequency, level or bias was changed during the sweep", state);

        // A fourth field is the comparator's bin.
        Require(fields.Length is 3 or 4, "its reading is malformed", fields);
        var ohms = new Complex(Number(fields[0]), Number(fields[1]));
        return Number(fields[2]) switch
        {
            0 when Math.Abs(ohms.Real) < NoValue && Math.Abs(ohms.Imaginary) < NoValue => new(ohms, FrameQuality.None),
            -1 => MeterReading.NoData,

            // With 3 (source overloaded) and 4 (level not regulated) there are numbers, but not at the level on record.
            0 or 1 or 3 or 4 => MeterReading.Overload,
            _ => throw Failure("its reading has an unknown status", fields),
        };
    }

    private static (string Command, double Level) LevelOf(MeterSweep sweep) =>
        sweep.LevelV is { } volts ? (":VOLT", volts) : (":CURR", sweep.LevelA!.Value);

    /// <summary>The answers to a message, once the meter has said that it raised no error.</summary>
    private async Task<string[]> AskAsync(string message, int answers, CancellationToken cancel)
    {
        var reply = (await scpi.QueryAsync($"{message};:SYST:ERR?", cancel)).Split(';', StringSplitOptions.TrimEntries);
        Require(reply.Length == answers + 1 && reply[^1].Split(',')[0] is "+0" or "0", $"it refused {message}", reply);
        return reply[..^1];
    }

    private double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : throw Failure("it did not give a number", [text]);

    private void Require(bool holds, string otherwise, string[] answers)
    {
        if (!holds)
        {
            throw Failure(otherwise, answers);
        }
    }

    private IOException Failure(string what, string[] answers)
    {
        var said = string.Concat(string.Join(' ', answers).Where(letter => !char.IsControl(letter)).Take(200));
        return new IOException(
            $"The {identity.Model} at {scpi.Address} answered '{said}': {what}. Check that nothing else is using it.");
    }
}
