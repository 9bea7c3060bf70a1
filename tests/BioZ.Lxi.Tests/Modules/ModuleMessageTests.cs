using System.Text;
using BioZ.Lxi.Modules;

namespace BioZ.Lxi.Tests.Modules;

[Quick]
public class ModuleMessageTests
{
    // Written by hand from the protocol's table, so that reader and writer cannot agree on a mistake.
    private const string Header = "425A5331" + "3C00" + "0200" + "0102030405000000" + "0A00" + "0500" + "D0070000" + "0000003F"
        + "07000000" + "0000FC41" + "FBFFFFFF" + "0900000000000000" + "EFBEADDE" + "03000000";

    [Fact]
    public void A_packet_header_matches_the_protocol_byte_for_byte()
    {
        var expected = new PacketHeader
        {
            HeaderLength = 60,
            Channel = 2,
            FrameNumber = 0x0504030201,
            FrameCount = 10,
            Status = PacketStatus.OutputOn | PacketStatus.Clipped,
            SamplesPerFrame = 2000,
            VoltsPerCode = 0.5f,
            SettingsCounter = 7,
            TemperatureC = 31.5f,
            ClockOffsetNs = -5,
            Sequence = 9,
            BootIdentity = 0xDEADBEEF,
            ClockSteps = 3,
        };
        var written = new byte[PacketHeader.MinLength];
        expected.Write(written);

        Assert.Equal(Header, Convert.ToHexString(written));
        Assert.Equal(expected, PacketHeader.Read(Convert.FromHexString(Header)));
        Assert.Equal(80_060, expected.PacketLength);
    }

    [Theory]
    [InlineData(0, "58", "not BZS1")]
    [InlineData(4, "37", "header length")]
    [InlineData(16, "65", "frame count")]
    [InlineData(20, "FFFFFFFF", "samples per frame")]
    [InlineData(24, "0000C07F", "V per code")]
    [InlineData(47, "FF", "sequence")]
    public void A_field_outside_the_protocol_is_named(int offset, string damage, string cause)
    {
        var bytes = Convert.FromHexString(Header);
        Convert.FromHexString(damage).CopyTo(bytes, offset);
        Assert.Contains(cause, Assert.Throws<MalformedPacketException>(() => PacketHeader.Read(bytes)).Message);
    }

    [Fact]
    public void A_description_ignores_unknown_keys()
    {
        var description = ModuleDescription.Parse("""
            {"channels":[{"function":"impedance","samplesPerFrame":100,"bits":16,"ranges":[0.001,0.002],"x":1}],
             "sources":1,"maxTones":4,"minHz":1000,"maxHz":1e6,"streamPort":5030,"features":["fixture"],"vendor":{}}
            """u8);

        Assert.Equal([0.001, 0.002], Assert.Single(description.Channels).RangesV);
        Assert.Equal(
            (4, 1e6, true, false), (description.MaxTones, description.MaxHz, description.Has("fixture"), description.IsVirtual));
    }

    [Theory]
    [InlineData("null")]
    [InlineData("""{"streamPort":1}""")]
    [InlineData("""{"streamPort":1,"channels":[null]}""")]
    [InlineData("""{"streamPort":1,"channels":[{"function":"ecg","samplesPerFrame":99999,"bits":16,"ranges":[1]}]}""")]
    [InlineData("""{"streamPort":1,"channels":[{"function":"ecg","samplesPerFrame":1,"bits":16,"ranges":[]}]}""")]
    public void An_impossible_description_is_refused(string json) =>
        Assert.Throws<IOException>(() => ModuleDescription.Parse(Encoding.UTF8.GetBytes(json)));

    // Nothing compares as greater than these, so the limit would never be met.
    [Theory]
    [InlineData("maxTemperatureC", "\"NaN\"")]
    [InlineData("maxTemperatureC", "1e999")]
    [InlineData("minHz", "\"NaN\"")]
    [InlineData("maxHz", "\"Infinity\"")]
    [InlineData("checkOhms", "\"NaN\"")]
    public void A_description_with_a_number_that_is_not_finite_is_refused(string key, string value) =>
        An_impossible_description_is_refused($$"""
            {"streamPort":1,"channels":[{"function":"ecg","samplesPerFrame":1,"bits":16,"ranges":[1]}],"{{key}}":{{value}}}
            """);

    [Fact]
    public void A_clock_reading_is_read_and_nonsense_is_refused()
    {
        Assert.Equal(new ClockReading(ClockState.Slave, "0a0b0cfffe0d0e0f", -120, 37),
            ClockReading.Parse("SLAVE,0A0B0CFFFE0D0E0F,-120,37"));
        Assert.Throws<IOException>(() => ClockReading.Parse("9,0a0b0cfffe0d0e0f,0,37"));
    }
}
