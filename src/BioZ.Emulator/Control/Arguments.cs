using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using BioZ.Lxi.Modules;
using BioZ.Lxi.Serving;

namespace BioZ.Emulator.Control;

/// <summary>Reads and writes the arguments of the module protocol's commands.</summary>
internal static class Arguments
{
    private static ScpiErrorException OutOfRange => new(ScpiError.DataOutOfRange);

    /// <summary>The header's suffix, counted from 0.</summary>
    public static int Index(this ScpiCall call, int count) => call.Suffix >= 1 && call.Suffix <= count
        ? call.Suffix - 1
        : throw new ScpiErrorException(ScpiError.HeaderSuffixOutOfRange);

    public static (double Hertz, double Rms, double Degrees)[] Tones(this ScpiCall call, ModuleDescription model, string unit)
    {
        if (call.Arguments.Count % 3 != 0 || call.Arguments.Count > 3 * model.MaxTones)
        {
            throw OutOfRange;
        }

        (double Hertz, double, double)[] tones = [.. Enumerable.Range(0, call.Arguments.Count / 3).Select(index => (
            call.Number(3 * index, "HZ", model.MinHz, model.MaxHz),
            call.Number((3 * index) + 1, unit, 0, 1),
            call.Number((3 * index) + 2, "DEG", -1e6, 1e6)))];
        return tones.All(tone => tone.Hertz % 1000 == 0) ? tones : throw OutOfRange;
    }

    public static double Range(this ScpiCall call, IReadOnlyList<double> rangesV)
    {
        // A range that went through single precision must still select itself.
        const double Slack = 1 + 1e-6;
        var volts = call.Number(0, "V", 0, rangesV[^1] * Slack);
        return rangesV.First(range => range * Slack >= volts);
    }

    public static double? OffOr(this ScpiCall call, double[] choices) =>
        call.Is(0, "OFF") || call.Is(0, "0") ? null
        : call.Number(0, "OHM") is var value && choices.Contains(value) ? value
        : throw OutOfRange;

    public static int Electrode(this ScpiCall call, int index, int electrodes) =>
        call.Number(index, "", 1, electrodes) is var number && double.IsInteger(number) ? (int)number : throw OutOfRange;

    public static ElectrodePair Pair(this ScpiCall call, int electrodes) =>
        new ElectrodePair(call.Electrode(0, electrodes), call.Electrode(1, electrodes)) is var pair && pair.Plus != pair.Minus
            ? pair
            : throw OutOfRange;

    /// <summary>A definite-length block of little-endian float32.</summary>
    public static float[] Floats(this ScpiCall call, int least, int most)
    {
        var text = call.Arguments[0];
        if (text is not ['#', >= '1' and <= '9', ..] || (2 + text[1] - '0' is var start && text.Length < start)
            || !int.TryParse(text.AsSpan(2..start), NumberStyles.None, CultureInfo.InvariantCulture, out var length)
            || length % sizeof(float) != 0 || text.Length - start < length || !text.AsSpan(start + length).IsWhiteSpace())
        {
            throw new ScpiErrorException(ScpiError.DataType);
        }

        float[] values = [.. Encoding.Latin1.GetBytes(text, start, length).Chunk(sizeof(float))
            .Select(bytes => BinaryPrimitives.ReadSingleLittleEndian(bytes))];
        return values.Length >= least && values.Length <= most && values.All(float.IsFinite) ? values : throw OutOfRange;
    }

    public static string Block(float[] values)
    {
        var bytes = new byte[values.Length * sizeof(float)];
        for (var at = 0; at < values.Length; at++)
        {
            BinaryPrimitives.WriteSingleLittleEndian(bytes.AsSpan(at * sizeof(float)), values[at]);
        }

        return ScpiCall.Block(bytes);
    }

    public static string List(IEnumerable<double> values) => string.Join(',', values.Select(ScpiCall.Reply));
}
