namespace BioZ.Lxi;

/// <summary>The four fields of <c>*IDN?</c>. A field that the device leaves out is empty.</summary>
public sealed record DeviceIdentity(string Manufacturer, string Model, string SerialNumber, string Firmware)
{
    private const int MaxFieldLength = 100;

    public static DeviceIdentity Parse(string reply)
    {
        var fields = reply.Trim().Trim('"').Split(',', 4);
        string Field(int index) => index < fields.Length
            ? string.Concat(fields[index].Where(letter => !char.IsControl(letter)).Take(MaxFieldLength)).Trim()
            : "";

        // IEEE 488.2 has a device without a serial number answer "0".
        return new DeviceIdentity(Field(0), Field(1), Field(2) == "0" ? "" : Field(2), Field(3));
    }

    public override string ToString() => $"{Manufacturer},{Model},{(SerialNumber == "" ? "0" : SerialNumber)},{Firmware}";
}
