namespace BioZ.Impedance.Tests;

[Quick]
public class QuantityTests
{
    [Theory]
    [InlineData("50k", "Hz", 50e3)]
    [InlineData(" 50 kHz ", "Hz", 50e3)]
    [InlineData("50khz", "Hz", 50e3)]
    [InlineData("100u", "A", 100e-6)]
    [InlineData("100 µA", "A", 100e-6)]
    [InlineData("1,5m", "A", 1.5e-3)]
    [InlineData("0,125 mA", "A", 125e-6)]
    [InlineData("1e-4", "A", 1e-4)]
    [InlineData("1M", "Hz", 1e6)]
    [InlineData("20ms", "s", 0.02)]
    [InlineData("4,7\u00a0kOhm", "Ω", 4700)]
    [InlineData("1 k\u2126", "Ω", 1000)]
    [InlineData("−22,5 deg", "°", -22.5)]
    [InlineData("12,5 %", "%", 12.5)]
    [InlineData("0,2k", "", 200)]
    public void Numbers_are_read_as_people_type_them(string text, string unit, double expected) =>
        Assert.Equal(expected, Quantity.Parse(text, unit));

    [Theory]
    [InlineData("")]
    [InlineData("NaN")]
    [InlineData("Infinity")]
    [InlineData("1e999")]
    [InlineData("5 V")]
    [InlineData("1,000")]
    [InlineData("1.2.3")]
    public void Anything_else_is_refused(string text) => Assert.Throws<FormatException>(() => Quantity.Parse(text, "Hz"));

    [Theory]
    [InlineData(50e3, "Hz", "50 kHz")]
    [InlineData(999.99, "Ω", "1 kΩ")]
    [InlineData(-123.44e-6, "A", "-123.4 µA")]
    [InlineData(0, "V", "0 V")]
    [InlineData(-0.0, "Ω", "0 Ω")]
    public void Numbers_are_written_with_a_prefix(double value, string unit, string expected) =>
        Assert.Equal(expected, Quantity.Format(value, unit));
}
