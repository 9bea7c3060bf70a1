using System.Text;
using System.Text.Unicode;
using BioZ.Lxi.Network;

namespace BioZ.Lxi.Mdns;

/// <summary>A domain name, compared without regard to case. A label is any UTF-8 text, dots included.</summary>
internal sealed record DnsName(string Label, DnsName? Parent)
{
    public const int MaxLabelBytes = 63;

    // As many as fit into the 255 bytes of a name. The reverse name of an IPv6 address has 34.
    private const int MaxLabels = 127;
    private const int Pointer = 0xC0;

    public static DnsName Local { get; } = new("local", null);

    /// <summary>A service type such as <c>_lxi._tcp</c>, in the local domain.</summary>
    public static DnsName OfService(string type) =>
        Enumerable.Reverse(type.Split('.')).Aggregate(Local, (parent, label) => parent.Child(label));

    /// <summary>The root is read as an empty label.</summary>
    public static DnsName Read(WireReader reader)
    {
        Stack<string> labels = [];
        int? resumeAt = null;
        for (int length, jumps = 0; (length = reader.Byte()) != 0;)
        {
            if (labels.Count == MaxLabels || jumps == MaxLabels || length is > MaxLabelBytes and < Pointer)
            {
                throw new WireFormatException("a name is endless");
            }

            if (length >= Pointer)
            {
                var target = ((length - Pointer) << 8) | reader.Byte();
                (resumeAt, reader.Position) = (resumeAt ?? reader.Position, target);
                jumps++;
            }
            else
            {
                var bytes = reader.Bytes(length);
                labels.Push(Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : Encoding.ASCII.GetString(bytes));
            }
        }

        reader.Position = resumeAt ?? reader.Position;
        return labels.Aggregate((DnsName?)null, (parent, label) => new DnsName(label, parent)) ?? new DnsName("", null);
    }

    public DnsName Child(string label) => new(label, this);

    /// <param name="written">Where earlier names stand in the message, to point at them; null writes the name in full.</param>
    public WireWriter Write(WireWriter writer, Dictionary<DnsName, int>? written = null)
    {
        for (var rest = this; rest is { Label.Length: > 0 }; rest = rest.Parent)
        {
            if (written?.TryAdd(rest, writer.Length) == false)
            {
                return writer.UInt16((Pointer << 8) | written[rest]);
            }

            var bytes = Encoding.UTF8.GetBytes(rest.Label);
            writer.Byte(bytes.Length).Bytes(bytes);
        }

        return writer.Byte(0);
    }

    public bool Equals(DnsName? other) =>
        Label.Equals(other?.Label, StringComparison.OrdinalIgnoreCase) && Parent == other!.Parent;

    public override int GetHashCode() => HashCode.Combine(StringComparer.OrdinalIgnoreCase.GetHashCode(Label), Parent);

    public override string ToString() => Parent is null ? Label : $"{Label}.{Parent}";
}
