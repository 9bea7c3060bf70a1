namespace BioZ.Lxi.Tests;

[Quick]
public class DeviceAddressTests
{
    [Theory]
    [InlineData("192.0.2.7", "192.0.2.7:5025")]
    [InlineData(" Bench-3.local:40211 ", "bench-3.local:40211")]
    [InlineData("[::1]:77", "[::1]:77")]
    [InlineData("::1", "[::1]:5025")]
    [InlineData("TCPIP::192.0.2.7::5026::SOCKET", "192.0.2.7:5026")]
    [InlineData("tcpip0::bench::inst0::INSTR", "bench:5025")]
    [InlineData("TCPIP::bench", "bench:5025")]
    public void Typed_addresses_and_visa_names_are_read(string text, string expected) =>
        Assert.Equal(expected, DeviceAddress.Parse(text).ToString());

    [Theory]
    [InlineData("")]
    [InlineData("host:0")]
    [InlineData("host:70000")]
    [InlineData("two words")]
    [InlineData("http://host/")]
    [InlineData("GPIB0::12::INSTR")]
    public void Anything_else_is_refused(string text) => Assert.Throws<FormatException>(() => DeviceAddress.Parse(text));

    [Fact]
    public void A_host_name_longer_than_dns_allows_is_refused() =>
        Assert.Throws<FormatException>(() => DeviceAddress.Parse(string.Join('.', Enumerable.Repeat("bench", 45))));

    [Theory]
    [InlineData("  Acme Ltd , M 1 ,  42  , 1.0,beta\r", "Acme Ltd", "M 1", "42", "1.0,beta")]
    [InlineData("Acme,M1,0,1.0", "Acme", "M1", "", "1.0")]
    [InlineData("Acme,M1\0\0", "Acme", "M1", "", "")]
    public void Identities_lose_their_padding_and_may_lack_a_serial(
        string reply, string maker, string model, string serial, string firmware) =>
        Assert.Equal(new DeviceIdentity(maker, model, serial, firmware), DeviceIdentity.Parse(reply));
}
