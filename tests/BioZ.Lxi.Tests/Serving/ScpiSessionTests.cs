using System.Text;
using BioZ.Lxi.Serving;

namespace BioZ.Lxi.Tests.Serving;

[Quick]
public sealed class ScpiSessionTests : IDisposable
{
    private readonly ScpiSession _session;

    public ScpiSessionTests()
    {
        var (commands, kept) = (new ScpiCommandSet(new DeviceIdentity("Maker", "Meter", "7", "1.0")), "");
        commands.Command("SOURce<n>:FREQuency[:CW]", 1, call => kept = $"{call.Suffix}@{ScpiCall.Reply(call.Number(0, "HZ"))}");
        commands.Query("SOURce<n>:FREQuency[:CW]?", _ => kept);
        commands.Command("DATA", 1, call => kept = ScpiCall.Reply(call.Arguments[0].Length));
        commands.Query("DATA?", _ => kept);
        _session = new ScpiSession(commands);
    }

    public void Dispose() => _session.Dispose();

    [Theory]
    [InlineData("*idn?\r\n", "Maker,Meter,7,1.0\n")]
    [InlineData("SOUR:FREQ 5;FREQ?\n", "1@5\n")]
    [InlineData(" :source3:Frequency:cw\t+1.5E1 kHz ; *OPC?; CW?;:SYST:VERS?\n", "1;3@15000;1999.0\n")]
    [InlineData("SOUR:FREQ 2MHZ\n\r\nSOUR:FREQ?\n*TST?\n", "1@2000000\n0\n")]
    [InlineData("DATA #16a\n;,\"\n;DATA?\n", "9\n")]
    [InlineData("DATA 'a;b,c';DATA?\n", "7\n")]
    [InlineData("DATA \"never closed\n*OPC?\n", "1\n")]
    [InlineData("NOPE?;*OPC?\n", "1\n")]
    public void Messages_follow_scpi_wherever_they_are_split(string message, string replies)
    {
        for (var cut = 0; cut < message.Length; cut++)
        {
            Assert.Equal(replies, Send(message[..cut]) + Send(message[cut..]));
        }
    }

    [Theory]
    [InlineData("SOURC:FREQ 1", "-113,\"Undefined header\"")]
    [InlineData("SOUR:FREQ 1;SOUR:FREQ 1", "-113,\"Undefined header\"")]
    [InlineData("SOUR:FREQ2 1", "-113,\"Undefined header\"")]
    [InlineData("SOUR:FREQ", "-109,\"Missing parameter\"")]
    [InlineData("SOUR:FREQ 1,2", "-108,\"Parameter not allowed\"")]
    [InlineData("SOUR:FREQ fast", "-104,\"Data type error\"")]
    [InlineData("SOUR:FREQ 1 V", "-131,\"Invalid suffix\"")]
    [InlineData("*ESE 256", "-222,\"Data out of range\"")]
    public void Errors_are_queued_with_their_standard_numbers(string command, string error) =>
        Assert.Equal($"{error};0,\"No error\"\n", Send($"{command}\nSYST:ERR?;ERR:NEXT?\n"));

    [Fact]
    public void Status_registers_follow_ieee_488()
    {
        Assert.Equal("128;0\n", Send("*ESR?;*ESR?\n"));
        Assert.Equal("100\n", Send("*ESE 32;*SRE 32;NOPE;*STB?\n"));
        Assert.Equal("33;20\n", Send("*OPC;*ESR?;*STB?\n"));
        Assert.Equal("0;32;32\n", Send("*CLS;*WAI;*STB?;*ESE?;*SRE?\n"));
        Assert.Equal("5;0;0\n", Send("STAT:QUES:ENAB 5;ENAB?;:STAT:PRES;QUES:ENAB?;:STAT:OPER?\n"));
    }

    [Fact]
    public void Overflow_replaces_the_newest_error()
    {
        Send(string.Concat(Enumerable.Repeat("NOPE\n", 100)));

        var codes = Enumerable.Range(0, 33).Select(_ => Send("SYST:ERR?\n").Split(',')[0]);

        Assert.Equal([.. Enumerable.Repeat("-113", 31), "-350", "0"], codes);
    }

    [Theory]
    [InlineData("DATA ")]
    [InlineData("DATA #9999999999")]
    public void Endless_message_is_dropped_and_the_next_one_is_heard(string start)
    {
        Send(start + new string('x', 400_000));

        Assert.Equal("-363,\"Input buffer overrun\"\n", Send(";*IDN?\nSYST:ERR?\n"));
    }

    [Fact]
    public void No_input_makes_it_throw()
    {
        const string Letters = "SOUR:FREQ?*;,#12 \n\"'e.-\0\u00ff";
        var random = new Random(1);
        for (var round = 0; round < 5000; round++)
        {
            Send("SOUR:FREQ "[..random.Next(11)] + random.GetString(Letters, 12));
            _session.Clear();
        }

        Assert.Equal("1\n", Send("*OPC?\n"));
    }

    private string Send(string text)
    {
        _session.Receive(Encoding.Latin1.GetBytes(text));
        return Encoding.Latin1.GetString(_session.TakeReply());
    }
}
