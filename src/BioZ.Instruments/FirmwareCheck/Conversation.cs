using System.Globalization;
using BioZ.Lxi;
using BioZ.Lxi.Scpi;
using static BioZ.Instruments.FirmwareCheck.Clause;

namespace BioZ.Instruments.FirmwareCheck;

/// <summary>One SCPI connection to the module under test, with what is expected of each exchange.</summary>
internal sealed class Conversation(DeviceAddress address, CancellationToken cancel) : IDisposable
{
    public const int NotOwner = -203, Conflict = -221, OutOfRange = -222;

    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    public ScpiClient Client { get; } = new(address, Patience);

    public static string Text(params IEnumerable<double> values) =>
        string.Join(',', values.Select(value => value.ToString("G10", CultureInfo.InvariantCulture)));

    public static int ErrorIn(string reply) => int.TryParse(reply.Split(',')[0], CultureInfo.InvariantCulture, out var error)
        ? error
        : throw new BreachException($"SYSTem:ERRor? gave {Quoted(reply)}.");

    public async Task<string> AskAsync(string query)
    {
        cancel.ThrowIfCancellationRequested();
        return (await Client.QueryAsync(query, cancel)).Trim();
    }

    /// <summary>Sends a command, which must cause this error, or none.</summary>
    public async Task SendAsync(string command, int error = 0)
    {
        var reply = await AskAsync($"*CLS;{command};:SYST:ERR?");
        Require(ErrorIn(reply) == error, $"{Quoted(command)} gave {Quoted(reply)}, not {(error == 0 ? "no error" : error)}.");
    }

    public async Task ExpectAsync(string query, string expected)
    {
        var reply = await AskAsync(query);
        Require(reply.Equals(expected, StringComparison.OrdinalIgnoreCase), $"{query} gave {Quoted(reply)}, not '{expected}'.");
    }

    /// <summary>The reply must be these numbers, as well as single precision holds them.</summary>
    public async Task ExpectAsync(string query, params double[] expected)
    {
        var reply = await AskAsync(query);
        var words = reply.Split(',', StringSplitOptions.RemoveEmptyEntries);
        Require(
            words.Length == expected.Length && words.Zip(expected).All(pair =>
                double.TryParse(pair.First, CultureInfo.InvariantCulture, out var held)
                && Math.Abs(held - pair.Second) <= 1e-6 * Math.Abs(pair.Second)),
            $"{query} gave {Quoted(reply)}, not {Quoted(Text(expected))}.");
    }

    /// <summary>Sets numbers and reads them back.</summary>
    public async Task SetAsync(string header, params double[] values)
    {
        await SendAsync($"{header} {Text(values)}");
        await ExpectAsync($"{header}?", values);
    }

    /// <summary>A command that must be refused, and change nothing.</summary>
    public async Task RefusedAsync(string command, int error = OutOfRange)
    {
        var before = await CounterAsync();
        await SendAsync(command, error);
        Require(await CounterAsync() == before, $"{Quoted(command)} was refused, but the settings counter moved.");
    }

    public async Task<uint> CounterAsync() =>
        await AskAsync(":SYST:SETT?") is var reply && uint.TryParse(reply, CultureInfo.InvariantCulture, out var counter)
            ? counter
            : throw new BreachException($"SYSTem:SETTings? gave {Quoted(reply)}, which is no 32-bit count.");

    public void Dispose() => Client.Dispose();
}
