using System.Buffers;
using System.Globalization;
using System.Text;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Exports;

/// <summary>Formats the lines that the rows of one track become.</summary>
/// <param name="labels">The cells between the time and the numbers, for each line of a row.</param>
/// <param name="tail">The cells after the flags and frames.</param>
internal sealed class CsvLines(SessionSlice slice, byte[][] labels, string tail)
{
    /// <summary>These flags are about single tones, so a line that has a tone's value does not get them.</summary>
    private const FrameQuality OfTones = FrameQuality.Overload | FrameQuality.Incomplete;

    private const int MaxNumberLength = 48;

    private readonly (FrameQuality Quality, int Frames, byte[]? Text)[] _endings =
        new (FrameQuality, int, byte[]?)[labels.Length];

    public void Format(Row row, ReadOnlySpan<float> values, ArrayBufferWriter<byte> text)
    {
        Span<byte> time = stackalloc byte[MaxNumberLength];
        var timeLength = 0;
        _ = slice.HasTimes
            ? row.TimeS.TryFormat(time, out timeLength, "0.000######", CultureInfo.InvariantCulture)
            : (row.Slot + 1).TryFormat(time, out timeLength, provider: CultureInfo.InvariantCulture);
        var perLine = values.Length / labels.Length;
        for (var line = 0; line < labels.Length; line++)
        {
            text.Write(time[..timeLength]);
            text.Write(labels[line]);
            foreach (var value in values.Slice(line * perLine, perLine))
            {
                var room = text.GetSpan(MaxNumberLength);
                room[0] = (byte)',';
                var length = 0;
                _ = float.IsFinite(value) && value.TryFormat(room[1..], out length, provider: CultureInfo.InvariantCulture);
                text.Advance(1 + length);
            }

            var ofOtherTones = (labels.Length > 1 && float.IsFinite(values[line * perLine]) ? OfTones : 0)
                | (row.IsPhaseUncertain(line) ? 0 : FrameQuality.PhaseUncertain);
            var quality = row.Quality & ~ofOtherTones;
            ref var ending = ref _endings[line];
            if (ending.Text is null || (ending.Quality, ending.Frames) != (quality, row.Frames))
            {
                ending = (quality, row.Frames, Ending(quality, row.Frames));
            }

            text.Write(ending.Text);
        }
    }

    private byte[] Ending(FrameQuality quality, int frames) =>
        Encoding.UTF8.GetBytes($",{string.Join(' ', quality.Words())}{(slice.Scope.RateHz is null ? "" : $",{frames}")}{tail}\n");
}
